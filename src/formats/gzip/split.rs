//! Where blocks end: a block takes in the next piece unless that would pay for a header of its own.

use crate::code::Counts;
use crate::kernel::Kernel;

/// The size of zlib's blocks of literals, so ours can follow the data as closely.
const PIECE: usize = 16 << 10;
/// A header takes up to 600 bits or so. The rest is what the time for another tree is worth.
const BLOCK_COST: f32 = 1500.0;

/// Cuts `bytes` into blocks, and hands out each with its counts and whether it is the last.
pub fn blocks(kernel: Kernel, bytes: &[u8], mut emit: impl FnMut(&[u8], &Counts, bool)) {
    let (mut start, mut block, mut block_bits) = (0, Counts::default(), 0.0);
    for (piece, at) in bytes.chunks(PIECE).zip((0..).step_by(PIECE)) {
        let counts = kernel.count(piece);
        let mut joined = block.clone();
        joined += &counts;
        let (piece_bits, joined_bits) = (estimated_bits(&counts), estimated_bits(&joined));
        if joined_bits > block_bits + piece_bits + BLOCK_COST {
            emit(&bytes[start..at], &block, false);
            (start, block, block_bits) = (at, counts, piece_bits);
        } else {
            (block, block_bits) = (joined, joined_bits);
        }
    }
    emit(&bytes[start..], &block, true);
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
