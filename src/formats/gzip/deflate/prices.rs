//! What each token is likely to cost, going by the tokens before it.

use super::links::Grams;
use super::token::{self, DISTANCES, MAX_MATCH, MIN_MATCH, SYMBOLS, Tally};
use crate::code::log2;

/// Prices are in sixteenths of a bit.
pub const BIT: u32 = 16;

pub struct Prices {
    /// The counts so far, of which the older ones have faded.
    seen: [f32; SYMBOLS + DISTANCES],
    /// With the extra bits.
    prices: [u32; SYMBOLS + DISTANCES],
    lengths: [u32; 512],
    /// The mean price of a literal at the start.
    entropy: f32,
}

impl Prices {
    /// Prices to start with, from a sample of `bytes`.
    pub fn guess(bytes: &[u8]) -> Self {
        let mut counts = crate::code::Counts::default();
        bytes.chunks((bytes.len() / 32).max(128)).for_each(|part| counts.add(&part[..part.len().min(128)]));
        let total = counts.total() as f32;
        let mut seen = [0.0; SYMBOLS + DISTANCES];
        seen.iter_mut().zip(counts.0).for_each(|(seen, count)| *seen = count as f32 * 300.0 / total);
        seen[257..286].iter_mut().zip(0..).for_each(|(seen, nth)| *seen = 60.0 / (2 + nth) as f32);
        seen[SYMBOLS..].fill(4.0);
        let entropy = counts.estimated_bits() / total;
        let mut prices = Self { seen, prices: [0; SYMBOLS + DISTANCES], lengths: [0; 512], entropy };
        prices.update();
        prices
    }

    /// The cheaper literals are, the longer a match must be to pay, and the more places share a gram.
    pub fn grams(&self) -> Grams {
        match self.entropy {
            ..3.0 => Grams { short: 4, long: 6 },
            ..5.5 => Grams { short: 4, long: 6 },
            _ => Grams { short: 3, long: 5 },
        }
    }

    pub fn learn(&mut self, tally: &Tally) {
        self.seen
            .iter_mut()
            .zip(tally.0)
            .for_each(|(seen, count)| *seen = *seen * 0.75 + count as i32 as f32);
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
        let mut len = MIN_MATCH;
        for symbol in 257..286 {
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
