//! The match finder of the middle levels: a hash table whose rows remember 16 places each.
//!
//! A row is one cache line, so all its candidates can be fetched at once, where a chain would fetch
//! them in turn. Its keys are long, so that it fills slowly and reaches far back. A small table of
//! the last place of each four bytes finds the near, short matches.

use std::ops::Range;

use crate::kernel::matches::search::tagged;
use crate::kernel::matches::window::{hash, word};
use crate::kernel::prefetch_item;
use crate::system::pages::Pages;

/// How many bytes ahead rows are fetched.
const AHEAD: usize = 8;
const SHORT_KEY: usize = 4;

pub struct Rows<'a> {
    block: &'a [u8],
    /// Each row is a ring of places, each above a low byte of further hash bits.
    rows: &'a mut [[u32; 16]],
    /// Where in each ring the newest place is, modulo 16. Older ones follow it.
    newest: &'a mut [u8],
    short: &'a mut [u32],
    key: usize,
    shifts: [u32; 2],
    /// The first place that the tables do not know.
    next: usize,
    /// Of a long match, only this many places at either end are remembered.
    edge: usize,
}

impl<'a> Rows<'a> {
    /// Up to 2^`log` empty rows for keys of `key` bytes, but no more than `block` can use.
    pub fn new(
        key: usize,
        log: u32,
        edge: usize,
        store: (&'a mut Pages<u32>, &'a mut Pages<u8>),
        block: &'a [u8],
    ) -> Self {
        let useful = block.len().max(16).ilog2();
        let (log, short_log) = (log.min(useful - 3), (useful + 1).min(15));
        let (rows, short) = store.0.reset((16 << log) + (1 << short_log)).split_at_mut(16 << log);
        let (rows, newest) = (rows.as_chunks_mut().0, store.1.reset(1 << log));
        Self { block, rows, newest, short, key, shifts: [56 - log, 56 - short_log], next: 0, edge }
    }

    /// Learns the places before `end`, and passes over those from there to `next`.
    #[inline(always)]
    pub fn skip(&mut self, end: usize, next: usize) {
        self.learn(end);
        self.next = next;
    }

    #[inline(always)]
    pub fn learn(&mut self, end: usize) {
        while self.next < end {
            let long = end - self.next > 2 * self.edge;
            self.insert(self.next..if long { self.next + self.edge } else { end });
            self.next = if long { end - self.edge } else { end };
        }
    }

    #[inline(always)]
    fn insert(&mut self, places: Range<usize>) {
        let Self { block, key, shifts: [shift, short_shift], .. } = *self;
        let (rows, short) = (&mut *self.rows, &mut *self.short);
        let newest = &mut self.newest[..rows.len()];
        for at in places {
            prefetch_item(rows, (hash(word(block, at + AHEAD), key) >> shift) as usize >> 8);
            let here = word(block, at);
            let (long, near) =
                ((hash(here, key) >> shift) as usize, (hash(here, SHORT_KEY) >> short_shift) as usize);
            let slot = newest[long >> 8].wrapping_sub(1);
            newest[long >> 8] = slot;
            rows[long >> 8][usize::from(slot % 16)] = (at << 8 | long & 0xFF) as u32;
            short[near >> 8] = (at << 8 | near & 0xFF) as u32;
        }
    }

    /// Up to `depth` earlier places that may start with the key in `here`, nearest first.
    #[inline(always)]
    pub fn candidates(&self, here: u64, depth: usize) -> impl Iterator<Item = usize> {
        let bits = (hash(here, self.key) >> self.shifts[0]) as usize;
        let (row, newest) = (&self.rows[bits >> 8], u32::from(self.newest[bits >> 8]));
        let mut mask = tagged(row, bits as u8).rotate_right(newest);
        (0..depth.min(mask.count_ones() as usize)).map(move |_| {
            let slot = (mask.trailing_zeros() + newest) % 16;
            mask &= mask.wrapping_sub(1);
            row[slot as usize] as usize >> 8
        })
    }

    /// The last place that may start with the first four bytes of `here`.
    #[inline(always)]
    pub fn nearest(&self, here: u64) -> Option<usize> {
        let bits = (hash(here, SHORT_KEY) >> self.shifts[1]) as usize;
        let entry = self.short[bits >> 8];
        (entry as u8 == bits as u8).then_some(entry as usize >> 8)
    }
}
