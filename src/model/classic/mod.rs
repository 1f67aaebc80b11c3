//! The `classic` model: one exact tree over a chosen alphabet, with a chosen header and ending.

use crate::buffer::Buffer;
use crate::error::{Damage, damage};

/// How much input the writer puts in a block.
pub const BLOCK_SIZE: usize = 1 << 20;

/// The alphabet, the header and the ending.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Choices {}

/// The largest body that a block of `len` bytes may have.
pub fn max_body(len: usize) -> usize {
    len
}

/// Appends the body of a block, which is not empty, to `out`.
pub fn encode(_: Choices, _block: &[u8], _out: &mut Buffer) {
    unimplemented!()
}

/// Fills all of `out` from `body`.
pub fn decode(_body: &[u8], _out: &mut [u8]) -> Result<(), Damage> {
    Err(damage!("not built yet"))
}
