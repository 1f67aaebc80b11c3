//! Collecting the literals of each batch: as they are, or as differences if those have been cheaper of late.
//!
//! A difference is taken from the byte that the last match would have gone on with. In rows of
//! binary numbers that is the same field of an earlier row.

use crate::buffer::Buffer;
use crate::code::Counts;
use crate::kernel::matches::Sequence;

/// About this many literals are remembered.
const MEMORY: u32 = 4096;
/// At most this many of a batch are looked at.
const SAMPLE: usize = 2048;

#[derive(Default)]
pub struct Literals {
    pub plain: Buffer,
    /// The byte of the block before each of `plain`, if `thorough`.
    pub contexts: Buffer,
    pub differences: Buffer,
    /// For each batch, 1 if it has differences.
    pub modes: Buffer,
    /// The recent literals, as they are and as differences.
    counts: [Counts; 2],
    pub differing: bool,
    /// What a literal has cost of late, in quarters of a bit.
    pub quarter_bits: i32,
    pub thorough: bool,
    /// Where the next batch starts, and the distance before it.
    at: usize,
    last: usize,
}

impl Literals {
    pub fn start(&mut self, block: &[u8], thorough: bool) {
        self.plain.clear_for(block.len() / 3);
        self.contexts.clear_for(if thorough { block.len() / 3 } else { 0 });
        self.differences.clear();
        self.modes.clear();
        let opening = &block[..block.len().min(1024)];
        self.counts = Default::default();
        self.counts[0].add(opening);
        self.quarter_bits = (4.0 * self.counts[0].estimated_bits() / opening.len() as f32) as i32 + 4;
        (self.differing, self.thorough, self.at, self.last) = (false, thorough, 0, 1);
    }

    /// The counts of the recent literals, in the form that the last batch had.
    pub fn counts(&self) -> &Counts {
        &self.counts[usize::from(self.differing)]
    }

    #[inline(always)]
    pub fn add(&mut self, block: &[u8], batch: &[Sequence]) {
        if self.thorough || self.modes.len().is_multiple_of(8) {
            self.judge(block, batch);
        }
        self.modes.push(self.differing.into());
        let total: usize = batch.iter().map(|sequence| sequence.run as usize).sum();
        if self.differing {
            self.walk(
                batch,
                total,
                |this| &mut this.differences,
                #[inline(always)]
                |out, at, run, last| subtract(out, block, at, run, last),
            );
        } else {
            if self.thorough {
                let start = (self.at, self.last);
                self.walk(
                    batch,
                    total,
                    |this| &mut this.contexts,
                    #[inline(always)]
                    |out, at, run, _| copy_before(out, block, at, run),
                );
                (self.at, self.last) = start;
            }
            self.walk(
                batch,
                total,
                |this| &mut this.plain,
                #[inline(always)]
                |out, at, run, _| copy(out, &block[at..], run),
            );
        }
    }

    /// Adds the literals after the last match, which are always plain.
    pub fn finish(&mut self, block: &[u8]) {
        let run = block.len() - self.at;
        self.plain.extend_from_slice(&block[self.at..]);
        if self.thorough {
            copy_before(self.contexts.spare(run + 16), block, self.at, run);
            self.contexts.advance(run);
        }
    }

    /// Lets `write` append each run of `batch`, `total` bytes in all, to a `string`. It may spoil 16 more.
    #[inline(always)]
    fn walk(
        &mut self,
        batch: &[Sequence],
        total: usize,
        string: fn(&mut Self) -> &mut Buffer,
        write: impl Fn(&mut [u8], usize, usize, usize),
    ) {
        let (mut at, mut last) = (self.at, self.last);
        let mut out = string(self).spare(total + 16);
        for sequence in batch {
            let run = sequence.run as usize;
            write(out, at, run, last);
            out = &mut out[run..];
            (at, last) = (at + run + sequence.length as usize, sequence.distance as usize);
        }
        string(self).advance(total);
        (self.at, self.last) = (at, last);
    }

    /// Counts the literals of `batch` in both forms, and picks one.
    #[inline(always)]
    fn judge(&mut self, block: &[u8], batch: &[Sequence]) {
        if self.modes.is_empty() {
            self.counts = Default::default();
        }
        let (mut at, mut last, mut left) = (self.at, self.last, SAMPLE);
        let (mut plain, mut differences) = ([0; SAMPLE + 16], [0; SAMPLE + 16]);
        for sequence in batch {
            let run = left.min(sequence.run as usize);
            copy(&mut plain[SAMPLE - left..], &block[at..], run);
            subtract(&mut differences[SAMPLE - left..], block, at, run, last);
            left -= run;
            (at, last) = (at + (sequence.run + sequence.length) as usize, sequence.distance as usize);
        }
        for (counts, sample) in self.counts.iter_mut().zip([&plain, &differences]) {
            while counts.total() > MEMORY {
                counts.0.iter_mut().for_each(|count| *count -= count.div_ceil(4));
            }
            counts.add(&sample[..SAMPLE - left]);
        }
        let total = self.counts[0].total().max(1) as f32;
        let bits = [0, 1].map(|k| {
            (self.counts[k].estimated_bits() + 2.0 * self.counts[k].distinct() as f32)
                / self.counts[k].total().max(1) as f32
        });
        // Plain literals may gain from their contexts later, and a second string has its price.
        let margin = if self.differing { 0.0 } else { 200.0 / total } + 30.0 / 100.0;
        self.differing = bits[1] + margin < bits[0];
        self.quarter_bits = (4.0 * bits[usize::from(self.differing)]).max(4.0) as i32 + 2;
    }
}

#[inline(always)]
fn copy(out: &mut [u8], from: &[u8], run: usize) {
    match from.first_chunk::<16>() {
        // A copy of a fixed size is much quicker than one of the exact size.
        Some(sixteen) if run <= 16 => out[..16].copy_from_slice(sixteen),
        _ => out[..run].copy_from_slice(&from[..run]),
    }
}

/// Copies the byte before each of the `run` at `at`. That before the block is 0.
#[inline(always)]
fn copy_before(out: &mut [u8], block: &[u8], at: usize, run: usize) {
    if at > 0 {
        copy(out, &block[at - 1..], run);
    } else {
        out[0] = 0;
        out[1..run.max(1)].copy_from_slice(&block[..run.max(1) - 1]);
    }
}

#[inline(always)]
fn subtract(out: &mut [u8], block: &[u8], at: usize, run: usize, last: usize) {
    let there = block.get(at.wrapping_sub(last)..).and_then(<[u8]>::first_chunk::<16>);
    match (block[at..].first_chunk::<16>(), there) {
        (Some(here), Some(there)) if run <= 16 => {
            let mut differences = *here;
            for (difference, &before) in differences.iter_mut().zip(there) {
                *difference = difference.wrapping_sub(before);
            }
            out[..16].copy_from_slice(&differences);
        }
        _ => {
            for (slot, at) in out[..run].iter_mut().zip(at..) {
                *slot = block[at].wrapping_sub(block.get(at.wrapping_sub(last)).copied().unwrap_or(0));
            }
        }
    }
}
