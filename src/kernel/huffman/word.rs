//! A lane's bits as the table decoders hold them.

use crate::code::MAX_LEN;
use crate::kernel::huffman::load_word;

/// Tables have an entry for each window of [`MAX_LEN`] bits.
pub const TABLE_LEN: usize = 1 << MAX_LEN;

/// A round's worth of a lane's bits, followed by a one that shows how far they have been shifted.
#[derive(Clone, Copy)]
pub struct Word(u64);

impl Word {
    /// # Safety
    /// Eight bytes at `position` must lie in `data`.
    #[inline(always)]
    pub unsafe fn load(data: &[u8], position: u32) -> Self {
        // SAFETY: passed on to the caller.
        Self((unsafe { load_word(data, position) } | 1) << (position % 8))
    }

    #[inline(always)]
    pub fn window(self) -> usize {
        (self.0 >> (64 - MAX_LEN)) as usize
    }

    /// The next `bits` bits, from 1 to [`MAX_LEN`].
    #[inline(always)]
    pub fn first(self, bits: u32) -> usize {
        (self.0 >> (64 - bits)) as usize
    }

    /// Drops as many bits as the low six of `entry` say.
    #[inline(always)]
    pub fn consume(&mut self, entry: u32) {
        self.0 = self.0.wrapping_shl(entry);
    }

    /// Moves the `position` that the word was loaded from past what has been consumed.
    #[inline(always)]
    pub fn move_on(self, position: &mut u32) {
        *position = (*position & !7) + self.0.trailing_zeros();
    }
}
