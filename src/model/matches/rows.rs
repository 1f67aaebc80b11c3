//! The match finder of the higher levels: hash tables whose rows remember 16 places each.
//!
//! A row is one cache line, so all its candidates can be fetched at once, where a chain would
//! fetch them in turn. A table keyed by 4 bytes finds the near, short matches. One keyed by 8 bytes
//! reaches further back, since its rows fill more slowly.

use std::num::NonZero;
use std::ops::Range;

use super::window::{MARGIN, Match, common_length, hash, word};
use crate::kernel::matches::search::{prefetch, tagged};
use crate::kernel::pages::Pages;

const SHORT_ROWS_LOG: u32 = 14;
/// How many bytes ahead rows are fetched.
const AHEAD: usize = 8;

/// How hard to look.
#[derive(Debug, Clone, Copy)]
pub struct Search {
    /// How many candidates to try from either table.
    pub short_depth: usize,
    pub long_depth: usize,
    pub long_rows_log: u32,
    /// A match of this length is taken without further thought.
    pub enough: usize,
}

#[derive(Default)]
pub struct Tables {
    rows: Pages<u32>,
    newest: Pages<u8>,
}

impl Tables {
    pub fn finder<'a>(&'a mut self, search: Search, block: &'a [u8]) -> Finder<'a> {
        let useful_log = (block.len() / 4).max(2).ilog2();
        let [short_log, long_log] = [SHORT_ROWS_LOG, search.long_rows_log].map(|log| log.min(useful_log));
        let count = (1 << short_log) + (1 << long_log);
        let rows = self.rows.reset(16 * count).as_chunks_mut().0.split_at_mut(1 << short_log);
        let newest = self.newest.reset(count).split_at_mut(1 << short_log);
        let short = Table { rows: rows.0, newest: newest.0, shift: 56 - short_log };
        let long = Table { rows: rows.1, newest: newest.1, shift: 56 - long_log };
        Finder { block, search, short, long, next: 0 }
    }
}

/// Each row is a ring of places, each above a low byte of further hash bits.
struct Table<'a, const BYTES: u32> {
    rows: &'a mut [[u32; 16]],
    /// Where in each ring the newest place is, modulo 16. Older ones follow it.
    newest: &'a mut [u8],
    shift: u32,
}

impl<const BYTES: u32> Table<'_, BYTES> {
    #[inline(always)]
    fn locate(&self, word: u64) -> (usize, u8) {
        let hash = hash::<BYTES>(word) >> self.shift;
        (hash as usize >> 8, hash as u8)
    }

    #[inline(always)]
    fn insert(&mut self, block: &[u8], places: Range<usize>) {
        let words = block[places.start..places.end + AHEAD + 7].windows(AHEAD + 8);
        for (at, words) in places.zip(words) {
            prefetch(self.rows.as_ptr().wrapping_add(self.locate(word(words, AHEAD)).0));
            let (row, tag) = self.locate(word(words, 0));
            let slot = self.newest[row].wrapping_sub(1);
            self.newest[row] = slot;
            self.rows[row][usize::from(slot % 16)] = (at as u32) << 8 | u32::from(tag);
        }
    }

    /// Up to `depth` earlier places that may hold `word`, nearest first.
    #[inline(always)]
    fn candidates(&self, word: u64, depth: usize) -> impl Iterator<Item = usize> {
        let (row, tag) = self.locate(word);
        let (row, newest) = (&self.rows[row], u32::from(self.newest[row]));
        let mut mask = tagged(row, tag).rotate_right(newest);
        (0..depth).map_while(move |_| {
            let slot = (NonZero::new(mask)?.trailing_zeros() + newest) % 16;
            mask &= mask - 1;
            Some(row[slot as usize] as usize >> 8)
        })
    }
}

pub struct Finder<'a> {
    pub block: &'a [u8],
    pub search: Search,
    short: Table<'a, 4>,
    long: Table<'a, 8>,
    /// The first place that the tables do not know yet.
    next: usize,
}

impl Finder<'_> {
    /// Places from here on cannot be searched.
    pub fn limit(&self) -> usize {
        self.block.len().saturating_sub(MARGIN)
    }

    /// Remembers the places up to `last`, passes over the rest before `next`, and returns `next`.
    #[inline(always)]
    pub fn skip(&mut self, last: usize, next: usize) -> usize {
        if next > last + 1 {
            self.remember(last + 1);
            self.next = next;
        }
        next
    }

    /// Gives `offer` ever longer matches at `at`, all longer than `length`, which is at least 3.
    /// `at` must be above 0 and grow from call to call.
    #[inline(always)]
    pub fn find(&mut self, at: usize, mut length: usize, mut offer: impl FnMut(Match)) {
        // Of a long match, only both ends are remembered.
        let edge = self.search.enough / 4;
        if at - self.next > 2 * edge {
            self.remember(self.next + edge);
            self.next = at - edge;
        }
        self.remember(at);
        let (block, here) = (self.block, word(self.block, at));
        for earlier in self.short.candidates(here, self.search.short_depth) {
            // From 8 bytes on, the other table knows all that this one does.
            if length >= 7 {
                break;
            }
            if let Some(found) = longer(block, at, earlier, length) {
                length = found.length;
                offer(found);
            }
        }
        for earlier in self.long.candidates(here, self.search.long_depth) {
            if length >= self.search.enough {
                break;
            }
            if let Some(found) = longer(block, at, earlier, length) {
                length = found.length;
                offer(found);
            }
        }
    }

    #[inline(always)]
    fn remember(&mut self, end: usize) {
        self.short.insert(self.block, self.next..end);
        self.long.insert(self.block, self.next..end);
        self.next = end;
    }
}

/// The match of `at` with `earlier`, if it is longer than `length`.
#[inline(always)]
fn longer(block: &[u8], at: usize, earlier: usize, length: usize) -> Option<Match> {
    // Most candidates fail in the four bytes up to one past that length.
    let tail =
        |start: usize| block.get(start + length - 3..start + length + 1).and_then(<[u8]>::first_chunk::<4>);
    if tail(earlier) != tail(at) {
        return None;
    }
    Some(Match { length: common_length(block, at, at - earlier), distance: at - earlier })
        .filter(|found| found.length > length)
}
