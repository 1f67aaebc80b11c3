//! A byte buffer that is filled in place and reused without being zeroed again.

use std::ops::{Deref, DerefMut};

use crate::system::pages::Pages;

/// Like `Vec<u8>`, but the room behind its end is initialised, so safe code can write there first
/// and say afterwards how much it wrote.
#[derive(Default)]
pub struct Buffer {
    storage: Pages<u8>,
    len: usize,
}

impl Buffer {
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Empties the buffer, and makes room for `len` bytes at once.
    pub fn clear_for(&mut self, len: usize) {
        self.clear();
        self.spare(len);
    }

    pub fn capacity(&self) -> usize {
        self.storage.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// The `len` bytes behind the end. They hold leftovers, and join the buffer by [`Self::advance`].
    #[inline]
    pub fn spare(&mut self, len: usize) -> &mut [u8] {
        if self.storage.len() - self.len < len {
            self.grow(len);
        }
        &mut self.storage[self.len..self.len + len]
    }

    #[cold]
    fn grow(&mut self, spare: usize) {
        let mut storage = Pages::zeroed((self.len + spare).max(self.storage.len() / 2 * 3));
        storage[..self.len].copy_from_slice(self);
        self.storage = storage;
    }

    #[inline]
    pub fn advance(&mut self, len: usize) {
        assert!(len <= self.storage.len() - self.len, "advanced past the spare room");
        self.len += len;
    }

    /// Makes the buffer `len` bytes of leftovers, all of which the caller will overwrite.
    pub fn reuse(&mut self, len: usize) -> &mut [u8] {
        self.clear_for(len);
        self.len = len;
        self
    }

    #[inline]
    pub fn push(&mut self, byte: u8) {
        self.spare(1)[0] = byte;
        self.len += 1;
    }

    #[inline]
    pub fn extend_from_slice(&mut self, bytes: &[u8]) {
        self.spare(bytes.len()).copy_from_slice(bytes);
        self.len += bytes.len();
    }

    pub fn push_varint(&mut self, value: u64) {
        crate::bits::varint::bytes(value).for_each(|byte| self.push(byte));
    }
}

impl Deref for Buffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.storage[..self.len]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.storage[..self.len]
    }
}
