//! The finder of the high levels: hash tables with ever longer keys, which together give the nearest
//! match of about every length.
//!
//! A row remembers 8 places, so no input can make a search longer. Places go through the tables a
//! batch at a time, which lets the cache fetch many rows at once. A place goes on to a table with a long
//! key only if the one below has seen its key before, since otherwise that one will do to find it.

use crate::kernel::matches::search::tagged_eight;
use crate::kernel::matches::window::{Match, common_length, hash, word};
use crate::kernel::prefetch_item;
use crate::system::pages::Pages;

pub const TABLES: usize = 8;
const KEYS: [usize; TABLES] = [3, 4, 6, 9, 14, 24, 48, 96];
/// Every place is in the tables up to this one.
const LAST_COMPLETE: usize = 3;
const BATCH: usize = 64;

/// Places, newest first, each above a low byte of further hash bits.
type Row = [u32; 8];

/// The size of each table in rows, as a power of two, and how many of a row's candidates are tried.
pub type TableSettings = [(u32, u32); TABLES];

pub struct Finder<'a> {
    block: &'a [u8],
    /// Each table, and for each set of a row's candidates the ones that are tried.
    tables: [(&'a mut [Row], [u8; 256]); TABLES],
    /// For each place of the batch: its rows as they were, and a bit for each entry that is a candidate.
    rows: Vec<[Row; TABLES]>,
    masks: [[u8; TABLES]; BATCH],
    /// Where the batch starts, and the first place that the tables do not know.
    first: usize,
    next: usize,
    /// Of a long match, only this many places at either end are remembered.
    edge: usize,
    /// Whether the parser is striding, and has no use for a whole batch.
    striding: bool,
}

impl<'a> Finder<'a> {
    pub fn new(settings: TableSettings, edge: usize, store: &'a mut Pages<u32>, block: &'a [u8]) -> Self {
        let sizes = settings.map(|(log, _)| 1 << log.min((block.len() / 4).max(2).ilog2()));
        let mut rows = store.reset(8 * sizes.iter().sum::<usize>()).as_chunks_mut().0;
        let tables = std::array::from_fn(|number| {
            let nearest = |mask: usize| {
                mask ^ (0..settings[number].1).fold(mask, |rest, _| rest & rest.wrapping_sub(1))
            };
            (
                rows.split_off_mut(..sizes[number]).expect("counted above"),
                std::array::from_fn(|mask| nearest(mask) as u8),
            )
        });
        let rows = vec![Default::default(); BATCH];
        Self { block, tables, rows, masks: [[0; _]; _], first: 0, next: 0, edge, striding: false }
    }

    /// Passes over the places before `next`.
    pub fn skip(&mut self, next: usize) {
        self.next = self.next.max(next);
        self.striding = true;
    }

    /// Puts the next places through the tables.
    #[inline(always)]
    fn insert_batch(&mut self) {
        let (block, first) = (self.block, self.next);
        let wanted = if self.striding { 1 } else { BATCH };
        self.striding = false;
        let mut count = wanted.min(block.len() - first);
        (self.first, self.next) = (first, first + count);
        self.masks[..count].fill([0; _]);
        let rows: &mut [_; BATCH] = (&mut self.rows[..]).try_into().expect("made so");
        // The places that go on to the next table, each with the hash of its key.
        let mut pending: [(usize, u64); BATCH] = std::array::from_fn(|k| (k, 0));
        for (number, (table, tried)) in self.tables.iter_mut().enumerate() {
            let (key, shift) = (KEYS[number], 64 - table.len().ilog2());
            for (k, mixed) in &mut pending[..count] {
                if key <= 8 {
                    *mixed = hash(word(block, first + *k), key);
                } else {
                    for start in (KEYS[number - 1]..key).step_by(8) {
                        *mixed =
                            hash(mixed.rotate_left(29) ^ word(block, first + *k + start.min(key - 8)), 8);
                    }
                }
                prefetch_item(table, (*mixed >> shift) as usize);
            }
            let mut left = 0;
            for slot in 0..count {
                let (k, mixed) = pending[slot % BATCH];
                let (row, tag) = (&mut table[(mixed >> shift) as usize], (mixed >> (shift - 8)) as u8);
                let (old, mask) = (*row, tagged_eight(row, tag));
                row[1..].copy_from_slice(&old[..7]);
                row[0] = ((first + k) as u32) << 8 | u32::from(tag);
                (rows[k % BATCH][number], self.masks[k % BATCH][number]) = (old, tried[usize::from(mask)]);
                pending[left % BATCH] = (k, mixed);
                left += usize::from((number < LAST_COMPLETE) | (mask != 0));
            }
            count = left;
        }
    }

    /// Makes ready to give the [`matches`](Self::matches) at `at`, which is in the block and grows from call to call.
    #[inline(always)]
    pub fn reach(&mut self, at: usize) {
        let start = self.next;
        while self.next <= at {
            if self.next - start >= self.edge {
                self.next = self.next.max(at.saturating_sub(self.edge));
            }
            self.insert_batch();
        }
        // The far candidates of a place just ahead. Most others are near, or were met a byte earlier.
        if let Some(rows) = self.rows.get(at + 2 - self.first) {
            let masks = self.masks[(at + 2 - self.first) % BATCH];
            let mut mask = u64::from_le_bytes(masks) & 0xFF_FFFF_0000;
            for _ in 0..8 {
                let entry = rows.as_flattened()[mask.trailing_zeros() as usize % 64];
                prefetch_item(self.block, if mask == 0 { at } else { entry as usize >> 8 });
                mask &= mask.wrapping_sub(1);
            }
        }
    }

    /// Gives `offer` ever longer matches at `at`, all longer than `length`, which is at least 2, until it has enough.
    #[inline(always)]
    pub fn matches(&self, at: usize, mut length: usize, mut offer: impl FnMut(Match) -> bool) {
        // A table whose candidates are all in the next one too, if they are longer than that, has nothing to add.
        let useful = |length: usize| {
            !0_u64 << (8 * KEYS[1..=LAST_COMPLETE].iter().filter(|&&key| key <= length + 1).count())
        };
        let (block, entries) = (self.block, self.rows[at - self.first].as_flattened());
        let mut mask = u64::from_le_bytes(self.masks[(at - self.first) % BATCH]) & useful(length);
        // Most candidates fail in the last few bytes up to one past the best length.
        let tail = |start: usize, length: usize| {
            (word(block, start + length.saturating_sub(3)) as u32) << (8 * 3_usize.saturating_sub(length))
        };
        let mut wanted = tail(at, length);
        while mask != 0 {
            let earlier = entries[mask.trailing_zeros() as usize] as usize >> 8;
            mask &= mask - 1;
            if tail(earlier, length) == wanted
                && let found = common_length(block, at, at - earlier)
                && found > length
            {
                if offer(Match { length: found, distance: at - earlier }) {
                    return;
                }
                length = found;
                wanted = tail(at, length);
                mask &= useful(length);
            }
        }
    }
}
