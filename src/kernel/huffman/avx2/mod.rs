//! The kernel for AVX2: Haswell, Zen and later.
//!
//! It takes one *half* of a row at a time. A vector holds 16 bits for each of 16 lanes, so a half
//! forms two *groups*. Packing and unpacking deal lanes out eight at a time: group 0 has lanes 0 to 7
//! and 16 to 23, and a vector of bytes has all 32 in order.
//!
//! AVX2 cannot shift each word by a count of its own, so words are multiplied by 2^count. Counting
//! is the portable loop, since the adders of the AVX-512 counter would be slower here.
//!
//! Moving bits between the vectors and 32 lanes is scalar work, and is done for one half while the vectors
//! code the other. The two must alternate every few instructions, since a CPU looks only a short way
//! ahead. A compiler pulls them apart, so the two loops are assembly.

mod absent;
mod decode;
mod encode;

use super::{Routines, portable};

pub(super) const ROUTINES: Routines = Routines {
    count: portable::count,
    find_absent: absent::find,
    encode: encode::encode,
    decode: decode::decode,
};

const HALF: usize = 32;

/// By length: the low and the high byte of 2^length.
const POWERS: [[u8; 16]; 2] =
    [[1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 8, 0, 0, 0, 0]];

/// A table of 16 `N` bytes as `N` steps, whose XOR gives its entries. `N` is 8 or 16.
///
/// A shuffle takes 16 entries, and gives zero for a negative index. So as an index counts down by 16, it
/// collects the steps up to its own, or the last eight of them. From the ninth step on the count must saturate.
type Steps<const N: usize> = [[u8; 16]; N];

#[inline(always)]
fn steps<const N: usize>(table: &[u8]) -> Steps<N> {
    let (rows, mut steps) = (table.as_chunks::<16>().0, [[0; 16]; N]);
    for k in 0..N {
        let before = if k < 1 { [0; 16] } else { rows[k - 1] };
        let dropped = if k < 8 { [0; 16] } else { steps[k - 8] };
        steps[k] = std::array::from_fn(|i| rows[k][i] ^ before[i] ^ dropped[i]);
    }
    steps
}

/// Where a lane's 64 bits are among those of its half: unpacking deals them out two at a time, to eight vectors.
fn word_slot(lane: usize) -> usize {
    lane % 16 / 2 * 4 + lane / 16 * 2 + lane % 2
}
