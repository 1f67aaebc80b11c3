//! What each token is likely to cost, going by the tokens before it.

use super::token::{self, DISTANCES, LENGTH_SYMBOLS, MAX_MATCH, MIN_MATCH, SYMBOLS, Tally};
use crate::code::{Counts, log2};

/// Prices are in sixteenths of a bit.
pub const BIT: u32 = 16;

/// The most that the symbols of the two shortest lengths are taken to cost. Else a length that has
/// fallen out of use would stay too dear to be tried again.
const SHORT_MATCH: u32 = 7 * BIT;
/// Counts fade no further than this. Arithmetic on the tiniest floats is slow on some CPUs.
const FORGOTTEN: f32 = 0.001;

pub struct Prices {
    /// The counts so far, of which the older ones have faded.
    seen: [f32; SYMBOLS + DISTANCES],
    /// Of each symbol. Those of distances include the extra bits.
    prices: [u32; SYMBOLS + DISTANCES],
    /// Of each length, with its extra bits.
    lengths: [u32; 512],
}

impl Prices {
    /// Prices to start with, from a sample of `bytes`, and the entropy of its bytes. That leaves out
    /// zeros, which mostly come in runs.
    pub fn guess(bytes: &[u8]) -> (Self, f32) {
        let mut counts = Counts::default();
        bytes.chunks((bytes.len() / 64).max(256)).for_each(|part| counts.add(&part[..part.len().min(64)]));
        // As if a few hundred tokens had been seen: half of them literals, and short matches more than long.
        let (mut seen, weight) = ([0.0; SYMBOLS + DISTANCES], 300.0 / counts.total() as f32);
        seen.iter_mut().zip(counts.0).for_each(|(seen, count)| *seen = count as i32 as f32 * weight);
        seen[LENGTH_SYMBOLS].iter_mut().zip(2..).for_each(|(seen, nth)| *seen = 60.0 / nth as f32);
        seen[SYMBOLS..].fill(4.0);
        let mut prices = Self { seen, prices: [0; SYMBOLS + DISTANCES], lengths: [0; 512] };
        prices.update();
        counts.0[0] = 0;
        (prices, counts.estimated_bits() / counts.total().max(1) as f32)
    }

    /// Takes in a step's tokens.
    pub fn learn(&mut self, tally: &Tally) {
        self.blend(0.75, tally);
    }

    /// All but replaces the guess by the tokens of a trial.
    pub fn correct(&mut self, tally: &Tally) {
        self.blend(0.1, tally);
    }

    fn blend(&mut self, kept: f32, tally: &Tally) {
        self.seen
            .iter_mut()
            .zip(tally.0)
            .for_each(|(seen, count)| *seen = (*seen * kept).max(FORGOTTEN) + count as i32 as f32);
        self.update();
    }

    fn update(&mut self) {
        for range in [0..SYMBOLS, SYMBOLS..SYMBOLS + DISTANCES] {
            let seen = &self.seen[range.clone()];
            let log_total = log2(sum(seen) + 8.0);
            for (price, &seen) in self.prices[range].iter_mut().zip(seen) {
                *price = whole((log_total - log2(seen + 0.5)).max(1.0) * BIT as f32);
            }
        }
        self.prices[LENGTH_SYMBOLS][..2].iter_mut().for_each(|price| *price = SHORT_MATCH.min(*price));
        let mut len = MIN_MATCH;
        for symbol in LENGTH_SYMBOLS {
            let bits = token::length_extra_bits(symbol);
            len = len.min(MAX_MATCH);
            self.lengths[len..][..1 << bits].fill(self.prices[symbol] + BIT * u32::from(bits));
            len += 1 << bits;
        }
        for (symbol, price) in self.prices[SYMBOLS..].iter_mut().enumerate() {
            *price += BIT * u32::from(token::distance_extra_bits(symbol));
        }
    }

    #[inline(always)]
    pub fn literal(&self, byte: u8) -> u32 {
        self.prices[usize::from(byte)]
    }

    #[inline(always)]
    pub fn length(&self, len: usize) -> u32 {
        self.lengths[len % 512]
    }

    #[inline(always)]
    pub fn distance(&self, distance: usize) -> u32 {
        self.prices[SYMBOLS + token::distance_symbol(distance)]
    }
}

/// Rounds a small positive number. Unlike `as`, this needs no checks and so runs on vectors.
fn whole(number: f32) -> u32 {
    (number + (1 << 23) as f32).to_bits() & 0xFFFF
}

/// Separate sums let the compiler use vectors without changing the order of the additions.
fn sum(numbers: &[f32]) -> f32 {
    let mut sums = [0.0; 8];
    for numbers in numbers.as_chunks::<8>().0 {
        sums.iter_mut().zip(numbers).for_each(|(sum, number)| *sum += number);
    }
    sums.iter().sum()
}
