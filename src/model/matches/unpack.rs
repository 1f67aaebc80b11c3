//! From a batch's tokens and classes to its sequences.

use std::hint::select_unpredictable;

use super::symbols::*;
use crate::bits::BitReader;
use crate::kernel::matches::copy::Ahead;
use crate::kernel::matches::{BATCH, Sequence};
use crate::model::parts::{Source, Whole};

/// The state of reading runs and lengths.
pub struct Lengths<'a> {
    pub arena: &'a [u8],
    /// The places of `runs`, `lengths` and `rests` in the arena.
    pub next: [usize; 3],
    /// The tokens of the batch.
    pub tokens: [u8; BATCH],
}

impl Lengths<'_> {
    #[inline(always)]
    pub fn unpack(&mut self, tokens: &mut impl Source, batch: &mut [Sequence]) {
        let [mut runs, mut lengths, _] = self.next.map(|at| Whole(self.arena, at));
        let mut token = self.tokens[BATCH - 1];
        for (sequence, slot) in batch.iter_mut().zip(&mut self.tokens) {
            token = tokens.next(token, true);
            *slot = token;
            let (run, length) = (u32::from(token >> 5), u32::from(token & 31));
            let (long_run, long_match) = (run == LONG_RUN as u32, length == LONG_MATCH as u32);
            let mut extras = [
                select_unpredictable(long_run, runs.next(0, long_run).into(), 0),
                select_unpredictable(long_match, lengths.next(0, long_match).into(), 0),
            ];
            if extras[0] | extras[1] >= LARGE_EXTRA as u32 {
                extras = extras.map(|first| complete(first, self.arena, &mut self.next[2]));
            }
            (sequence.run, sequence.length) = (run + extras[0], length + MIN_MATCH as u32 + extras[1]);
        }
        (self.next[0], self.next[1]) = (runs.1, lengths.1);
    }
}

/// The extra that starts with `first`. Any other bytes of it are at `rests`.
#[inline(never)]
fn complete(first: u32, arena: &[u8], rests: &mut usize) -> u32 {
    let mut source = Whole(arena, *rests);
    let mut byte = || u32::from(source.next(0, true));
    let extra = match first as usize {
        ..LARGE_EXTRA => first,
        HUGE_EXTRA => byte() | byte() << 8 | byte() << 16,
        _ => LARGE_EXTRA as u32 + ((first - LARGE_EXTRA as u32) << 8) + byte(),
    };
    *rests = source.1;
    extra
}

/// For each class, its least `high` above the byte that says how many bits follow. A class that
/// does not exist reaches further than any block.
static RANGES: [u32; 256] = {
    let mut table = [0xFF_FFFF << 8; 256];
    let mut class = 0;
    while class < CLASSES {
        let (least, width) = if class < RECENT { (0, 0) } else { class_range(class) };
        table[class] = least << 8 | width;
        class += 1;
    }
    table
};

/// The state of reading distances.
pub struct Distances<'a> {
    bits: &'a [u8],
    pub bits_read: u64,
    low_bits: u32,
    /// A ring of distances, and where the newest is.
    ring: [u32; 256],
    newest: u8,
}

impl<'a> Distances<'a> {
    pub fn new(bits: &'a [u8], low_bits: u32) -> Self {
        Self { bits, bits_read: 0, low_bits, ring: [FIRST_HISTORY[0]; 256], newest: 0 }
    }

    #[inline(always)]
    pub fn unpack<const LOWS: bool>(
        &mut self,
        tokens: &[u8; BATCH],
        classes: &mut impl Source,
        lows: &mut impl Source,
        mut ahead: Ahead,
        batch: &mut [Sequence],
    ) {
        let (bits, low_bits, mut bits_read, mut newest) =
            (self.bits, self.low_bits, self.bits_read, self.newest);
        for (sequence, &token) in batch.iter_mut().zip(tokens) {
            let class = classes.next(token, true);
            let (range, is_new) = (RANGES[usize::from(class)], usize::from(class) >= RECENT);
            let width = range & 63;
            let mut new = (range >> 8) + (BitReader::window(bits, bits_read) >> 1 >> (63 - width)) as u32;
            bits_read += u64::from(width);
            if LOWS {
                new = ((new << low_bits) + u32::from(lows.next(class, is_new))).min(u32::MAX - 1);
            }
            sequence.distance =
                select_unpredictable(is_new, new + 1, self.ring[usize::from(newest.wrapping_sub(class))]);
            newest = newest.wrapping_add(u8::from(class != 0));
            self.ring[usize::from(newest)] = sequence.distance;
            ahead.pass(*sequence);
        }
        (self.bits_read, self.newest) = (bits_read, newest);
    }
}
