//! The hot loops of the `matches` model: finding repeats, and copying them.

pub mod copy;
pub mod greedy;
pub mod search;
mod wide;
pub mod window;

/// A run of literals, and then `length` bytes that repeat those `distance` before them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Sequence {
    pub run: u32,
    pub length: u32,
    pub distance: u32,
}

/// Sequences are handled this many at a time, so that a `u8` can index them without a check.
pub const BATCH: usize = 256;
/// The most bytes that can be searched at once. A table's entry holds a place in 24 bits.
pub const MAX_WINDOW: usize = 1 << 24;
