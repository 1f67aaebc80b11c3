//! Zeroed arrays that sit on huge pages where that helps.
//!
//! Touching a fresh 4 KiB page costs about as much as decoding it, and a hash table that is probed
//! at random misses the TLB on small pages.

use std::ops::{Deref, DerefMut};

const HUGE_PAGE: usize = 2 << 20;
const CACHE_LINE: usize = 64;
/// From this size on, zeroing a whole huge page is quicker than faulting in small ones.
const HUGE_FROM: usize = 1 << 20;

/// A fixed number of integers, zero at first, starting on a cache line.
#[derive(Default)]
pub struct Pages<T> {
    /// Ends where the array ends.
    storage: Vec<T>,
    start: usize,
}

impl<T: Copy + Default> Pages<T> {
    pub fn zeroed(len: usize) -> Self {
        let huge = cfg!(target_os = "linux") && len * size_of::<T>() >= HUGE_FROM;
        let alignment = if huge { HUGE_PAGE } else { CACHE_LINE };
        let unit = alignment.div_ceil(size_of::<T>());
        let rounded = len.next_multiple_of(unit);
        // The system hands out zeroed pages lazily, so the unused margins cost no memory.
        let mut storage = vec![T::default(); rounded + unit];
        let start = storage.as_ptr().addr().wrapping_neg() % alignment / size_of::<T>();
        if huge {
            advise_huge(&mut storage[start..start + rounded]);
        }
        storage.truncate(start + len);
        Self { storage, start }
    }

    /// `len` zeros, in the same memory if that is large enough.
    pub fn reset(&mut self, len: usize) -> &mut [T] {
        if self.len() < len {
            *self = Self::zeroed(len);
        } else {
            self[..len].fill(T::default());
        }
        &mut self[..len]
    }
}

#[cfg(target_os = "linux")]
fn advise_huge<T>(memory: &mut [T]) {
    // SAFETY: the range is one live allocation of ours, and `MADV_HUGEPAGE` changes how it is
    // backed, never what it holds. A refusal only leaves the pages small.
    unsafe { libc::madvise(memory.as_mut_ptr().cast(), size_of_val(memory), libc::MADV_HUGEPAGE) };
}

#[cfg(not(target_os = "linux"))]
fn advise_huge<T>(_: &mut [T]) {}

impl<T> Deref for Pages<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.storage[self.start..]
    }
}

impl<T> DerefMut for Pages<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.start..]
    }
}
