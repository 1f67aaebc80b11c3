//! Looking for absent bytes, 128 at a time: one shuffle finds a byte's column of the set, another its bit.

use std::arch::x86_64::*;

use crate::kernel::huffman::Absent;

#[target_feature(enable = "avx2")]
pub(super) fn find(absent: &mut Absent, bytes: &[u8]) {
    let bit = both_halves(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
    let hits = |bytes: &[u8; 32], [low, high]: [__m256i; 2]| {
        let bytes = load(bytes);
        // A shuffle gives zero where the index has its top bit set.
        let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
        let column = _mm256_or_si256(_mm256_shuffle_epi8(low, bytes), _mm256_shuffle_epi8(high, flipped));
        let row = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15));
        _mm256_and_si256(column, _mm256_shuffle_epi8(bit, row))
    };
    let groups = bytes.as_chunks::<32>().0.as_chunks::<4>().0;
    for group in groups {
        let set = [both_halves(&absent.bits[0]), both_halves(&absent.bits[1])];
        let found = [hits(&group[0], set), hits(&group[1], set), hits(&group[2], set), hits(&group[3], set)];
        let any = _mm256_or_si256(_mm256_or_si256(found[0], found[1]), _mm256_or_si256(found[2], found[3]));
        if _mm256_testz_si256(any, any) == 0 {
            for (part, found) in group.iter().zip(found) {
                if _mm256_testz_si256(found, found) == 0 && absent.see(part) {
                    return;
                }
            }
        }
    }
    absent.see(&bytes[size_of_val(groups)..]);
}

#[inline]
#[target_feature(enable = "avx2")]
fn load(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: the array has exactly the vector's size, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn both_halves(bytes: &[u8; 16]) -> __m256i {
    // SAFETY: the array has exactly the 16 bytes that are loaded.
    _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
}
