//! How hard each level searches.

use super::token::MAX_MATCH;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parser {
    /// Takes the best match at each position, unless a better one starts a byte or two later.
    Lazy,
    /// Finds the path with the fewest bits.
    Cheapest,
}

#[derive(Clone, Copy)]
pub struct Effort {
    pub parser: Parser,
    /// How many earlier places one position's search may look at, besides the nearest.
    pub depth: u32,
    /// A match this long is taken without looking further.
    pub enough: usize,
}

impl Effort {
    /// `None` for level 1, which does not search.
    pub fn of(level: u32) -> Option<Self> {
        let (parser, depth, enough) = match level {
            ..=1 => return None,
            2 => (Parser::Lazy, 0, 0),
            3 => (Parser::Lazy, 2, 16),
            4 => (Parser::Lazy, 5, 32),
            5 => (Parser::Lazy, 8, 64),
            6 => (Parser::Lazy, 14, 128),
            7 => (Parser::Lazy, 128, MAX_MATCH),
            8 => (Parser::Cheapest, 24, 128),
            9.. => (Parser::Cheapest, 56, MAX_MATCH),
        };
        Some(Self { parser, depth, enough })
    }

    /// How many bytes a link goes by, for a text of `len` bytes whose literals take `entropy` bits each.
    ///
    /// The cheaper the literals, the longer a match must be to pay, and the more places share a short
    /// gram. In a short text all matches are near, and so cheaper.
    pub fn gram(self, len: usize, entropy: f32) -> usize {
        match entropy {
            // The slow parser has the triples besides.
            5.5.. if self.parser != Parser::Cheapest => 3,
            _ if len < 20 << 10 => 4,
            ..3.0 if self.parser != Parser::Cheapest => 6,
            ..5.5 => 5,
            _ => 4,
        }
    }
}
