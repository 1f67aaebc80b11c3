//! For tests: bytes that end where an inaccessible page begins.

use std::ops::{Deref, DerefMut};

/// A multiple of every page size in use.
const PAGE: usize = 64 << 10;

pub struct Fenced {
    storage: Vec<u8>,
    /// Where the bytes start, and where the guard page does.
    start: usize,
    end: usize,
}

impl Fenced {
    pub fn new(bytes: &[u8]) -> Self {
        let mut storage = vec![0; bytes.len() + 2 * PAGE];
        let end = (storage.as_ptr().addr() + bytes.len()).next_multiple_of(PAGE) - storage.as_ptr().addr();
        storage[end - bytes.len()..end].copy_from_slice(bytes);
        let mut fenced = Self { storage, start: end - bytes.len(), end };
        fenced.set_guard(true);
        fenced
    }

    #[cfg(unix)]
    fn set_guard(&mut self, on: bool) {
        let access = if on { libc::PROT_NONE } else { libc::PROT_READ | libc::PROT_WRITE };
        // SAFETY: the page lies wholly in our own allocation, no slice of it is handed out, and
        // `drop` opens it again before the allocator gets it back.
        let status = unsafe { libc::mprotect(self.storage.as_mut_ptr().add(self.end).cast(), PAGE, access) };
        assert_eq!(status, 0);
    }

    #[cfg(not(unix))]
    fn set_guard(&mut self, _: bool) {}
}

impl Drop for Fenced {
    fn drop(&mut self) {
        self.set_guard(false);
    }
}

impl Deref for Fenced {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.storage[self.start..self.end]
    }
}

impl DerefMut for Fenced {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.storage[self.start..self.end]
    }
}
