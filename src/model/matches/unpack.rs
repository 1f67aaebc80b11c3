//! From a batch's tokens and classes to its sequences.
//!
//! A string that is overdrawn yields stray bytes, and is found out at the end of the block.

use std::hint::select_unpredictable;

use super::symbols::*;
use crate::kernel::matches::BATCH;
use crate::kernel::matches::copy::{Ahead, Batch};
use crate::kernel::matches::search::equal_bytes;
use crate::model::parts::Whole;

/// Sets the runs and lengths of `batch`. `extras` are the strings `runs`, `lengths` and `rests`.
#[inline(always)]
pub fn lengths(tokens: &[u8; BATCH], extras: &mut [Whole; 3], batch: &mut Batch) {
    for (k, &token) in tokens.iter().enumerate() {
        (batch.runs[k], batch.lengths[k]) = (u32::from(token >> 5), u32::from(token & 31) + MIN_MATCH as u32);
    }
    let [runs, lengths, rests] = extras;
    add_extras(tokens, batch.len, (LONG_RUN << 5) as u8, runs, rests, &mut batch.runs);
    add_extras(tokens, batch.len, LONG_MATCH as u8, lengths, rests, &mut batch.lengths);
}

/// Adds an extra to each of the first `count` of `numbers` whose token has all the bits of `field`.
#[inline(always)]
fn add_extras(
    tokens: &[u8; BATCH],
    count: usize,
    field: u8,
    string: &mut Whole,
    rests: &mut Whole,
    numbers: &mut [u32; BATCH],
) {
    let mut firsts = *string;
    for (start, tokens) in (0..count).step_by(64).zip(tokens.as_chunks::<64>().0) {
        let mut mask = 0;
        for (k, tokens) in tokens.as_chunks().0.iter().enumerate() {
            mask |= u64::from(equal_bytes(tokens, field, field)) << (16 * k);
        }
        mask &= u64::MAX >> 64_usize.saturating_sub(count - start);
        while mask != 0 {
            let first = u32::from(firsts.next(true));
            let mut rest = || u32::from(rests.next(true));
            numbers[(start + mask.trailing_zeros() as usize) % BATCH] += match first as usize {
                ..LARGE_EXTRA => first,
                HUGE_EXTRA => rest() | rest() << 8 | rest() << 16,
                _ => LARGE_EXTRA as u32 + ((first - LARGE_EXTRA as u32) << 8) + rest(),
            };
            mask &= mask - 1;
        }
    }
    *string = firsts;
}

/// For each class, its least `high` above the byte that says how many bits follow. A class that
/// does not exist reaches further than any block.
static RANGES: [u32; 256] = {
    let mut table = [0xFF_FF00 << 8; 256];
    let mut class = 0;
    while class < CLASSES {
        let (least, width) = if class < RECENT { (0, 0) } else { class_range(class) };
        table[class] = least << 8 | width;
        class += 1;
    }
    table
};

/// More bytes of bits than a batch can take.
const BITS_WINDOW: usize = 4 * BATCH;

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

    /// Sets the distances of `batch`. Only the new ones have one of `lows`.
    #[inline(always)]
    pub fn unpack<const LOWS: bool>(
        &mut self,
        classes: &[u8; BATCH],
        lows: &[u8; BATCH],
        mut ahead: Ahead,
        batch: &mut Batch,
    ) {
        let rest = self.bits.get((self.bits_read / 8) as usize..).unwrap_or_default();
        let mut padded;
        let bits = match rest.first_chunk::<{ BITS_WINDOW + 8 }>() {
            Some(window) => window,
            None => {
                padded = [0; _];
                padded[..rest.len()].copy_from_slice(rest);
                &padded
            }
        };
        let (low_bits, mut place, mut newest, mut count) =
            (self.low_bits, self.bits_read as u32 % 8, self.newest, 0);
        for (k, &class) in classes.iter().enumerate().take(batch.len) {
            let (range, is_new) = (RANGES[usize::from(class)], usize::from(class) >= RECENT);
            let window = u32::from_be_bytes(
                *bits[place as usize / 8 % BITS_WINDOW..].first_chunk().expect("it has a margin"),
            );
            let mut new = (range >> 8) + (u64::from(window << (place % 8)) << (range % 64) >> 32) as u32;
            place += range & 0xFF;
            if LOWS {
                new = (new << low_bits) + u32::from(lows[count % BATCH]);
                count += usize::from(is_new);
            }
            let distance = select_unpredictable(
                is_new,
                new.wrapping_add(1),
                self.ring[usize::from(newest.wrapping_sub(class))],
            );
            newest = newest.wrapping_add(u8::from(class != 0));
            (self.ring[usize::from(newest)], batch.distances[k]) = (distance, distance);
            ahead.pass(batch.runs[k], batch.lengths[k], distance);
        }
        (self.bits_read, self.newest) = (self.bits_read / 8 * 8 + u64::from(place), newest);
    }
}
