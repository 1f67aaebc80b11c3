//! Numbering the different values of a column in the order in which they appear.

use std::hash::BuildHasher;

use foldhash::fast::{FixedState, RandomState};

use super::super::cell::{Cell, Text, start_and_len};
use crate::kernel::records::scan::padded;
use crate::kernel::{Kernel, prefetch_item};

/// After this many values, and at each doubling, a column that hardly repeats is given up.
const FIRST_CHECK: usize = 2048;
/// The table has at least this many places for each entry.
const SPARSENESS: usize = 4;
const AHEAD: usize = 12;
const MAX_ENTRIES: usize = 1 << 18;
/// Marks the fingerprint of a value that is too long to be its own.
const HASHED: u64 = 1 << 63;

#[derive(Default)]
pub struct Interner {
    /// Open addressing: one more than the number of an entry, or 0.
    table: Vec<u32>,
    /// For each entry, its bytes and its length, or else its hash.
    fingerprints: Vec<u64>,
    /// No input can be made to collide under a random seed, and the numbers do not depend on it.
    hasher: RandomState,
}

impl Interner {
    /// Fills `ids` with the number of each value and returns the different ones, unless nearly all differ.
    pub fn intern(
        &mut self,
        kernel: Kernel,
        text: Text,
        cells: &[Cell],
        ids: &mut [u32],
    ) -> Option<Vec<Cell>> {
        let (seed, mut entries) = (self.hasher.hash_one(0_u8) | 1, Vec::new());
        self.fingerprints.clear();
        self.resize((8 * cells.len()).next_power_of_two().min(4096), seed);
        let mut done = 0;
        while done < cells.len() {
            let end = (2 * done).max(FIRST_CHECK).min(cells.len());
            while done < end {
                let (cells, ids) = (&cells[done..], &mut ids[done..end]);
                done += kernel.run(
                    #[inline(always)]
                    || self.number(text, seed, cells, ids, &mut entries),
                );
                if entries.len() > MAX_ENTRIES {
                    return None;
                }
                if SPARSENESS * entries.len() > self.table.len() {
                    self.resize(4 * self.table.len(), seed);
                }
            }
            // A large vocabulary shows few repeats at first, and more with each doubling.
            let least_repeats =
                if done == cells.len() { done / 8 } else { (done / 8).min(done * done / cells.len() / 4) };
            if done - entries.len() <= least_repeats {
                return None;
            }
        }
        Some(entries)
    }

    /// Fills `ids` until the table needs to grow, and returns how many that was.
    #[inline(always)]
    fn number(
        &mut self,
        text: Text,
        seed: u64,
        cells: &[Cell],
        ids: &mut [u32],
        entries: &mut Vec<Cell>,
    ) -> usize {
        let (table, fingerprints) = (&mut self.table[..], &mut self.fingerprints);
        let (shift, count) = (64 - table.len().ilog2(), ids.len());
        for (done, (&cell, id)) in cells.iter().zip(ids).enumerate() {
            // A column's values lie a row apart, each in another cache line.
            cells.get(done + AHEAD).inspect(|&&ahead| prefetch_item(text.bytes, start_and_len(ahead).0));
            let (start, len) = start_and_len(cell);
            let fingerprint = if len < 8 {
                u64::from_le_bytes(padded(text.bytes, start)) & !(u64::MAX << (8 * len)) | (len as u64) << 56
            } else {
                hash(text.of(cell), seed) | HASHED
            };
            let mut place = spread(fingerprint, seed, shift);
            loop {
                let Some(known) = table[place].checked_sub(1) else {
                    *id = entries.len() as u32;
                    table[place] = *id + 1;
                    entries.push(cell);
                    fingerprints.push(fingerprint);
                    if SPARSENESS * entries.len() > table.len() {
                        return done + 1;
                    }
                    break;
                };
                if fingerprints[known as usize] == fingerprint
                    && (len < 8 || same(text.of(entries[known as usize]), text.of(cell)))
                {
                    *id = known;
                    break;
                }
                place = (place + 1) & (table.len() - 1);
            }
        }
        count
    }

    fn resize(&mut self, len: usize, seed: u64) {
        self.table.clear();
        self.table.resize(len, 0);
        for (id, &fingerprint) in (1..).zip(&self.fingerprints) {
            let mut place = spread(fingerprint, seed, 64 - len.ilog2());
            while self.table[place] != 0 {
                place = (place + 1) & (len - 1);
            }
            self.table[place] = id;
        }
    }
}

#[inline(always)]
fn fold(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

#[inline(always)]
fn spread(fingerprint: u64, seed: u64, shift: u32) -> usize {
    (fold(fingerprint, seed).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> shift) as usize
}

/// Words that cover a value of 8 to 24 bytes.
#[inline(always)]
fn words(value: &[u8]) -> Option<[u64; 3]> {
    let last = value.len().checked_sub(8).filter(|&last| last <= 16)?;
    let word = |at: usize| u64::from_le_bytes(value[at..at + 8].try_into().expect("eight bytes"));
    Some([word(0), word(last / 2), word(last)])
}

#[inline(always)]
fn hash(value: &[u8], seed: u64) -> u64 {
    match words(value) {
        Some([a, b, c]) => {
            fold(fold(a ^ seed, b ^ seed.rotate_left(21)) ^ c, seed).wrapping_add(value.len() as u64)
        }
        None => FixedState::with_seed(seed).hash_one(value),
    }
}

#[inline(always)]
fn same(a: &[u8], b: &[u8]) -> bool {
    match (words(a), words(b)) {
        (Some(x), Some(y)) => (x[0] ^ y[0]) | (x[1] ^ y[1]) | (x[2] ^ y[2]) == 0 && a.len() == b.len(),
        _ => a == b,
    }
}
