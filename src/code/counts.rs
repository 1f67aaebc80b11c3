//! How often each byte occurs.

use std::ops::AddAssign;

/// The count of each byte value in fewer than 2³² bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Counts(pub [u32; 256]);

impl Default for Counts {
    fn default() -> Self {
        Self([0; 256])
    }
}

impl Counts {
    /// Counts one byte at a time. The kernels do the same faster.
    pub fn add(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0[usize::from(byte)] += 1;
        }
    }

    pub fn weight(&self, symbol: u8) -> u64 {
        self.0[usize::from(symbol)].into()
    }

    pub fn total(&self) -> u32 {
        self.0.iter().sum()
    }

    /// How many different bytes occur.
    pub fn distinct(&self) -> u32 {
        self.0.iter().map(|&count| u32::from(count > 0)).sum()
    }

    /// About how many bits the codewords take, without building a tree: the entropy, but at least
    /// one bit a byte. The counts must sum to less than 2³¹.
    #[inline(always)]
    pub fn estimated_bits(&self) -> f32 {
        let log_total = log2(self.total() as f32);
        // Separate sums let the compiler use vectors without changing the order of the additions.
        let mut sums = [0.0; 16];
        for counts in self.0.as_chunks::<16>().0 {
            for (sum, &count) in sums.iter_mut().zip(counts) {
                let count = count as i32 as f32;
                let bits = log_total - log2(count);
                *sum += count * if bits > 1.0 { bits } else { 1.0 };
            }
        }
        sums.iter().sum()
    }

    /// How many bits the bytes take in codewords of these lengths. They must be fewer than 2²⁸.
    pub fn bits_with(&self, lens: &[u8; 256]) -> u64 {
        self.0.iter().zip(lens).map(|(&count, &len)| count * u32::from(len)).sum::<u32>().into()
    }

    /// The bytes that occur, in order, each with its weight.
    pub fn present(&self) -> impl Iterator<Item = (u8, u64)> {
        (0..256).map(|symbol| (symbol as u8, self.0[symbol].into())).filter(|&(_, weight)| weight > 0)
    }
}

impl AddAssign<&Counts> for Counts {
    fn add_assign(&mut self, other: &Counts) {
        for (sum, count) in self.0.iter_mut().zip(&other.0) {
            *sum += count;
        }
    }
}

/// The places of the entries that are not zero, and how many they are. No branch depends on one entry.
#[inline]
pub(super) fn nonzero<T: Copy + Default + PartialEq>(entries: &[T; 256]) -> ([u8; 256], usize) {
    let (mut places, mut count) = ([0; 256], 0);
    for (number, group) in entries.as_chunks::<16>().0.iter().enumerate() {
        if *group != [T::default(); 16] {
            for (k, &entry) in group.iter().enumerate() {
                places[count % 256] = (16 * number + k) as u8;
                count += usize::from(entry != T::default());
            }
        }
    }
    (places, count)
}

/// The binary logarithm of `x` to within 0.0002, and finite for 0.
///
/// Only additions and multiplications, which round alike on every machine. The output of the
/// compressor depends on this, so the system's `log2` will not do.
#[inline]
pub fn log2(x: f32) -> f32 {
    let exponent = (x.to_bits() >> 23) as i32 - 127;
    let t = f32::from_bits(x.to_bits() & 0x007F_FFFF | 0x3F80_0000) - 1.0;
    exponent as f32 + t + t * (1.0 - t) * (0.438_07 + t * (-0.236_69 + t * 0.080_31))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_quick_logarithm_is_close() {
        for n in (1..5000).map(|n| n as f32) {
            assert!((super::log2(n) - n.log2()).abs() < 0.0002, "{n}");
        }
    }
}
