//! Where blocks end. Short stretches of tokens are joined, the pair that gains most first, until no
//! two neighbours are cheaper with one header than with two.

use super::token::Tally;
use crate::code::log2;

/// With fewer tokens than this, a stretch's counts say little and are not worth the time.
const FEWEST_TOKENS: usize = 1000;
/// A header's bits: so many, and so many more for each symbol that occurs.
const HEADER_BITS: f32 = 150.0;
const BITS_PER_SYMBOL: f32 = 3.5;

/// Tokens in a row, and how many bytes they spell.
pub struct Stretch {
    pub bytes: usize,
    pub tokens: usize,
    pub tally: Tally,
}

impl Stretch {
    fn absorb(&mut self, next: &Self) {
        self.bytes += next.bytes;
        self.tokens += next.tokens;
        self.tally += &next.tally;
    }
}

#[derive(Default)]
pub struct Stretches {
    all: Vec<Stretch>,
    blocks: Vec<Block>,
}

/// A run of stretches, which the first has absorbed.
#[derive(Clone, Copy)]
struct Block {
    first: usize,
    bits: f32,
    /// What joining the next block would save.
    gain: f32,
}

impl Stretches {
    pub fn clear(&mut self) {
        self.all.clear();
    }

    pub fn push(&mut self, stretch: Stretch) {
        match self.all.last_mut() {
            Some(last) if last.tokens < FEWEST_TOKENS => last.absorb(&stretch),
            _ => self.all.push(stretch),
        }
    }

    /// The blocks, in order.
    pub fn join(&mut self) -> impl Iterator<Item = &Stretch> {
        let alone = self.all.len() == 1;
        let block = |(first, stretch): (usize, &Stretch)| Block {
            first,
            bits: if alone { 0.0 } else { estimated_bits(&stretch.tally) },
            gain: 0.0,
        };
        self.blocks.clear();
        self.blocks.extend(self.all.iter().enumerate().map(block));
        (0..self.blocks.len()).for_each(|nth| self.weigh(nth));
        while let Some(nth) = self.most_gainful() {
            let (next, block) = (self.blocks.remove(nth + 1), &mut self.blocks[nth]);
            block.bits += next.bits - block.gain;
            let (before, after) = self.all.split_at_mut(next.first);
            before[block.first].absorb(&after[0]);
            (nth.saturating_sub(1)..=nth).for_each(|nth| self.weigh(nth));
        }
        self.blocks.iter().map(|block| &self.all[block.first])
    }

    fn most_gainful(&self) -> Option<usize> {
        let mut best = (0.0, None);
        for (nth, block) in self.blocks.iter().enumerate() {
            if block.gain > best.0 {
                best = (block.gain, Some(nth));
            }
        }
        best.1
    }

    fn weigh(&mut self, nth: usize) {
        let block = self.blocks[nth];
        self.blocks[nth].gain = self.blocks.get(nth + 1).map_or(0.0, |next| {
            let mut joined = self.all[block.first].tally.clone();
            joined += &self.all[next.first].tally;
            block.bits + next.bits - estimated_bits(&joined)
        });
    }
}

/// About what a block takes, but for the extra bits, which are the same however it is cut.
fn estimated_bits(tally: &Tally) -> f32 {
    HEADER_BITS + alphabet_bits(tally.symbols()) + alphabet_bits(tally.distances())
}

fn alphabet_bits(counts: &[u32]) -> f32 {
    let log_total = log2(counts.iter().sum::<u32>() as f32);
    let mut sums = [0.0; 8];
    for counts in counts.as_chunks::<8>().0 {
        for (sum, &count) in sums.iter_mut().zip(counts) {
            let count = count as i32 as f32;
            let bits = log_total - log2(count);
            *sum +=
                count * if bits > 1.0 { bits } else { 1.0 } + if count > 0.0 { BITS_PER_SYMBOL } else { 0.0 };
        }
    }
    sums.iter().sum()
}
