//! The match finder of the higher levels: hash tables whose rows remember 16 places each.
//!
//! A row is one cache line, so all its candidates can be fetched at once, where a chain would
//! fetch them in turn. A table keyed by 4 bytes finds the near, short matches. One keyed by 8 bytes
//! reaches further back, since its rows fill more slowly.

use super::window::{MARGIN, Match, common_length, hash, word};
use crate::kernel::pages::Pages;
use crate::kernel::search::{prefetch, tagged};

const SHORT_ROWS_LOG: u32 = 14;
/// How many bytes ahead rows are fetched.
const AHEAD: usize = 8;
/// Of a match longer than twice this, only both ends are remembered.
const EDGE: usize = 96;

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
pub struct Tables(Pages<u32>);

impl Tables {
    pub fn finder<'a>(&'a mut self, search: Search, block: &'a [u8]) -> Finder<'a> {
        let useful_log = (block.len() / 4).max(2).ilog2();
        let [short_log, long_log] = [SHORT_ROWS_LOG, search.long_rows_log].map(|log| log.min(useful_log));
        let rows = self.0.reset((16 << short_log) + (16 << long_log)).as_chunks_mut().0;
        let (short, long) = rows.split_at_mut(1 << short_log);
        let (short, long) =
            (Table { rows: short, shift: 56 - short_log }, Table { rows: long, shift: 56 - long_log });
        Finder { block, search, short, long, next: 0 }
    }
}

/// Each row holds places, newest first, above a low byte of further hash bits.
struct Table<'a, const BYTES: u32> {
    rows: &'a mut [[u32; 16]],
    shift: u32,
}

impl<const BYTES: u32> Table<'_, BYTES> {
    #[inline(always)]
    fn locate(&self, word: u64) -> (usize, u8) {
        let hash = hash::<BYTES>(word) >> self.shift;
        (hash as usize >> 8, hash as u8)
    }

    #[inline(always)]
    fn insert(&mut self, block: &[u8], at: usize) {
        prefetch(&self.rows[self.locate(word(block, at + AHEAD)).0]);
        let (row, tag) = self.locate(word(block, at));
        let row = &mut self.rows[row];
        row.copy_within(..15, 1);
        row[0] = (at as u32) << 8 | u32::from(tag);
    }

    /// Up to `depth` earlier places that may hold `word`, nearest first.
    #[inline(always)]
    fn candidates(&self, word: u64, depth: usize) -> impl Iterator<Item = usize> {
        let (row, tag) = self.locate(word);
        let row = &self.rows[row];
        let mut mask = tagged(row, tag);
        (0..depth).map_while(move |_| {
            let entry = row.get(mask.trailing_zeros() as usize)?;
            mask &= mask - 1;
            Some(*entry as usize >> 8)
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

    /// Passes over the places before `at` without remembering them.
    pub fn skip_to(&mut self, at: usize) {
        self.next = self.next.max(at);
    }

    /// Gives `offer` ever longer matches at `at`, all longer than `length`, which is at least 3.
    /// `at` must be above 0 and grow from call to call.
    #[inline(always)]
    pub fn find(&mut self, at: usize, mut length: usize, mut offer: impl FnMut(Match)) {
        if at - self.next > 2 * EDGE {
            self.remember(self.next + EDGE);
            self.next = at - EDGE;
        }
        self.remember(at);
        let (block, here) = (self.block, word(self.block, at));
        let mut weigh = |earlier: usize, length: &mut usize| {
            // Only a match that agrees in the four bytes up to one past the best can beat it.
            let tail = |start: usize| {
                block.get(start + *length - 3..start + *length + 1).and_then(<[u8]>::first_chunk::<4>)
            };
            if tail(earlier) == tail(at) {
                let found = Match { length: common_length(block, at, at - earlier), distance: at - earlier };
                if found.length > *length {
                    *length = found.length;
                    offer(found);
                }
            }
        };
        for earlier in self.short.candidates(here, self.search.short_depth) {
            // From 8 bytes on, the other table knows all that this one does.
            if length >= 7 {
                break;
            }
            weigh(earlier, &mut length);
        }
        for earlier in self.long.candidates(here, self.search.long_depth) {
            if length >= self.search.enough {
                break;
            }
            weigh(earlier, &mut length);
        }
    }

    #[inline(always)]
    fn remember(&mut self, end: usize) {
        for at in self.next..end {
            self.short.insert(self.block, at);
            self.long.insert(self.block, at);
        }
        self.next = end;
    }
}
