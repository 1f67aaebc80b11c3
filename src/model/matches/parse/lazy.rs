//! The parser of the middle levels: it takes the match that saves most, unless waiting a byte saves more.

use super::Output;
use super::rows::Rows;
use crate::kernel::matches::window::{Match, common_before, common_length, stride, word};
use crate::system::pages::Pages;

/// See [`stride`].
const PATIENCE: u32 = 8;
/// In quarters of a bit: about what a token and a class cost, what another byte of a match saves,
/// and what waiting costs.
const SEQUENCE: i32 = 38;
const BYTE: i32 = 14;
const WAIT: i32 = 5;
/// In a block of up to this size no row fills up, and short matches matter more, so keys are shorter.
const SHORT_BLOCK: usize = 128 << 10;
const SHORT_KEY: usize = 5;

/// How hard to look.
#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// The length of the rows' keys, and their number as a power of two.
    pub key: usize,
    pub rows_log: u32,
    /// How many of a row's candidates to try.
    pub depth: usize,
    /// A match of this length is taken without further thought.
    pub enough: usize,
    /// How many places at either end of a long match are remembered.
    pub edge: usize,
}

pub fn parse(settings: Settings, store: (&mut Pages<u32>, &mut Pages<u8>), mut out: Output) {
    let block = out.block;
    let key = if block.len() <= SHORT_BLOCK { SHORT_KEY } else { settings.key };
    let mut rows = Rows::new(key, settings.rows_log, settings.edge, store, block);
    out.kernel.run(
        #[inline(always)]
        || {
            // The match before `at`, if the one at `at` has yet to be compared with it.
            let (mut at, mut held) = (1, Best::NONE);
            while at + 3 <= block.len() {
                rows.learn(at);
                let mut best = Best {
                    literal: out.speller.literals.quarter_bits,
                    longest: held.found.length.max(4) - 1,
                    ..Best::NONE
                };
                best.settings(&rows, settings.depth, &out, at);
                if best.saving > held.saving + WAIT {
                    (at, held) = (at + 1, best);
                    if best.found.length < settings.enough && at + 3 <= block.len() {
                        continue;
                    }
                } else if held.found.length == 0 {
                    let next = stride(block, at, at - out.covered, PATIENCE);
                    if next > at + 1 {
                        rows.skip(at + 1, next);
                    }
                    at = next;
                    continue;
                }
                let Match { length, distance } = std::mem::replace(&mut held, Best::NONE).found;
                let before = common_before(block, at - 1, distance, out.covered);
                out.push(at - 1 - before, Match { length: length + before, distance });
                at = out.covered;
            }
        },
    );
    out.finish();
}

/// The match at one place that saves most.
#[derive(Clone, Copy)]
struct Best {
    found: Match,
    saving: i32,
    /// A match at a new distance must be longer than this to be of use.
    longest: usize,
    /// What a literal costs.
    literal: i32,
}

impl Best {
    const NONE: Self =
        Self { found: Match { length: 0, distance: 0 }, saving: i32::MIN / 2, longest: 0, literal: 0 };

    #[inline(always)]
    fn settings(&mut self, rows: &Rows, depth: usize, out: &Output, at: usize) {
        let (block, here) = (out.block, word(out.block, at));
        for (place, &distance) in out.history[..3].iter().enumerate() {
            let distance = distance as usize;
            if (here ^ word(block, at - distance)) & 0xFF_FFFF == 0 {
                self.offer(
                    Match { length: common_length(block, at, distance), distance },
                    SEQUENCE - 8 + 6 * place as i32,
                );
            }
        }
        for earlier in rows.candidates(here, depth) {
            self.consider(block, at, earlier);
        }
        if self.longest < 7
            && let Some(earlier) = rows.nearest(here)
        {
            self.consider(block, at, earlier);
        }
    }

    #[inline(always)]
    fn consider(&mut self, block: &[u8], at: usize, earlier: usize) {
        // Most candidates fail in the four bytes up to one past the longest match.
        if word(block, earlier + self.longest - 3) as u32 == word(block, at + self.longest - 3) as u32 {
            let distance = at - earlier;
            self.offer(
                Match { length: common_length(block, at, distance), distance },
                SEQUENCE + 4 * (distance | 1).ilog2() as i32,
            );
        }
    }

    #[inline(always)]
    fn offer(&mut self, found: Match, price: i32) {
        let length = found.length.min(1 << 16) as i32;
        let saving = length * BYTE - price;
        self.longest = self.longest.max(found.length);
        if (saving > self.saving) & (length * self.literal > price) {
            (self.found, self.saving) = (found, saving);
        }
    }
}
