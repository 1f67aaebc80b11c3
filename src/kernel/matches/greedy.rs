//! The parser of the fast levels: one look in a hash table or two, and the first match is taken.

use super::search::common_prefix;
use super::window::{common_length, hash, stride};
use super::{BATCH, MAX_WINDOW, Sequence};
use crate::kernel::{Kernel, prefetch};
use crate::system::pages::Pages;

/// This many bytes at the end are not searched, so that the search can read ahead unchecked.
const MARGIN: usize = 40;

/// Where each hash was seen last.
#[derive(Default)]
pub struct Heads(Pages<u32>);

impl Heads {
    /// Cuts `block` into sequences, and gives them to `take` in whole batches and then the rest.
    /// It says what a literal costs, in quarters of a bit.
    /// The tables have up to 2^`logs` entries. The second is for long matches, and there is none if its log is 0.
    pub fn parse(
        &mut self,
        kernel: Kernel,
        logs: [u32; 2],
        block: &[u8],
        take: &mut dyn FnMut(&[Sequence]) -> i32,
    ) {
        assert!(block.len() <= MAX_WINDOW);
        let [short_log, long_log] = logs.map(|log| log.min(block.len().max(256).ilog2()));
        let (short, long) = self.0.reset((1 << short_log) + (1 << long_log)).split_at_mut(1 << short_log);
        let (short, long) = (HashTable::new(short), HashTable::new(long));
        if long_log > 0 {
            kernel.run(
                #[inline(always)]
                || search::<true>(short, long, block, take),
            );
        } else {
            kernel.run(
                #[inline(always)]
                || search::<false>(short, long, block, take),
            );
        }
    }
}

/// A table of the last place of each hash. The low byte of an entry holds more bits of the hash,
/// which rules out most false candidates without fetching them.
struct HashTable<'a> {
    entries: &'a mut [u32],
    shift: u32,
}

impl<'a> HashTable<'a> {
    fn new(entries: &'a mut [u32]) -> Self {
        Self { shift: 56 - entries.len().ilog2(), entries }
    }

    /// Notes that `hash` is at `at`. Returns how far back it was seen last, or a number that is out of range.
    #[inline(always)]
    fn swap(&mut self, hash: u64, at: usize) -> usize {
        let hash = (hash >> self.shift) as usize;
        let entry = (at << 8 | hash & 0xFF) as u32;
        // SAFETY: `shift` leaves as many bits above the low byte as the table's length has below its top one.
        let slot = unsafe { self.entries.get_unchecked_mut(hash >> 8) };
        entry.wrapping_sub(std::mem::replace(slot, entry)).rotate_right(8) as usize
    }

    #[inline(always)]
    fn prefetch(&self, hash: u64) {
        prefetch(self.entries.as_ptr().wrapping_add((hash >> self.shift) as usize >> 8));
    }
}

#[inline(always)]
fn search<const DOUBLE: bool>(
    mut short: HashTable,
    mut long: HashTable,
    block: &[u8],
    take: &mut dyn FnMut(&[Sequence]) -> i32,
) {
    let (key, patience) = if DOUBLE { (5, 8) } else { (7, 5) };
    let limit = block.len().saturating_sub(MARGIN);
    let bytes = |at: usize| {
        debug_assert!(at + 32 <= block.len());
        // SAFETY: no place below is more than 8 past one that is less than `limit`, and a distance is
        // taken from a place only after `within` has passed it for that place or an earlier one.
        unsafe { &*block.as_ptr().add(at).cast::<[u8; 32]>() }
    };
    let word = |at: usize| u64::from_le_bytes(bytes(at).as_chunks().0[0]);
    let within = |distance: usize, at: usize| distance.wrapping_sub(1) < at;
    let measure = |at: usize, distance: usize| common_prefix(bytes(at), bytes(at - distance));

    let (mut batch, mut count) = ([Sequence::default(); BATCH], 0_u8);
    let (mut at, mut covered, mut recent, mut literal) = (1, 0, 1, take(&[]));
    while at < limit {
        let here = word(at);
        let by_long = if DOUBLE { long.swap(hash(here, 8), at) } else { 0 };
        let by_short = short.swap(hash(here, key), at);
        let (mut distance, mut length);
        if word(at + 1 - recent) as u32 == (here >> 8) as u32 {
            (at, distance) = (at + 1, recent);
            length = measure(at, distance);
        } else {
            distance = std::hint::select_unpredictable(within(by_long, at), by_long, by_short);
            if !within(distance, at) {
                at = stride(block, at, at - covered, patience);
                continue;
            }
            length = measure(at, distance);
            if (length < 4) | (length as i32 * literal < 24 + 4 * distance.ilog2() as i32) {
                at += 1;
                continue;
            }
            if DOUBLE {
                // A match often hides a longer one that starts a byte later.
                let later = long.swap(hash(word(at + 1), 8), at + 1);
                let later = std::hint::select_unpredictable(within(later, at), later, distance);
                let later_length = measure(at + 1, later);
                let better = later_length > length;
                at += usize::from(better);
                (distance, length) =
                    std::hint::select_unpredictable(better, (later, later_length), (distance, length));
            }
        }
        if length == 32 {
            length += common_length(block, at + 32, distance);
        }
        let (inside, end) = (at + 2, at + length);
        let mut start = at;
        if at - distance >= 8 {
            let equal = (word(at - 8) ^ word(at - 8 - distance)).leading_zeros() as usize / 8;
            start -= equal.min(at - covered);
            if at - start == 8 {
                start -= super::window::common_before(block, start, distance, covered);
            }
        }
        batch[usize::from(count)] = Sequence {
            run: (start - covered) as u32,
            length: (end - start) as u32,
            distance: distance as u32,
        };
        count = count.wrapping_add(1);
        if count == 0 {
            literal = take(&batch);
        }
        (at, covered, recent) = (end, end, distance);
        if at < limit {
            if DOUBLE {
                long.prefetch(hash(word(end + 1), 8));
                long.swap(hash(word(inside), 8), inside);
                long.swap(hash(word(end - 2), 8), end - 2);
                short.swap(hash(word(inside), key), inside);
                short.swap(hash(word(end - 1), key), end - 1);
            } else {
                short.swap(hash(word(end - 2), key), end - 2);
            }
        }
    }
    take(&batch[..count.into()]);
}
