//! What the coder will charge for each symbol, judged by the strings so far.

use super::sequences::{Sequences, token};
use crate::code::{Counts, MAX_LEN, log2};
use crate::kernel::matches::sequences::{
    FIRST_EXACT, FIRST_FAR, FIRST_NEAR, LONG_MATCH, LONG_RUN, MIN_MATCH,
};

/// Prices are in sixteenths of a bit.
pub const BIT: i32 = 16;
/// Prices are renewed this often, in bytes of input; at the start of a block, more often.
const PERIOD: usize = 32 << 10;

const LITERALS: usize = 0;
const TOKENS: usize = 1;
const RUNS: usize = 2;
const LENGTHS: usize = 3;
const CLASSES: usize = 4;
const LOWS: usize = 5;
const MIDDLES: usize = 6;

pub struct Prices {
    /// For each string: its recent counts, how much of it they have seen, and its prices.
    counts: [Counts; 7],
    seen: [usize; 7],
    prices: [[i32; 256]; 7],
    /// The share of a token's price that its run accounts for.
    run_shares: [i32; LONG_RUN + 1],
    /// By run and length: the price of the token and of what is left of the length.
    lengths: [[i32; 256]; LONG_RUN + 1],
    /// The average price of a literal.
    pub usual_byte: i32,
    next_renewal: usize,
}

impl Prices {
    /// A first guess: literals as in the start of the block, and short lengths and recent distances common.
    pub fn new(block: &[u8]) -> Self {
        let guess = |count: fn(usize) -> usize| Counts(std::array::from_fn(|symbol| count(symbol) as u32));
        let mut counts = [0; 7].map(|_| guess(|_| 2));
        counts[LITERALS] = Counts::default();
        counts[LITERALS].add(&block[..block.len().min(2048)]);
        counts[TOKENS] = guess(|token| 64 / (1 + token / 32) / (1 + (token % 32).abs_diff(3)));
        counts[CLASSES] = guess(|class| match class {
            ..FIRST_EXACT => 32 >> class,
            FIRST_EXACT..FIRST_NEAR => 1,
            FIRST_NEAR..FIRST_FAR => 128 / (1 + class - FIRST_NEAR),
            _ => 32 / (1 + class - FIRST_FAR),
        });
        let mut prices = Self {
            counts,
            seen: [0; 7],
            prices: [[0; 256]; 7],
            run_shares: [0; _],
            lengths: [[0; 256]; _],
            usual_byte: 0,
            next_renewal: 1024,
        };
        prices.renew();
        prices
    }

    /// Takes in the latest sequences, if it is time to.
    #[inline]
    pub fn follow(&mut self, sequences: &Sequences, at: usize) {
        if at < self.next_renewal {
            return;
        }
        self.next_renewal = at + PERIOD.min(at / 2);
        for ((counts, seen), string) in self.counts.iter_mut().zip(&mut self.seen).zip(sequences.strings()) {
            if counts.total() > 4096 {
                counts.0.iter_mut().for_each(|count| *count -= *count / 4);
            }
            counts.add(&string[*seen..]);
            *seen = string.len();
        }
        self.renew();
    }

    fn renew(&mut self) {
        let price =
            |count: u32, total: u32| (log2(total as f32 + 64.0) - log2(count as f32 + 0.25)) * BIT as f32;
        for (prices, counts) in self.prices.iter_mut().zip(&self.counts) {
            let total = counts.total();
            *prices = counts.0.map(|count| (price(count, total) as i32).clamp(BIT, BIT * MAX_LEN as i32));
        }
        let tokens = &self.counts[TOKENS];
        for (share, row) in self.run_shares.iter_mut().zip(tokens.0.as_chunks::<32>().0) {
            *share = (price(row.iter().sum(), tokens.total()) as i32).min(8 * BIT);
        }
        self.lengths = std::array::from_fn(|run| {
            std::array::from_fn(|length| {
                let extra =
                    length.checked_sub(MIN_MATCH + LONG_MATCH).map_or(0, |extra| self.extra(LENGTHS, extra));
                self.prices[TOKENS][token(run, length.max(MIN_MATCH))] + extra
            })
        });
        let literals = &self.counts[LITERALS];
        self.usual_byte = (literals.estimated_bits() * BIT as f32 / literals.total() as f32) as i32;
    }

    #[inline(always)]
    pub fn literal(&self, byte: u8) -> i32 {
        self.prices[LITERALS][usize::from(byte)]
    }

    /// What a run will add to the next sequence, as far as can be told before its match is known.
    #[inline(always)]
    pub fn run(&self, run: usize) -> i32 {
        self.run_share(run) + run.checked_sub(LONG_RUN).map_or(0, |extra| self.extra(RUNS, extra))
    }

    #[inline(always)]
    pub fn run_share(&self, run: usize) -> i32 {
        self.run_shares[run.min(LONG_RUN)]
    }

    /// The price of each match length after `run` literals.
    #[inline(always)]
    pub fn lengths(&self, run: usize) -> &[i32; 256] {
        &self.lengths[run.min(LONG_RUN)]
    }

    #[inline(always)]
    pub fn distance(&self, class: usize, distance: usize) -> i32 {
        let byte = |string: usize, shift: u32| self.prices[string][(distance - 1) >> shift & 0xFF];
        self.prices[CLASSES][class & 0xFF]
            + byte(LOWS, 0) * i32::from(class >= FIRST_NEAR)
            + byte(MIDDLES, 8) * i32::from(class >= FIRST_FAR)
    }

    #[inline(always)]
    fn extra(&self, string: usize, extra: usize) -> i32 {
        self.prices[string][extra.min(255)] + if extra >= 255 { 14 * BIT } else { 0 }
    }
}
