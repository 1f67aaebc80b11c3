//! The bytes that a sample missed, which each kernel looks for in its own way.

/// The bytes that have not been seen, in two forms.
pub(super) struct Absent {
    pub flags: [u8; 256],
    /// By a byte's top bit and its low nibble: a bit for each value of the three between.
    pub bits: [[u8; 16]; 2],
}

impl Absent {
    /// Each flag is 1 or 0.
    pub fn new(flags: [u8; 256]) -> Self {
        let column =
            |top: usize, low: usize| (0..8).fold(0, |bits, k| bits | flags[128 * top + 16 * k + low] << k);
        let bits = [0, 1].map(|top| std::array::from_fn(|low| column(top, low)));
        Self { flags, bits }
    }

    /// Takes `bytes` out of the set, and says whether that leaves it empty.
    #[inline(never)]
    pub fn see(&mut self, bytes: &[u8]) -> bool {
        for &byte in bytes {
            if self.flags[usize::from(byte)] != 0 {
                self.flags[usize::from(byte)] = 0;
                self.bits[usize::from(byte >> 7)][usize::from(byte % 16)] ^= 1 << (byte / 16 % 8);
            }
        }
        self.bits == [[0; 16]; 2]
    }
}
