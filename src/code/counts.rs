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
