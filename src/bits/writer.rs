//! The MSB-first bit writer.

use super::Bits;

/// Collects bits, filling each byte from its most significant end.
#[derive(Debug, Default, Clone)]
pub struct BitWriter {
    bytes: Vec<u8>,
    /// The low `pending_len` bits have not reached `bytes` yet.
    pending: u64,
    /// Always below 32.
    pending_len: u32,
}

impl BitWriter {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn with_capacity(bytes: usize) -> Self {
        Self { bytes: Vec::with_capacity(bytes), ..Self::default() }
    }

    /// How many bits have been written.
    pub fn bit_len(&self) -> u64 {
        self.bytes.len() as u64 * 8 + u64::from(self.pending_len)
    }

    /// Writes `value`, which must fit in `width` bits (at most 64).
    #[inline]
    pub fn write(&mut self, value: u64, width: u32) {
        debug_assert!(width == 64 || value >> width == 0);
        if width > 32 {
            self.write_short(value >> 32, width - 32);
            self.write_short(value & 0xFFFF_FFFF, 32);
        } else {
            self.write_short(value, width);
        }
    }

    #[inline]
    fn write_short(&mut self, value: u64, width: u32) {
        self.pending = self.pending << width | value;
        self.pending_len += width;
        if self.pending_len >= 32 {
            self.pending_len -= 32;
            self.bytes.extend_from_slice(&((self.pending >> self.pending_len) as u32).to_be_bytes());
        }
    }

    #[inline]
    pub fn write_bit(&mut self, bit: bool) {
        self.write_short(bit.into(), 1);
    }

    /// Writes `n - 1` zeros, then a one. `n` is at least 1.
    #[inline]
    pub fn write_unary(&mut self, mut n: u64) {
        while n > 32 {
            self.write_short(0, 32);
            n -= 32;
        }
        self.write_short(1, n as u32);
    }

    /// Elias-gamma: `n` in binary, after one zero fewer than its digits. `n` is at least 1.
    pub fn write_gamma(&mut self, n: u64) {
        self.write(0, n.ilog2());
        self.write(n, n.ilog2() + 1);
    }

    pub fn write_bytes(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_short(byte.into(), 8));
    }

    /// Writes zeros up to the next byte boundary.
    pub fn align(&mut self) {
        self.write_short(0, self.pending_len.wrapping_neg() % 8);
    }

    /// Takes out the bytes that are complete so far, for a stream too long to hold. They no longer
    /// count towards [`Self::bit_len`].
    #[cfg(feature = "cli")]
    pub fn take_bytes(&mut self) -> Vec<u8> {
        let capacity = self.bytes.capacity();
        std::mem::replace(&mut self.bytes, Vec::with_capacity(capacity))
    }

    /// Pads the last byte with zeros.
    pub fn finish(mut self) -> Vec<u8> {
        let tail = ((self.pending << (32 - self.pending_len)) as u32).to_be_bytes();
        self.bytes.extend_from_slice(&tail[..self.pending_len.div_ceil(8) as usize]);
        self.bytes
    }

    /// Exactly the bits written, without padding.
    pub fn into_bits(self) -> Bits {
        let len = self.bit_len() as usize;
        let mut bits = Bits::from_vec(self.finish());
        bits.truncate(len);
        bits
    }
}
