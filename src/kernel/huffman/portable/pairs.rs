//! Encoding two symbols a look-up, from a table of the joined codewords of every pair.
//!
//! Two rows are zipped into one row of indices, and a store takes eight symbols. That pays for text:
//! the pairs that it uses stay in the L1 cache, and eight of its codewords nearly always fit.

use crate::kernel::huffman::pen::Pen;
use crate::kernel::huffman::{LANES, ROWS, Round};

/// In rows. All lanes pass over a tile while it is in the L1 cache.
pub const TILE: usize = 120;
const PAIRS_A_STORE: usize = 4;
/// The table pays from this many rounds on, up to this many symbols, and up to this mean length in bits.
const ROUNDS_FROM: usize = 200;
const MOST_SYMBOLS: usize = 144;
const LONGEST_MEAN: f32 = 5.3;
/// Each row of the table is turned by this many places more than the one before, so that the same
/// second symbols do not all meet in a few sets of the cache.
const TURN: usize = 16;

/// Entries for a [`Pen`], of at most two codewords each. Those of absent symbols are left over.
pub struct PairTable<'a>(&'a [u64; 1 << 16]);

impl<'a> PairTable<'a> {
    /// The table for the single `entries`, in `room`, if it is worth making for this many rounds.
    #[inline(always)]
    pub fn new(entries: &[u64; 256], rounds: usize, room: &'a mut Vec<u64>) -> Option<Self> {
        let lens = entries.iter().map(|&entry| entry as u32).filter(|&len| len > 0);
        let mean = || lens.clone().map(|len| len << (16 - len)).sum::<u32>() as f32 / 65_536.0;
        if rounds < ROUNDS_FROM || lens.clone().count() > MOST_SYMBOLS || mean() > LONGEST_MEAN {
            return None;
        }
        if room.is_empty() {
            *room = vec![0; 1 << 16];
        }
        let seconds = entries.as_chunks::<TURN>().0;
        let used: Vec<usize> = (0..seconds.len()).filter(|&k| seconds[k] != [0; TURN]).collect();
        for (first, row) in room.as_chunks_mut::<256>().0.iter_mut().enumerate() {
            let (head, len) = (entries[first], entries[first] as u32);
            for &k in if len == 0 { &[] } else { &used[..] } {
                row.as_chunks_mut().0[(k + first) % seconds.len()] =
                    seconds[k].map(|second| head + ((second >> 32 << 32) >> len) + u64::from(second as u32));
            }
        }
        room.first_chunk().map(Self)
    }

    /// # Safety
    /// Each pen must have room for [`TILE`] codewords and eight bytes more.
    #[inline(always)]
    pub unsafe fn write(&self, tile: &[Round; TILE / ROWS], pens: &mut [Pen; LANES]) {
        let mut indices = [[0; LANES]; TILE / 2];
        for (indices, [first, second]) in indices.iter_mut().zip(tile.as_flattened().as_chunks().0) {
            for (index, (&first, &second)) in indices.iter_mut().zip(first.iter().zip(second)) {
                *index = u16::from_le_bytes([second.wrapping_add(first.wrapping_mul(TURN as u8)), first]);
            }
        }
        for (lane, saved) in pens.iter_mut().enumerate() {
            let (mut pen, entry) = (*saved, |row: &[u16; LANES]| self.0[usize::from(row[lane])]);
            for group in indices.as_chunks::<PAIRS_A_STORE>().0 {
                // SAFETY: the caller vouches for the room, and no entry has more than two codewords.
                unsafe {
                    if !pen.try_write(group.iter().map(entry)) {
                        // Hidden, so that the usual path does not keep its entries for this one.
                        for half in std::hint::black_box(group).as_chunks::<2>().0 {
                            pen.write(half.iter().map(entry));
                        }
                    }
                }
            }
            *saved = pen;
        }
    }
}
