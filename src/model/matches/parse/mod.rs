//! Cutting a block into sequences, in one of three ways.

mod finder;
mod lazy;
mod optimal;
mod paths;
mod prices;
mod rows;

pub use lazy::Settings as LazySettings;
pub use paths::Settings as OptimalSettings;

use super::spell::Speller;
use super::symbols::{FIRST_HISTORY, History, remember};
use crate::kernel::Kernel;
use crate::kernel::matches::greedy::Heads;
use crate::kernel::matches::window::Match;
use crate::kernel::matches::{BATCH, MAX_WINDOW, Sequence};
use crate::system::pages::Pages;

/// A way of cutting a block into sequences.
#[derive(Debug, Clone, Copy)]
pub enum Parser {
    /// Takes the first match that a hash table offers. The numbers are the sizes of two, as powers of two.
    Greedy([u32; 2]),
    /// Takes the best of several matches, unless the next byte has a better one.
    Lazy(lazy::Settings),
    /// Finds the cheapest path through all matches at the prices that the coder will charge.
    Optimal(paths::Settings),
}

/// The parsers' memory, reused from block to block.
#[derive(Default)]
pub struct Tables {
    heads: Heads,
    rows: Pages<u32>,
    newest: Pages<u8>,
}

impl Tables {
    /// Gives `speller`, which has been started, the sequences of `block`.
    pub fn parse(&mut self, kernel: Kernel, parser: Parser, block: &[u8], speller: &mut Speller) {
        assert!(block.len() <= MAX_WINDOW);
        match parser {
            Parser::Greedy(logs) => self.heads.parse(kernel, logs, block, &mut |batch| {
                speller.add(kernel, block, batch);
                speller.literals.quarter_bits
            }),
            Parser::Lazy(settings) => {
                lazy::parse(settings, (&mut self.rows, &mut self.newest), Output::new(kernel, block, speller))
            }
            Parser::Optimal(settings) => optimal::parse(settings, &mut self.rows, kernel, block, speller),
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
        self.history = remember(&self.history, distance as u32);
        self.covered = at + length;
        self.count = self.count.wrapping_add(1);
        if self.count == 0 {
            self.speller.add(self.kernel, self.block, &self.batch);
        }
    }

    fn finish(self) {
        self.speller.add(self.kernel, self.block, &self.batch[..self.count.into()]);
    }
}
