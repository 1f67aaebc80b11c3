//! The finder of the high levels: tables with ever longer keys, which together give the nearest
//! match of about every length.

use super::optimal::Search;
use super::rows::{Backlog, Store, Table, longer};
use crate::kernel::matches::search::prefetch;
use crate::kernel::matches::window::{Match, common_length, word};

pub const RUNGS: usize = 5;

/// Runs `$work` for each rung, with its number and the length of its key as constants.
macro_rules! each_rung {
    (|$rung:ident, $key:ident| $work:expr) => {
        each_rung!($rung, $key, $work, (0, 4), (1, 6), (2, 9), (3, 16), (4, 32))
    };
    ($rung:ident, $key:ident, $work:expr, $(($number:expr, $bytes:expr)),*) => {{
        $({
            const $rung: usize = $number;
            const $key: usize = $bytes;
            $work;
        })*
    }};
}

pub struct Ladder<'a> {
    block: &'a [u8],
    pub search: Search,
    /// The table for matches of three bytes.
    shortest: Table<'a>,
    tables: [Table<'a>; RUNGS],
    backlog: Backlog,
    candidates: [u32; 128],
    count: usize,
}

impl<'a> Ladder<'a> {
    pub fn new(search: Search, store: &'a mut Store, block: &'a [u8]) -> Self {
        let logs = std::array::from_fn::<_, { RUNGS + 1 }, _>(|k| {
            k.checked_sub(1).map_or(12, |k| search.rows_logs[k])
        });
        let [shortest, tables @ ..] = store.tables(logs, block.len());
        let backlog = Backlog { next: 0, edge: search.enough / 2 };
        Self { block, search, shortest, tables, backlog, candidates: [0; _], count: 0 }
    }

    #[inline(always)]
    fn remember(&mut self, end: usize) {
        let Self { block, search, shortest, tables, .. } = self;
        self.backlog.settle(
            end,
            #[inline(always)]
            |places| {
                shortest.insert::<3>(block, places.clone());
                each_rung!(|RUNG, KEY| if search.depths[RUNG] > 0 {
                    tables[RUNG].insert::<KEY>(block, places.clone())
                });
            },
        );
    }

    /// Remembers the places before `end`, and passes over those from there to `next`.
    #[inline(always)]
    pub fn skip(&mut self, end: usize, next: usize) {
        self.remember(end);
        self.backlog.next = next;
    }

    /// Looks up the candidates for `at`, and starts to fetch them. `at` must be above 0 and grow from call to call.
    #[inline(always)]
    pub fn gather(&mut self, at: usize) {
        self.remember(at);
        let (block, mut count) = (self.block, 0);
        let mut note = |earlier: usize| {
            prefetch(block.as_ptr().wrapping_add(earlier));
            self.candidates[count % 128] = earlier as u32;
            count += 1;
        };
        self.shortest.candidates::<3>(block, at, 1, &mut note);
        each_rung!(|RUNG, KEY| if self.search.depths[RUNG] > 0 {
            self.tables[RUNG].candidates::<KEY>(block, at, self.search.depths[RUNG], &mut note)
        });
        self.count = count;
    }

    /// Gives `offer` ever longer matches among the candidates, all longer than `length`, which is at least 2.
    #[inline(always)]
    pub fn offer(&self, at: usize, mut length: usize, mut offer: impl FnMut(Match)) {
        let block = self.block;
        for earlier in self.candidates[..self.count].iter().map(|&earlier| earlier as usize) {
            let found = if length >= 3 {
                longer(block, at, earlier, length)
            } else {
                ((word(block, at) ^ word(block, earlier)) & 0xFF_FFFF == 0)
                    .then(|| Match { length: common_length(block, at, at - earlier), distance: at - earlier })
                    .filter(|found| found.length > length)
            };
            if let Some(found) = found {
                length = found.length;
                offer(found);
                if length >= self.search.enough {
                    return;
                }
            }
        }
    }
}
