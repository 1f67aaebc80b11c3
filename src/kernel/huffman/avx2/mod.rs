//! The kernel for AVX2: Haswell, Zen and later.
//!
//! It takes one *half* of a row at a time. A vector holds 16 bits for each of 16 lanes, so a half
//! forms two *groups*. Packing and unpacking deal lanes out eight at a time: group 0 has lanes 0 to 7
//! and 16 to 23, and a vector of bytes has all 32 in order.
//!
//! AVX2 cannot shift each word by a count of its own, so words are multiplied by 2^count. Counting
//! is the portable loop, since the adders of the AVX-512 counter would be slower here.

mod absent;
mod decode;
mod encode;

use std::arch::asm;
use std::arch::x86_64::*;

use super::{Routines, portable};
use crate::kernel::pages::Integer;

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

/// Loads an array of 32 bytes' worth of integers.
#[inline]
#[target_feature(enable = "avx2")]
fn load<T: Integer, const N: usize>(array: &[T; N]) -> __m256i {
    const { assert!(size_of::<[T; N]>() == 32) };
    // SAFETY: the array has exactly the vector's size, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(array.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn store<T: Integer, const N: usize>(array: &mut [T; N], vector: __m256i) {
    const { assert!(size_of::<[T; N]>() == 32) };
    // SAFETY: as in `load`, and any bits are a valid `Integer`.
    unsafe { _mm256_storeu_si256(array.as_mut_ptr().cast(), vector) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn both_halves(bytes: &[u8; 16]) -> __m256i {
    // SAFETY: the array has exactly the 16 bytes that are loaded.
    _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
}

/// In each 128 bits: the bytes `first` and `first + 1`, widened to 64 bits.
#[inline]
#[target_feature(enable = "avx2")]
fn two_bytes(bytes: __m256i, first: usize) -> __m256i {
    let [a, b] = [!0xFF | first as i64, !0xFF | (first + 1) as i64];
    _mm256_shuffle_epi8(bytes, _mm256_setr_epi64x(a, b, a, b))
}

/// For each group: 2^length in each lane's word.
#[inline]
#[target_feature(enable = "avx2")]
fn powers_of_two(lens: __m256i) -> [__m256i; 2] {
    let low = _mm256_shuffle_epi8(both_halves(&POWERS[0]), lens);
    let high = _mm256_shuffle_epi8(both_halves(&POWERS[1]), lens);
    [_mm256_unpacklo_epi8(low, high), _mm256_unpackhi_epi8(low, high)]
}

/// Shifts each word of `slice` to the left, and fills it up from the top of `lower`.
#[inline]
#[target_feature(enable = "avx2")]
fn shift(slice: __m256i, lower: __m256i, power: __m256i) -> __m256i {
    _mm256_or_si256(_mm256_mullo_epi16(slice, power), shifted_out(lower, power))
}

/// The bits that multiplying by `power` shifts out of each word. Given the intrinsic, the compiler
/// widens the words and takes several instructions.
#[inline]
#[target_feature(enable = "avx2")]
fn shifted_out(words: __m256i, power: __m256i) -> __m256i {
    let high;
    // SAFETY: the instruction is AVX2's, and touches only these registers.
    unsafe {
        asm!("vpmulhuw {}, {}, {}", lateout(ymm_reg) high, in(ymm_reg) words, in(ymm_reg) power, options(pure, nomem, nostack, preserves_flags));
    }
    high
}

/// Hides where `vector` came from. The compiler would use that to rewrite the next steps for the worse.
#[inline]
#[target_feature(enable = "avx2")]
fn opaque(mut vector: __m256i) -> __m256i {
    // SAFETY: the assembly is empty.
    unsafe { asm!("/* {} */", inout(ymm_reg) vector, options(pure, nomem, nostack, preserves_flags)) };
    vector
}
