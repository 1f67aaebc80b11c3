//! Cutting a block into sequences, with an effort that depends on the level.

mod ladder;
mod lazy;
mod optimal;
mod prices;
mod rows;

use super::spell::Speller;
use super::symbols::{FIRST_HISTORY, History, remember};
use crate::kernel::Kernel;
use crate::kernel::matches::greedy::Heads;
use crate::kernel::matches::window::Match;
use crate::kernel::matches::{BATCH, MAX_WINDOW, Sequence};

/// A way of cutting a block into sequences.
#[derive(Debug, Clone, Copy)]
pub enum Parser {
    /// Takes the first match that one hash table offers, or the better of two tables'.
    Greedy { double: bool },
    /// Takes the best of several matches, unless the next byte has a better one.
    Lazy(lazy::Search),
    /// Finds the cheapest path through all matches at the prices that the coder will charge.
    Optimal(optimal::Search),
}

impl Parser {
    pub fn of_level(level: u32) -> Self {
        let lazy = |depths, rows_logs, enough| Self::Lazy(lazy::Search { depths, rows_logs, enough });
        let optimal = |depths, rows_logs, enough, skim| {
            Self::Optimal(optimal::Search { depths, rows_logs, enough, skim })
        };
        match level {
            ..=2 => Self::Greedy { double: false },
            3 => Self::Greedy { double: true },
            4 => lazy([1, 1], [12, 14], 16),
            5 => lazy([1, 2], [13, 15], 32),
            6 => lazy([2, 4], [13, 16], 64),
            7 => optimal([2, 0, 4, 0, 2], [14, 0, 16, 0, 16], 64, 6),
            8 => optimal([2, 2, 4, 0, 4], [14, 16, 17, 0, 17], 128, 10),
            _ => optimal([4, 8, 12, 12, 12], [15, 17, 18, 18, 17], 512, 24),
        }
    }
}

/// The parsers' memory, reused from block to block.
#[derive(Default)]
pub struct Tables {
    heads: Heads,
    rows: rows::Store,
    paths: optimal::Paths,
}

impl Tables {
    /// Gives `speller`, which has been started, the sequences of `block`.
    pub fn parse(&mut self, kernel: Kernel, parser: Parser, block: &[u8], speller: &mut Speller) {
        assert!(block.len() <= MAX_WINDOW);
        match parser {
            Parser::Greedy { double } => {
                self.heads.parse(kernel, double, block, &mut |batch| speller.add(kernel, block, batch))
            }
            Parser::Lazy(search) => lazy::parse(search, &mut self.rows, Output::new(kernel, block, speller)),
            Parser::Optimal(search) => self.paths.parse(search, &mut self.rows, kernel, block, speller),
        }
    }
}

/// Gathers a parser's matches into batches for the speller.
struct Output<'a> {
    kernel: Kernel,
    block: &'a [u8],
    speller: &'a mut Speller,
    batch: [Sequence; BATCH],
    count: u8,
    history: History,
    /// Where the bytes start that no sequence covers yet.
    covered: usize,
}

impl<'a> Output<'a> {
    fn new(kernel: Kernel, block: &'a [u8], speller: &'a mut Speller) -> Self {
        let batch = [Sequence::default(); _];
        Self { kernel, block, speller, batch, count: 0, history: FIRST_HISTORY, covered: 0 }
    }

    /// Adds the literals up to `at`, and the match there.
    #[inline(always)]
    fn push(&mut self, at: usize, Match { length, distance }: Match) {
        self.batch[usize::from(self.count)] =
            Sequence { run: (at - self.covered) as u32, length: length as u32, distance: distance as u32 };
        (self.history, self.covered) = (remember(&self.history, distance as u32), at + length);
        self.count = self.count.wrapping_add(1);
        if self.count == 0 {
            self.speller.add(self.kernel, self.block, &self.batch);
        }
    }

    fn finish(self) {
        self.speller.add(self.kernel, self.block, &self.batch[..self.count.into()]);
    }
}
