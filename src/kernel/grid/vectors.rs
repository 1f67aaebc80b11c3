//! Two loops whose vector form must be spelled out.

use super::{Element, LANES};
use crate::kernel::Kernel;

/// A bit for each of `bytes` that is at least `least`, which is from 1 to 128. The first byte's is the lowest.
#[inline(always)]
pub fn marks(bytes: &[u8; LANES], least: u8) -> u32 {
    let tops = bytes.map(|byte| byte.saturating_add(0x80 - least));
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_mm_loadu_si128, _mm_movemask_epi8};
        // SAFETY: every x86-64 CPU has SSE2, and each load takes one half of the array.
        let half = |at: usize| unsafe { _mm_movemask_epi8(_mm_loadu_si128(tops[at..].as_ptr().cast())) };
        (half(0) | half(LANES / 2) << 16).cast_unsigned()
    }
    #[cfg(not(target_arch = "x86_64"))]
    tops.iter().rev().fold(0, |marks, &top| marks << 1 | u32::from(top >> 7))
}

/// Replaces each value by the sum of `start` and all values up to it. They are whole runs of [`LANES`].
#[inline(always)]
#[allow(unused_variables)]
pub fn running_sum<T: Element>(kernel: Kernel, start: T, values: &mut [T]) {
    // A scalar loop takes a cycle for each value, which is slow only for narrow ones.
    #[cfg(target_arch = "x86_64")]
    if kernel.has_avx2() && T::BITS <= 16 {
        // SAFETY: holding the kernel proves that the CPU has AVX2.
        return unsafe { narrow_running_sum(start, values) };
    }
    let mut sum = start;
    for value in values {
        sum = sum.plus(*value);
        *value = sum;
    }
}

/// For elements of one or two bytes.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn narrow_running_sum<T: Element>(start: T, values: &mut [T]) {
    use std::arch::x86_64::*;

    let is_bytes = T::BITS == 8;
    let add = |a, b| if is_bytes { _mm256_add_epi8(a, b) } else { _mm256_add_epi16(a, b) };
    let splat = |value: u64| {
        if is_bytes { _mm256_set1_epi8(value as i8) } else { _mm256_set1_epi16(value as i16) }
    };
    // The shuffle that fills each half of a vector with that half's last element.
    let last = splat(if is_bytes { 0x0F } else { 0x0F0E });
    let mut carry = splat(start.into());
    for vector in values.chunks_exact_mut(size_of::<__m256i>() / size_of::<T>()) {
        // SAFETY: the chunk is as long as a vector.
        let mut sums = unsafe { _mm256_loadu_si256(vector.as_ptr().cast()) };
        if is_bytes {
            sums = add(sums, _mm256_slli_si256::<1>(sums));
        }
        sums = add(sums, _mm256_slli_si256::<2>(sums));
        sums = add(sums, _mm256_slli_si256::<4>(sums));
        sums = add(sums, _mm256_slli_si256::<8>(sums));
        let totals = _mm256_shuffle_epi8(sums, last);
        let low_total_above = _mm256_permute2x128_si256::<0x08>(totals, totals);
        // SAFETY: as for the load, and any bits are an element.
        unsafe { _mm256_storeu_si256(vector.as_mut_ptr().cast(), add(add(sums, low_total_above), carry)) };
        carry = add(carry, add(totals, _mm256_permute2x128_si256::<0x01>(totals, totals)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::Random;

    fn check_sums<T: Element + std::fmt::Debug>(random: &mut Random) {
        let values: Vec<T> = (0..3 * LANES).map(|_| T::truncate(random.next())).collect();
        let start = T::truncate(random.next());
        let sum_to = |end: usize| values[..=end].iter().fold(start, |sum, &value| sum.plus(value));
        for kernel in Kernel::available() {
            let mut sums = values.clone();
            running_sum(kernel, start, &mut sums);
            assert_eq!(sums, (0..values.len()).map(sum_to).collect::<Vec<_>>(), "{kernel:?}");
        }
    }

    #[test]
    fn running_sums_match_plain_sums() {
        let random = &mut Random::new(1);
        check_sums::<u8>(random);
        check_sums::<u16>(random);
        check_sums::<u64>(random);
    }

    #[test]
    fn marks_are_where_the_large_bytes_are() {
        let bytes = std::array::from_fn(|lane| if lane % 3 == 0 { 40 + 7 * lane as u8 } else { 39 });
        assert_eq!(marks(&bytes, 40), 0x4924_9249);
    }
}
