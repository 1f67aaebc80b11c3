//! The parser of the middle levels: it takes the match that saves most, unless waiting a byte saves more.

use super::Output;
use super::rows::{Backlog, Store, Table, longer};
use crate::kernel::matches::window::{Match, common_before, common_length, stride, word};

/// See [`stride`].
const PATIENCE: u32 = 8;
const SHORT_KEY: usize = 4;
const LONG_KEY: usize = 8;

/// How hard to look.
#[derive(Debug, Clone, Copy)]
pub struct Search {
    /// For the table of short keys and that of long ones: how many candidates to try, and the size.
    pub depths: [usize; 2],
    pub rows_logs: [u32; 2],
    /// A match of this length is taken without further thought.
    pub enough: usize,
}

struct Finder<'a> {
    search: Search,
    short: Table<'a>,
    long: Table<'a>,
    backlog: Backlog,
    /// What a literal costs, and a byte of a match is worth, in quarters of a bit.
    literal: i32,
    worth: i32,
    toll: i32,
}

pub fn parse(search: Search, store: &mut Store, mut out: Output) {
    let block = out.block;
    let [short, long] = store.tables(search.rows_logs, block.len());
    let backlog = Backlog { next: 0, edge: 16 };
    let mut finder = Finder { search, short, long, backlog, literal: 0, worth: 14, toll: 30 };
    let wait = 8;
    out.kernel.run(
        #[inline(always)]
        || {
            let mut at = 1;
            while at + 3 <= block.len() {
                finder.literal = (4.0 * out.speller.literals.bits_each) as i32;
                let (mut found, mut saving) = finder.best(&out, at, 3);
                if found.length == 0 {
                    let next = stride(block, at, at - out.covered, PATIENCE);
                    if next > at + 1 {
                        finder.remember(block, at + 1);
                        finder.backlog.next = next;
                    }
                    at = next;
                    continue;
                }
                while found.length < search.enough
                    && let later = finder.best(&out, at + 1, (found.length - 1).max(3))
                    && later.1 > saving + wait
                {
                    (at, (found, saving)) = (at + 1, later);
                }
                let before = common_before(block, at, found.distance, out.covered);
                out.push(at - before, Match { length: found.length + before, ..found });
                at += found.length;
            }
        },
    );
    out.finish();
}

impl Finder<'_> {
    #[inline(always)]
    fn remember(&mut self, block: &[u8], end: usize) {
        self.backlog.settle(
            end,
            #[inline(always)]
            |places| {
                self.short.insert::<SHORT_KEY>(block, places.clone());
                self.long.insert::<LONG_KEY>(block, places);
            },
        );
    }

    /// The match at `at` that saves most, and how much. One at a new distance must be longer than `longest`.
    #[inline(always)]
    fn best(&mut self, out: &Output, at: usize, mut longest: usize) -> (Match, i32) {
        let block = out.block;
        self.remember(block, at);
        let (mut best, mut most) = (Match::default(), i32::MIN);
        let mut offer = |found: Match, price: i32| {
            let length = found.length.min(1 << 16) as i32;
            let saving = length * self.worth - price;
            if saving > most && length * self.literal > price {
                (best, most) = (found, saving);
            }
        };
        let here = word(block, at);
        for (&distance, price) in out.history.iter().zip([self.toll - 4, self.toll + 4, self.toll + 8]) {
            let distance = distance as usize;
            if (here ^ word(block, at - distance)) & 0xFF_FFFF == 0
                && let length @ 3.. = common_length(block, at, distance)
            {
                longest = longest.max(length);
                offer(Match { length, distance }, price);
            }
        }
        let mut visit = |earlier: usize, longest: &mut usize| {
            if let Some(found) = longer(block, at, earlier, *longest) {
                *longest = found.length;
                offer(found, self.toll + 4 * found.distance.ilog2() as i32);
            }
        };
        self.long.candidates::<LONG_KEY>(
            block,
            at,
            self.search.depths[1],
            #[inline(always)]
            |earlier| visit(earlier, &mut longest),
        );
        // From there on, the other table knows all that this one does.
        if longest < LONG_KEY - 1 {
            self.short.candidates::<SHORT_KEY>(
                block,
                at,
                self.search.depths[0],
                #[inline(always)]
                |earlier| visit(earlier, &mut longest),
            );
        }
        (best, most)
    }
}
