//! Testing sixteen bytes at once, with the instructions that every CPU of a family has.

/// Sixteen bytes, or the outcomes of a test on each of them.
#[derive(Clone, Copy)]
pub struct Vector(Inner);

#[cfg(target_arch = "x86_64")]
type Inner = std::arch::x86_64::__m128i;
#[cfg(not(target_arch = "x86_64"))]
type Inner = [u8; 16];

#[cfg(target_arch = "x86_64")]
mod sse2 {
    use std::arch::x86_64::*;

    use super::Vector;

    impl Vector {
        #[inline(always)]
        pub fn new(bytes: &[u8; 16]) -> Self {
            // SAFETY: every x86-64 CPU has SSE2, and the load covers exactly the array.
            Self(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
        }

        #[inline(always)]
        pub fn equals(self, other: Self) -> Self {
            // SAFETY: every x86-64 CPU has SSE2.
            Self(unsafe { _mm_cmpeq_epi8(self.0, other.0) })
        }

        #[inline(always)]
        pub fn within(self, low: u8, high: u8) -> Self {
            // SAFETY: every x86-64 CPU has SSE2.
            unsafe {
                let above = _mm_sub_epi8(self.0, _mm_set1_epi8(low as i8));
                Self(_mm_cmpeq_epi8(_mm_min_epu8(above, _mm_set1_epi8((high - low) as i8)), above))
            }
        }

        #[inline(always)]
        pub fn or(self, other: Self) -> Self {
            // SAFETY: every x86-64 CPU has SSE2.
            Self(unsafe { _mm_or_si128(self.0, other.0) })
        }

        /// Bit `k` is the outcome for byte `k`.
        #[inline(always)]
        pub fn bits(self) -> u32 {
            // SAFETY: every x86-64 CPU has SSE2.
            unsafe { _mm_movemask_epi8(self.0) as u32 }
        }
    }
}

/// Loops that compilers turn into vector instructions.
#[cfg(not(target_arch = "x86_64"))]
impl Vector {
    #[inline(always)]
    pub fn new(bytes: &[u8; 16]) -> Self {
        Self(*bytes)
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> Self {
        Self(std::array::from_fn(|k| u8::from(self.0[k] == other.0[k]).wrapping_neg()))
    }

    #[inline(always)]
    pub fn within(self, low: u8, high: u8) -> Self {
        Self(self.0.map(|byte| u8::from(byte.wrapping_sub(low) <= high - low).wrapping_neg()))
    }

    #[inline(always)]
    pub fn or(self, other: Self) -> Self {
        Self(std::array::from_fn(|k| self.0[k] | other.0[k]))
    }

    /// Bit `k` is the outcome for byte `k`.
    #[inline(always)]
    pub fn bits(self) -> u32 {
        let gather = |half: u64| ((half & 0x8040_2010_0804_0201).wrapping_mul(u64::MAX / 255) >> 56) as u32;
        let both = u128::from_le_bytes(self.0);
        gather(both as u64) | gather((both >> 64) as u64) << 8
    }
}

impl Vector {
    #[inline(always)]
    pub fn is(self, byte: u8) -> Self {
        self.equals(Self::new(&[byte; 16]))
    }
}

/// The `N` bytes of `bytes` from `at` on, with zeros past the end.
#[inline(always)]
pub fn padded<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    match bytes.get(at..at.wrapping_add(N)) {
        Some(whole) => whole.try_into().expect("N bytes"),
        None => short(bytes, at),
    }
}

#[cold]
#[inline(never)]
fn short<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    let rest = bytes.get(at..).unwrap_or_default();
    let mut padded = [0; N];
    padded[..rest.len()].copy_from_slice(rest);
    padded
}

/// Bit `k` says whether byte `k` passes `test`.
#[inline(always)]
pub fn mask(bytes: &[u8; 64], test: impl Fn(Vector) -> Vector) -> u64 {
    let quarter = |k: usize| u64::from(test(Vector::new(&bytes.as_chunks().0[k])).bits()) << (16 * k);
    quarter(0) | quarter(1) | quarter(2) | quarter(3)
}

/// Bit `k` says whether byte `k` is the same in both.
#[inline(always)]
pub fn equal_bits(a: &[u8; 64], b: &[u8; 64]) -> u64 {
    let (a, b) = (a.as_chunks().0, b.as_chunks().0);
    let quarter = |k: usize| u64::from(Vector::new(&a[k]).equals(Vector::new(&b[k])).bits()) << (16 * k);
    quarter(0) | quarter(1) | quarter(2) | quarter(3)
}

/// Where the first byte from `at` on passes `test`, or the end.
#[inline(always)]
pub fn find(bytes: &[u8], mut at: usize, test: impl Fn(Vector) -> Vector) -> usize {
    // Most values end within two vectors, so the loop's exit is easy to predict.
    while let Some(pair) = bytes.get(at..at + 32) {
        let (halves, _) = pair.as_chunks();
        match test(Vector::new(&halves[0])).bits() | test(Vector::new(&halves[1])).bits() << 16 {
            0 => at += 32,
            found => return at + found.trailing_zeros() as usize,
        }
    }
    let found = mask(&short(bytes, at), test);
    bytes.len().min(at + found.trailing_zeros() as usize)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::Random;

    #[test]
    fn vector_tests_agree_with_plain_ones() {
        let mut random = Random::new(1);
        let test = |bytes: Vector| bytes.within(b'0', 200).or(bytes.is(7));
        let passes = |byte: &u8| (b'0'..=200).contains(byte) || *byte == 7;
        for len in 0..200 {
            let bytes = random.bytes(len);
            let at = random.below(len + 1);
            let due = (0..64).filter(|k| bytes.get(at + k).is_some_and(passes)).map(|k| 1 << k).sum::<u64>();
            assert_eq!(mask(&padded(&bytes, at), test), due);
            let (a, b) = (padded(&bytes, 0), padded::<64>(&bytes, 0).map(|byte| byte & !1));
            assert_eq!(equal_bits(&a, &b), (0..64).filter(|&k| a[k] == b[k]).map(|k| 1 << k).sum::<u64>());
            assert_eq!(find(&bytes, at, test), bytes[at..].iter().position(passes).map_or(len, |k| at + k));
        }
    }
}
