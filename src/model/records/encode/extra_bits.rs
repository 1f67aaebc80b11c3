//! Splitting residuals into classes and extra bits.

use super::super::classes::class;
use crate::buffer::Buffer;
use crate::kernel::Kernel;

/// The extra bits of a block, highest first.
#[derive(Default)]
pub struct ExtraBits {
    bytes: Buffer,
    pending: Pending,
}

/// The bits that do not fill a byte yet: the top `count` of `word`.
#[derive(Clone, Copy, Default)]
struct Pending {
    word: u64,
    count: u32,
}

impl ExtraBits {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.pending = Pending::default();
    }

    pub fn bit_len(&self) -> usize {
        8 * self.bytes.len() + self.pending.count as usize
    }

    /// Adds the extra bits of `residuals`, and fills in their `classes`.
    pub fn add(&mut self, kernel: Kernel, residuals: &[u64], precision: u32, classes: &mut [u8]) {
        let mut out =
            Writer { room: self.bytes.spare(8 * residuals.len() + 16), len: 0, pending: self.pending };
        let (len, pending) = kernel.run(
            #[inline(always)]
            move || {
                for (byte, &residual) in classes.iter_mut().zip(residuals) {
                    let (class, extra) = class(residual, precision);
                    *byte = class as u8;
                    out.push(residual, extra);
                }
                (out.len, out.pending)
            },
        );
        self.bytes.advance(len);
        self.pending = pending;
    }

    /// Appends all the bits as whole bytes, after the number of those.
    pub fn write(&self, body: &mut Buffer) {
        body.push_varint(self.bit_len().div_ceil(8) as u64);
        body.extend_from_slice(&self.bytes);
        if self.pending.count > 0 {
            body.push(self.pending.word.to_be_bytes()[0]);
        }
    }
}

/// Writes bits into room that is known to suffice.
struct Writer<'a> {
    room: &'a mut [u8],
    len: usize,
    pending: Pending,
}

impl Writer<'_> {
    /// Adds the low `count` bits of `value`.
    #[inline(always)]
    fn push(&mut self, value: u64, mut count: u32) {
        if count > 32 {
            self.push_short(value >> 32, count - 32);
            count = 32;
        }
        self.push_short(value, count);
    }

    #[inline(always)]
    fn push_short(&mut self, value: u64, count: u32) {
        let pending = &mut self.pending;
        pending.word |= value << 1 << (63 - count) >> pending.count;
        pending.count += count;
        self.room[self.len..self.len + 8].copy_from_slice(&pending.word.to_be_bytes());
        self.len += pending.count as usize / 8;
        pending.word <<= pending.count & !7;
        pending.count &= 7;
    }
}
