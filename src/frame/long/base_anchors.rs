//! The table that says where a base has each of its anchors.

use std::ops::Range;

use super::compare::{GEAR, mix, slot};
use crate::error::Result;
use crate::source::Contents;
use crate::system::pages::Pages;

/// The rolling hash shifts by two bits a byte, so it depends on this many.
pub const HASHED: usize = 32;
/// One place in two to this power is an anchor: as dense as this if the table stays small, and never
/// sparser, which keeps the table at 1/64 of a large base.
const RATES: Range<u32> = 5..9;
const SMALL_TABLE: u64 = 16 << 20;

pub fn roll(hash: u64, byte: &u8) -> u64 {
    (hash << (64 / HASHED)).wrapping_add(GEAR[usize::from(*byte)])
}

/// How the table of a base is laid out. An entry has an anchor's position, and above it bits of its hash.
#[derive(Clone, Copy)]
pub struct Anchors {
    /// The hashes of anchors are below this.
    threshold: u64,
    slots: u64,
    position_mask: u64,
}

impl Anchors {
    pub fn of(len: u64) -> Self {
        let is_small = |rate: &u32| (len >> rate) * size_of::<u64>() as u64 <= SMALL_TABLE;
        let rate = RATES.into_iter().find(is_small).unwrap_or(RATES.end);
        let position_mask = u64::MAX >> (len | 1).leading_zeros();
        Self { threshold: 1 << (64 - rate), slots: ((len >> rate) + 1).min(u32::MAX.into()), position_mask }
    }

    pub fn is_anchor(self, hash: u64) -> bool {
        hash < self.threshold
    }

    /// The slot of an anchor, and its entry but for the position.
    fn place(self, table: &[u64], hash: u64) -> (usize, u64) {
        let mixed = mix(hash);
        (slot((mixed >> 32) as u32, table), mix(mixed.rotate_left(32)) & !self.position_mask)
    }

    pub fn look_up(self, table: &[u64], hash: u64) -> Option<u64> {
        let (slot, key) = self.place(table, hash);
        let entry = table[slot];
        (entry != 0 && entry & !self.position_mask == key).then_some(entry & self.position_mask)
    }

    /// The size of the table in bytes.
    pub fn memory(self) -> u64 {
        self.slots * size_of::<u64>() as u64
    }

    pub fn table(self, contents: &Contents) -> Result<Pages<u64>> {
        let mut table = Pages::zeroed(self.slots as usize);
        let (mut piece, mut hash) = (vec![0; Contents::PIECE], 0);
        for start in (0..contents.len()).step_by(Contents::PIECE) {
            piece.truncate((contents.len() - start).min(Contents::PIECE as u64) as usize);
            contents.read(start, &mut piece)?;
            for (byte, position) in piece.iter().zip(start..) {
                hash = roll(hash, byte);
                if self.is_anchor(hash) {
                    let (slot, key) = self.place(&table, hash);
                    table[slot] = key | position;
                }
            }
        }
        Ok(table)
    }
}
