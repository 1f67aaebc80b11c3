//! What the coder will charge for each symbol, judged by the strings so far.

use crate::code::{Counts, MAX_LEN, log2};
use crate::model::matches::brief;
use crate::model::matches::spell::Speller;
use crate::model::matches::symbols::*;

/// Prices are in sixteenths of a bit.
pub const BIT: i32 = 16;
/// Lengths below this have a price.
pub const LENGTHS_PRICED: usize = 1 << 10;
/// Prices are renewed this often, in bytes of input; at the start of a block, more often.
const PERIOD: usize = 16 << 10;

const TOKENS: usize = 0;
const RUNS: usize = 1;
const LENGTHS: usize = 2;
const CLASS: usize = 3;
const LOWS: usize = 4;

pub struct Prices {
    /// For each string: its recent counts, how much of it they have seen, and its prices.
    counts: [Counts; 5],
    seen: [usize; 5],
    prices: [[i32; 256]; 5],
    literals: [i32; 256],
    /// All ones if literals are differences.
    differing: u8,
    low_bits: u32,
    /// The share of a token's price that its run accounts for.
    run_shares: [i32; LONG_RUN + 1],
    /// By run and length: the price of the token and of the length's extra, times [`LENGTHS_PRICED`], plus the length.
    lengths: [Vec<i32>; LONG_RUN + 1],
    next_renewal: usize,
}

impl Prices {
    /// A first guess for lengths up to `longest`, which is what the brief form charges.
    pub fn new(speller: &Speller, longest: usize, len: usize) -> Self {
        let guess = |bits: &dyn Fn(usize) -> u32| {
            Counts(std::array::from_fn(|symbol| 2048_u32.unbounded_shr(bits(symbol))))
        };
        let classes = class((len >> speller.low_bits) as u32);
        let counts = [
            guess(&|token| brief::run_bits(token / 32).min(3) + brief::length_bits(token % 32 + MIN_MATCH)),
            guess(&|extra| brief::run_bits(extra + LONG_RUN) - 3),
            guess(&|extra| 5 + extra as u32 / 32),
            guess(&|class| match class {
                ..RECENT => 5 + class as u32 / 2,
                _ if class <= classes.0 => 3 + (classes.1 - class_range(class).1).min(4),
                _ => 32,
            }),
            guess(&|low| if low >> speller.low_bits == 0 { speller.low_bits } else { 32 }),
        ];
        let mut prices = Self {
            counts,
            seen: [0; _],
            prices: [[0; 256]; _],
            literals: [0; 256],
            differing: 0,
            low_bits: speller.low_bits,
            run_shares: [0; _],
            lengths: std::array::from_fn(|_| vec![0; longest + 8]),
            next_renewal: 2048,
        };
        prices.renew(speller);
        prices
    }

    /// Takes in the latest sequences, if it is time to.
    #[inline]
    pub fn follow(&mut self, speller: &Speller, at: usize) {
        if at >= self.next_renewal && speller.tokens.len() > self.seen[TOKENS] {
            self.next_renewal = at + PERIOD.min(at / 4);
            self.learn(speller);
        }
    }

    pub fn learn(&mut self, speller: &Speller) {
        let strings = [&speller.tokens, &speller.runs, &speller.lengths, &speller.classes, &speller.lows];
        for ((counts, seen), string) in self.counts.iter_mut().zip(&mut self.seen).zip(strings) {
            if counts.total() > 8192 {
                counts.0.iter_mut().for_each(|count| *count -= *count / 4);
            }
            counts.add(&string[*seen..]);
            *seen = string.len();
        }
        self.renew(speller);
    }

    /// Keeps what was learnt, for a speller that starts again.
    pub fn rewind(&mut self) {
        (self.seen, self.next_renewal) = ([0; _], PERIOD / 2);
    }

    fn renew(&mut self, speller: &Speller) {
        let price =
            |count: u32, total: u32| (log2(total as f32 + 16.0) - log2(count as f32 + 0.25)) * BIT as f32;
        let table = |counts: &Counts| {
            let total = counts.total();
            counts.0.map(|count| (price(count, total) as i32).clamp(BIT, BIT * MAX_LEN as i32))
        };
        self.prices = self.counts.each_ref().map(table);
        self.literals = table(speller.literals.counts());
        self.differing = if speller.literals.differing { 0xFF } else { 0 };
        if self.low_bits == 0 {
            self.prices[LOWS] = [0; 256];
        }
        let tokens = &self.counts[TOKENS];
        for (share, row) in self.run_shares.iter_mut().zip(tokens.0.as_chunks::<32>().0) {
            *share = (price(row.iter().sum(), tokens.total()) as i32).min(8 * BIT);
        }
        let mut lengths = std::mem::take(&mut self.lengths);
        for (run, row) in lengths.iter_mut().enumerate() {
            for (length, slot) in row.iter_mut().enumerate().skip(MIN_MATCH) {
                let extra =
                    length.checked_sub(MIN_MATCH + LONG_MATCH).map_or(0, |extra| self.extra(LENGTHS, extra));
                *slot =
                    (self.prices[TOKENS][token(run, length)] + extra) * LENGTHS_PRICED as i32 + length as i32;
            }
        }
        self.lengths = lengths;
    }

    /// The price of `byte`, where the last match would have gone on with `expected`.
    #[inline(always)]
    pub fn literal(&self, byte: u8, expected: u8) -> i32 {
        self.literals[usize::from(byte.wrapping_sub(expected & self.differing))]
    }

    #[inline(always)]
    pub fn run_extra(&self, run: usize) -> i32 {
        run.checked_sub(LONG_RUN).map_or(0, |extra| self.extra(RUNS, extra))
    }

    /// What a run will add to the next token, as far as can be told before its match is known.
    #[inline(always)]
    pub fn run_share(&self, run: usize) -> i32 {
        self.run_shares[run.min(LONG_RUN)]
    }

    /// See the field.
    #[inline(always)]
    pub fn lengths(&self, run: usize) -> &[i32] {
        &self.lengths[run.min(LONG_RUN)]
    }

    #[inline(always)]
    pub fn recent(&self, place: usize) -> i32 {
        self.prices[CLASS][place]
    }

    #[inline(always)]
    pub fn distance(&self, distance: usize) -> i32 {
        let (class, width) = class((distance as u32 - 1) >> self.low_bits);
        self.prices[CLASS][class & 0xFF]
            + BIT * width as i32
            + self.prices[LOWS][(distance - 1) & !(!0 << self.low_bits) & 0xFF]
    }

    #[inline(always)]
    fn extra(&self, string: usize, extra: usize) -> i32 {
        self.prices[string][extra_byte(extra)] + if extra >= LARGE_EXTRA { 8 * BIT } else { 0 }
    }
}
