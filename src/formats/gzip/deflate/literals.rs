//! Level 1: blocks of literals alone.
//!
//! A block takes in the next step unless that would pay for a header of its own.

use super::bits::Deflated;
use super::block::write_literals;
use crate::code::Counts;
use crate::kernel::Kernel;

/// The size of zlib's blocks of literals, so ours can follow the data as closely.
const STEP: usize = 16 << 10;
/// A header takes up to 600 bits or so. The rest is what the time for another tree is worth.
const BLOCK_COST: f32 = 1500.0;

/// Writes `bytes`, which are not empty. `last` ends the stream.
pub fn write(out: &mut Deflated, kernel: Kernel, bytes: &[u8], last: bool) {
    let (mut start, mut block, mut block_bits) = (0, Counts::default(), 0.0);
    for (step, at) in bytes.chunks(STEP).zip((0..).step_by(STEP)) {
        let counts = kernel.count(step);
        let mut joined = block.clone();
        joined += &counts;
        let (step_bits, joined_bits) = (estimated_bits(&counts), estimated_bits(&joined));
        if joined_bits > block_bits + step_bits + BLOCK_COST {
            write_literals(out, &bytes[start..at], &block, false);
            (start, block, block_bits) = (at, counts, step_bits);
        } else {
            (block, block_bits) = (joined, joined_bits);
        }
    }
    write_literals(out, &bytes[start..], &block, last);
}

/// A byte that outweighs all the others has one half of the tree to itself, and they share the other
/// with the end of the block. Entropy alone would make them look up to a bit too cheap.
fn estimated_bits(counts: &Counts) -> f32 {
    let (mut rest, mut bits) = (counts.clone(), 0);
    loop {
        let total = rest.total();
        let Some(commonest) = rest.0.iter_mut().find(|count| **count > total / 2) else {
            return bits as f32 + rest.estimated_bits();
        };
        (*commonest, bits) = (0, bits + total);
    }
}
