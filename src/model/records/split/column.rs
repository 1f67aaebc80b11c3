//! How a splitter says which column a slot belongs to.

use std::ops::Range;

use crate::kernel::records::scan::padded;

/// A splitter's description of a column. Slots with equal ones share it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Column {
    /// A hash of whatever tells this column from the others.
    pub name: u64,
    /// Short columns of one family are joined.
    pub family: u64,
}

impl Column {
    /// The column of all that is no row. No hash is 0.
    pub const REST: Self = Self { name: 0, family: 0 };
}

/// Folds `part` into a hash. Two names that meet by chance only cost size.
#[inline(always)]
pub fn mix(hash: u64, part: u64) -> u64 {
    (hash.rotate_left(23) ^ part).wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1
}

/// Folds the bytes of `text` in `range` into a hash.
#[inline(always)]
pub fn mix_text(hash: u64, text: &[u8], range: Range<usize>) -> u64 {
    let mut hash = mix(hash, range.len() as u64);
    let mut at = range.start;
    while at < range.end {
        let surplus = (at + 8).saturating_sub(range.end);
        hash = mix(hash, u64::from_le_bytes(padded(text, at)) & u64::MAX >> (8 * surplus));
        at += 8;
    }
    hash
}
