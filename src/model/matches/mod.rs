//! The `matches` model: LZ77, with strings that are laid out for the decoder.
//!
//! Literals, lengths and each byte of the distances form strings of their own. All are decoded in
//! bulk, and then one tight loop copies: see [`crate::kernel::matches::sequences`].

mod greedy;
mod lazy;
mod optimal;
mod prices;
mod rows;
mod sequences;
mod window;

use super::Outline;
use super::strings::{self, StringWriter};
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::kernel::matches::sequences::{SLACK, Strings, rebuild};
use rows::Search;
use sequences::Sequences;

const NAMES: [&str; 7] = ["literals", "tokens", "runs", "lengths", "classes", "lows", "middles"];

/// A way of cutting a block into sequences.
#[derive(Debug, Clone, Copy)]
pub enum Parser {
    /// Takes the first match that one hash table offers.
    Single,
    /// Asks a table of long matches first.
    Double,
    /// Takes the best of several matches, unless the next byte has a better one.
    Lazy(Search),
    /// Finds the cheapest path through all matches at the prices that the coder will charge.
    Optimal(Search),
}

/// The parsers of levels 2 to 9.
const LADDER: [Parser; 8] = [
    Parser::Single,
    Parser::Double,
    Parser::Lazy(Search { short_depth: 1, long_depth: 1, long_rows_log: 14, enough: 16 }),
    Parser::Lazy(Search { short_depth: 1, long_depth: 2, long_rows_log: 15, enough: 32 }),
    Parser::Lazy(Search { short_depth: 2, long_depth: 4, long_rows_log: 16, enough: 48 }),
    Parser::Optimal(Search { short_depth: 2, long_depth: 4, long_rows_log: 16, enough: 64 }),
    Parser::Optimal(Search { short_depth: 2, long_depth: 6, long_rows_log: 16, enough: 96 }),
    Parser::Optimal(Search { short_depth: 3, long_depth: 10, long_rows_log: 16, enough: 128 }),
];

impl Parser {
    /// The parser of `level`, and those of the levels below it.
    pub fn of_level(level: u32) -> (Self, &'static [Self]) {
        let rung = level.saturating_sub(2) as usize;
        (LADDER[rung], &LADDER[..rung])
    }

    pub fn same_kind(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }
}

/// The encoder's tables and strings, reused from block to block.
#[derive(Default)]
pub struct Matcher {
    heads: greedy::Heads,
    rows: rows::Tables,
    sequences: Sequences,
}

impl Matcher {
    /// Appends the body that `level` makes of `bytes`, which are not empty.
    #[allow(dead_code)]
    pub fn encode_at(&mut self, writer: &mut StringWriter, level: u32, bytes: &[u8], body: &mut Buffer) {
        self.encode(writer, Parser::of_level(level).0, bytes, body);
    }

    pub fn encode(&mut self, writer: &mut StringWriter, parser: Parser, block: &[u8], body: &mut Buffer) {
        let Self { heads, rows, sequences } = self;
        sequences.start(block.len());
        match parser {
            Parser::Single => greedy::parse::<false>(heads, block, sequences),
            Parser::Double => greedy::parse::<true>(heads, block, sequences),
            Parser::Lazy(search) => lazy::parse(rows.finder(search, block), sequences),
            Parser::Optimal(search) => optimal::parse(rows.finder(search, block), sequences),
        }
        sequences.finish(block);
        writer.sized(&sequences.strings(), body);
    }
}

/// Makes `out` the `len` bytes of a `body` that [`Matcher::encode_at`] wrote.
#[allow(dead_code)]
pub fn decode_current(
    kernel: Kernel,
    body: Cursor,
    len: usize,
    arena: &mut Buffer,
    out: &mut Buffer,
) -> Result<(), Damage> {
    decode(kernel, body, len, arena, out)
}

pub fn decode(
    kernel: Kernel,
    body: Cursor,
    len: usize,
    arena: &mut Buffer,
    out: &mut Buffer,
) -> Result<(), Damage> {
    // Growing once, ahead of time, spares copying the strings.
    arena.reuse(2 * (len + SLACK));
    let [literals, tokens, runs, lengths, classes, lows, middles] =
        strings::decode(kernel, body, len, arena)?;
    arena.spare(len + SLACK);
    arena.advance(len + SLACK);
    rebuild(
        arena,
        &Strings { literals, tokens, runs, lengths, classes, lows, middles },
        out.reuse(len + SLACK),
    )?;
    out.truncate(len);
    Ok(())
}

pub fn outline(body: Cursor<'_>, len: usize) -> Result<Outline<'_>, Damage> {
    Ok(Outline { settings: String::new(), strings: strings::parse(body, len, &NAMES)? })
}
