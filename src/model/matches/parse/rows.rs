//! The match finder of the higher levels: hash tables whose rows remember 16 places each.
//!
//! A row is one cache line, so all its candidates can be fetched at once, where a chain or a tree
//! would fetch them in turn, and no input can make a search longer. Each table is keyed by a
//! different number of bytes. A short key finds the near, short matches. A long one reaches further
//! back, since its rows fill more slowly.

use std::ops::Range;

use crate::kernel::matches::search::{prefetch, tagged};
use crate::kernel::matches::window::{Match, common_length, hash, word};
use crate::kernel::pages::Pages;

/// How many bytes ahead rows are fetched.
const AHEAD: usize = 8;

#[derive(Default)]
pub struct Store {
    rows: Pages<u32>,
    newest: Pages<u8>,
}

impl Store {
    /// Empty tables with up to 2^`logs` rows, but no more than a block of `len` bytes can use.
    pub fn tables<const N: usize>(&mut self, logs: [u32; N], len: usize) -> [Table<'_>; N] {
        let logs = logs.map(|log| log.min((len / 8).max(2).ilog2()));
        let count = logs.iter().map(|log| 1 << log).sum();
        let mut rows = self.rows.reset(16 * count).as_chunks_mut().0;
        let mut newest = self.newest.reset(count);
        logs.map(|log| Table {
            rows: rows.split_off_mut(..1 << log).expect("counted above"),
            newest: newest.split_off_mut(..1 << log).expect("counted above"),
            shift: 56 - log,
        })
    }
}

/// Each row is a ring of places, each above a low byte of further hash bits.
pub struct Table<'a> {
    rows: &'a mut [[u32; 16]],
    /// Where in each ring the newest place is, modulo 16. Older ones follow it.
    newest: &'a mut [u8],
    shift: u32,
}

impl Table<'_> {
    /// The row and the tag of the `KEY` bytes at `at`.
    #[inline(always)]
    fn locate<const KEY: usize>(&self, block: &[u8], at: usize) -> (usize, u8) {
        let mut mixed = hash(word(block, at), KEY.min(8));
        for start in (8..KEY).step_by(8) {
            mixed = hash(mixed.rotate_left(29) ^ word(block, at + start.min(KEY - 8)), 8);
        }
        let bits = mixed >> self.shift;
        (bits as usize >> 8, bits as u8)
    }

    #[inline(always)]
    pub fn insert<const KEY: usize>(&mut self, block: &[u8], places: Range<usize>) {
        let newest = std::mem::take(&mut self.newest);
        let slots = &mut newest[..self.rows.len()];
        for at in places {
            prefetch(self.rows.as_ptr().wrapping_add(self.locate::<KEY>(block, at + AHEAD).0));
            let (row, tag) = self.locate::<KEY>(block, at);
            let slot = slots[row].wrapping_sub(1);
            slots[row] = slot;
            self.rows[row][usize::from(slot % 16)] = (at as u32) << 8 | u32::from(tag);
        }
        self.newest = newest;
    }

    /// Gives `visit` up to `depth` earlier places that may hold the key at `at`, nearest first.
    #[inline(always)]
    pub fn candidates<const KEY: usize>(
        &self,
        block: &[u8],
        at: usize,
        depth: usize,
        mut visit: impl FnMut(usize),
    ) {
        let (row, tag) = self.locate::<KEY>(block, at);
        let (row, newest) = (&self.rows[row], u32::from(self.newest[row]));
        let mut mask = tagged(row, tag).rotate_right(newest);
        for _ in 0..depth {
            if mask == 0 {
                break;
            }
            visit(row[((mask.trailing_zeros() + newest) % 16) as usize] as usize >> 8);
            mask &= mask - 1;
        }
    }
}

/// Tells which places the tables have yet to learn. Of a long match, only both ends are remembered.
pub struct Backlog {
    /// The first place that the tables do not know.
    pub next: usize,
    pub edge: usize,
}

impl Backlog {
    /// Gives `insert` the places before `at` that are due.
    #[inline(always)]
    pub fn settle(&mut self, at: usize, mut insert: impl FnMut(Range<usize>)) {
        while self.next < at {
            let long = at - self.next > 2 * self.edge;
            insert(self.next..if long { self.next + self.edge } else { at });
            self.next = if long { at - self.edge } else { at };
        }
    }
}

/// The match of `at` with `earlier`, if it is longer than `length`, which is at least 3.
#[inline(always)]
pub fn longer(block: &[u8], at: usize, earlier: usize, length: usize) -> Option<Match> {
    // Most candidates fail in the four bytes up to one past that length.
    if word(block, earlier + length - 3) as u32 != word(block, at + length - 3) as u32 {
        return None;
    }
    Some(Match { length: common_length(block, at, at - earlier), distance: at - earlier })
        .filter(|found| found.length > length)
}
