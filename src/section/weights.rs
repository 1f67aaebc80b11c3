//! The weights from which level 1 builds a tree: for a long section, the counts of a sample.

use crate::code::Counts;
use crate::kernel::Kernel;
use crate::kernel::huffman::SHARES;

/// Shorter strings are counted in full.
const SAMPLED_FROM: usize = 32 << 10;
/// With this many bytes counted, a code is about a thousandth worse than the best.
const ENOUGH: usize = 12 << 10;

/// About how often each byte occurs. Rare ones may be missed, unless all others are alike.
pub fn rough(kernel: Kernel, bytes: &[u8]) -> Counts {
    if bytes.len() < SAMPLED_FROM {
        return kernel.count(bytes);
    }
    let mut counts = scaled_share(kernel, bytes, 0);
    // A run takes next to nothing and all else a bit a byte, so the cuts must know which it is.
    if counts.distinct() == 1 {
        kernel.count_missing(bytes, &mut counts);
    }
    counts
}

/// Turns the `rough` counts of a section, or the sum of its pieces', into weights for exactly its bytes.
pub fn refine(kernel: Kernel, bytes: &[u8], rough: &Counts) -> Counts {
    let mut counts = rough.clone();
    if bytes.len() >= SAMPLED_FROM && rough.distinct() > 1 {
        let shares = (ENOUGH * SHARES).div_ceil(bytes.len());
        for share in 1..shares {
            counts += &scaled_share(kernel, bytes, share);
        }
        if shares > 1 {
            counts.0 = counts.0.map(|sum| sum.div_ceil(shares as u32));
        }
        kernel.count_missing(bytes, &mut counts);
    }
    counts
}

fn scaled_share(kernel: Kernel, bytes: &[u8], share: usize) -> Counts {
    Counts(kernel.count_share(bytes, share).0.map(|count| count * SHARES as u32))
}
