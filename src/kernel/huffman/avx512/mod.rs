//! The kernel for AVX-512 with VBMI2: Ice Lake, Zen 4 and later.
//!
//! A vector holds 16 bits for each of 32 lanes, so the 64 lanes form two *groups*. A lane's
//! buffer is sliced over several vectors, and a double shift moves bits from one slice to the next.

mod count;
mod decode;
mod encode;
mod staged;

use std::arch::x86_64::*;

use crate::system::pages::Integer;

pub(super) const ROUTINES: super::Routines = super::Routines {
    count: count::count,
    find_absent: super::avx2::ROUTINES.find_absent,
    encode: encode::encode,
    decode: decode::decode,
};

/// Makes an array of 64 bytes from an expression in the index, at compile time.
macro_rules! bytes {
    (|$index:ident| $byte:expr) => {
        const {
            let mut bytes = [0_u8; 64];
            let mut $index = 0;
            while $index < 64 {
                bytes[$index] = $byte as u8;
                $index += 1;
            }
            bytes
        }
    };
}
use bytes;

/// Loads an array of 64 bytes' worth of integers.
#[inline]
#[target_feature(enable = "avx512bw")]
fn load<T: Integer, const N: usize>(array: &[T; N]) -> __m512i {
    const { assert!(size_of::<[T; N]>() == 64) };
    // SAFETY: the array has exactly the vector's size, and the load needs no alignment.
    unsafe { _mm512_loadu_si512(array.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn store<T: Integer, const N: usize>(array: &mut [T; N], vector: __m512i) {
    const { assert!(size_of::<[T; N]>() == 64) };
    // SAFETY: as in `load`, and any bits are a valid `Integer`.
    unsafe { _mm512_storeu_si512(array.as_mut_ptr().cast(), vector) }
}

/// A table of 256 bytes in four registers.
#[derive(Clone, Copy)]
struct ByteMap([__m512i; 4]);

impl ByteMap {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn new(bytes: &[u8; 256]) -> Self {
        let quarters = bytes.as_chunks::<64>().0;
        Self([load(&quarters[0]), load(&quarters[1]), load(&quarters[2]), load(&quarters[3])])
    }

    /// `LOW` says that all indices are below 128.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn look_up<const LOW: bool>(self, index: __m512i) -> __m512i {
        let [a, b, c, d] = self.0;
        let (low, high) = (_mm512_permutex2var_epi8(a, index, b), _mm512_permutex2var_epi8(c, index, d));
        if LOW { low } else { _mm512_mask_blend_epi8(_mm512_movepi8_mask(index), low, high) }
    }
}
