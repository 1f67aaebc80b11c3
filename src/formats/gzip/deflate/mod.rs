//! Raw DEFLATE streams (RFC 1951), as gzip and zip hold them: a search for repeats, then our own trees.
//!
//! ```text
//! piece -> links -> parse -> tokens -> split -> blocks
//! ```
//!
//! A stream is written piece by piece. A piece ends on a byte boundary and needs only the bytes
//! before it, so pieces can be made side by side and joined by concatenation.

mod bits;
mod block;
mod cheapest;
mod code;
mod coder;
mod header;
mod lazy;
mod level;
mod links;
mod literals;
mod prices;
mod spellings;
mod split;
#[cfg(test)]
mod tests;
mod token;
mod tokens;

use bits::Deflated;
#[cfg(test)]
pub use coder::fault;
pub use coder::{Coder, Settings};
use level::{Effort, Parser};
use links::Links;
use prices::Prices;
use split::{Stretch, Stretches};
use token::Tally;
use tokens::Tokens;

use crate::buffer::Buffer;
use crate::kernel::Kernel;

/// How far back a match can reach.
pub const HISTORY: usize = 32 << 10;
/// The size to cut a long stream into: a piece and its coded form then stay in a core's own cache.
pub const PIECE: usize = 512 << 10;

/// A part of a stream.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    /// What came just before, of which the last [`HISTORY`] bytes are used.
    pub history: &'a [u8],
    pub bytes: &'a [u8],
    /// Whether the stream ends here.
    pub last: bool,
}

/// A thread's memory for deflating. Nothing in it carries over from one piece to the next.
#[derive(Default)]
pub struct Deflater {
    links: Option<Links>,
    tokens: Tokens,
    paths: cheapest::Paths,
    stretches: Stretches,
}

impl Deflater {
    /// Appends `piece` to `out`. Level 1 is Huffman coding alone, and 2 to 9 search ever harder.
    pub fn deflate(&mut self, piece: Piece, level: u32, kernel: Kernel, out: &mut Buffer) {
        let Piece { mut history, bytes, last } = piece;
        let mut out = Deflated::new(out);
        let parts = bytes.len().div_ceil(PIECE);
        for (bytes, nth) in bytes.chunks(PIECE).zip(1..) {
            let part = Piece { history, bytes, last: last && nth == parts };
            match Effort::of(level) {
                None => literals::write(&mut out, kernel, bytes, part.last),
                Some(effort) => self.search_and_write(&mut out, part, effort, kernel),
            }
            history = bytes;
        }
        if !last {
            block::write_boundary(&mut out);
        } else if bytes.is_empty() {
            block::write_end(&mut out);
        }
        out.align();
    }

    fn search_and_write(&mut self, out: &mut Deflated, piece: Piece, effort: Effort, kernel: Kernel) {
        self.search(piece, effort, kernel);
        let (mut bytes, mut tokens) = (piece.bytes, &self.tokens[..]);
        for stretch in self.stretches.join() {
            let (own_bytes, own_tokens);
            (own_bytes, bytes) = bytes.split_at(stretch.bytes);
            (own_tokens, tokens) = tokens.split_at(stretch.tokens);
            let last = piece.last && bytes.is_empty();
            block::write_tokens(out, kernel, own_bytes, own_tokens, &stretch.tally, last);
        }
    }

    /// Parses the piece a step at a time, at the prices that the steps before suggest.
    fn search(&mut self, piece: Piece, effort: Effort, kernel: Kernel) {
        let Self { links, tokens, stretches, paths } = self;
        let links = links.get_or_insert_with(Links::new);
        let (mut prices, entropy) = Prices::guess(piece.bytes);
        let gram = effort.gram(piece.history.len() + piece.bytes.len(), entropy);
        let span = links.load(piece.history, piece.bytes, gram, effort.parser == Parser::Cheapest);
        tokens.clear();
        stretches.clear();
        let mut at = span.start;
        while at < span.end {
            let (step, first) = (at..span.end.min(at + links::STEP), tokens.len());
            kernel.run(
                #[inline(always)]
                || links.reach(step.end),
            );
            let views @ [main, triples] = links.views();
            let quick = |view, prices: &Prices, tokens: &mut Tokens| {
                kernel.run(
                    #[inline(always)]
                    || lazy::parse(view, step.clone(), effort, prices, tokens),
                )
            };
            if effort.parser == Parser::Lazy {
                at = quick(main, &prices, tokens);
            } else {
                // A guess is too poor to steer by, and a short file has no second step.
                if at == span.start {
                    quick(triples, &prices, tokens);
                    prices.correct(&Tally::of(tokens));
                    tokens.clear();
                }
                at = kernel.run(
                    #[inline(always)]
                    || paths.parse(views, step.clone(), effort, &prices, tokens),
                );
            }
            let tally = Tally::of(&tokens[first..]);
            if at < span.end {
                prices.learn(&tally);
            }
            stretches.push(Stretch { bytes: at - step.start, tokens: tokens.len() - first, tally });
        }
    }
}
