//! The one step of deflate's search that safe Rust cannot ask for: many bytes compared at once.

/// How many bytes [`differing`] compares.
pub const WIDTH: usize = 32;

/// Bit `k` of the result says whether `a[k]` and `b[k]` differ.
#[inline(always)]
pub fn differing(a: &[u8; WIDTH], b: &[u8; WIDTH]) -> u32 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE2, and the two loads from each array cover exactly that array.
    unsafe {
        use std::arch::x86_64::*;
        let half = |bytes: &[u8; WIDTH], at: usize| _mm_loadu_si128(bytes.as_ptr().add(at).cast());
        let equal = |at: usize| _mm_movemask_epi8(_mm_cmpeq_epi8(half(a, at), half(b, at))) as u32;
        !(equal(0) | equal(16) << 16)
    }
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    // SAFETY: every ARM64 CPU has NEON, and the two loads from each array cover exactly that array.
    unsafe {
        use std::arch::aarch64::*;
        let half = |bytes: &[u8; WIDTH], at: usize| vld1q_u8(bytes.as_ptr().add(at));
        let places = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
        let bits = |at: usize| vbicq_u8(places, vceqq_u8(half(a, at), half(b, at)));
        let pairs = vpaddq_u8(bits(0), bits(16));
        let fours = vpaddq_u8(pairs, pairs);
        vgetq_lane_u32::<0>(vreinterpretq_u32_u8(vpaddq_u8(fours, fours)))
    }
    #[cfg(not(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little"))))]
    differing_by_words(a, b)
}

#[cfg(any(test, not(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))))]
#[inline(always)]
fn differing_by_words(a: &[u8; WIDTH], b: &[u8; WIDTH]) -> u32 {
    const LOW: u64 = 0x7F7F_7F7F_7F7F_7F7F;
    a.as_chunks().0.iter().zip(b.as_chunks().0).rev().fold(0, |mask, (&a, &b)| {
        let word = u64::from_le_bytes(a) ^ u64::from_le_bytes(b);
        // The top bit of each byte that is not 0. The product gathers those in its own top byte.
        let tops = (((word & LOW) + LOW) | word) & !LOW;
        mask << 8 | (tops.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::Random;

    #[test]
    fn each_bit_stands_for_its_byte() {
        let mut random = Random::new(32);
        for _ in 0..1000 {
            let (a, mask) = ([0; WIDTH].map(|_| random.next() as u8), random.next() as u32);
            let b = std::array::from_fn(|k| a[k] ^ ((mask >> k & 1) << random.below(8)) as u8);
            assert_eq!((differing(&a, &b), differing_by_words(&a, &b)), (mask, mask));
        }
    }
}
