//! How hard each level searches.

#[derive(Clone, Copy)]
pub enum Parser {
    /// Takes the best match at each position.
    Greedy,
    /// Gives a match up for a better one that starts a byte or two later.
    Lazy,
    /// Finds the path with the fewest bits.
    Cheapest,
}

#[derive(Clone, Copy)]
pub struct Effort {
    pub parser: Parser,
    /// How many earlier places one search may look at.
    pub depth: u32,
    /// A match this long is taken without looking further.
    pub enough: usize,
}

impl Effort {
    /// `None` for level 1, which does not search.
    pub fn of(level: u32) -> Option<Self> {
        let (parser, depth, enough) = match level {
            ..=1 => return None,
            2 => (Parser::Greedy, 1, 16),
            3 => (Parser::Greedy, 4, 32),
            4 => (Parser::Lazy, 4, 32),
            5 => (Parser::Lazy, 8, 64),
            6 => (Parser::Lazy, 16, 128),
            7 => (Parser::Lazy, 100, 258),
            8 => (Parser::Cheapest, 12, 64),
            9.. => (Parser::Cheapest, 64, 258),
        };
        Some(Self { parser, depth, enough })
    }
}
