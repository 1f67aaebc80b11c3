//! Zeroed arrays that sit on huge pages where that helps.
//!
//! Touching a fresh 4 KiB page costs more than coding it, and a hash table that is probed at random
//! misses the TLB on small pages. Arrays that are too small for a huge page of their own share one.

#[cfg(test)]
pub mod guard;

use std::alloc::Layout;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::sync::{Arc, Mutex, PoisonError, Weak};

const HUGE_PAGE: usize = 2 << 20;
const CACHE_LINE: usize = 64;
/// Arrays of this size come in twos and threes, and then a huge page is quicker than small ones.
const HUGE_FROM: usize = 512 << 10;
/// From this size on, an array takes the room that such a page has left.
const GUEST_FROM: usize = 128 << 10;

/// Types of which any bits are a value, and which have no padding.
///
/// # Safety
/// That must be so, and the type must need no more alignment than a cache line.
pub unsafe trait Integer: Copy + Default + Send + Sync {}
// SAFETY: it is a small integer.
unsafe impl Integer for u8 {}
// SAFETY: it is a small integer.
unsafe impl Integer for u16 {}
// SAFETY: it is a small integer.
unsafe impl Integer for u32 {}
// SAFETY: it is a small integer.
unsafe impl Integer for u64 {}

/// A fixed number of integers, zero at first, starting on a cache line.
pub struct Pages<T> {
    /// A part of the region that no other array has.
    array: NonNull<[T]>,
    _region: Option<Arc<Region>>,
}

// SAFETY: the array is this value's alone, as a `Box`'s would be.
unsafe impl<T: Integer> Send for Pages<T> {}
// SAFETY: as for `Send`.
unsafe impl<T: Integer> Sync for Pages<T> {}

impl<T> Default for Pages<T> {
    fn default() -> Self {
        Self { array: NonNull::slice_from_raw_parts(NonNull::dangling(), 0), _region: None }
    }
}

impl<T: Integer> Pages<T> {
    /// Panics, as `Vec` does, if the array would have more than `isize::MAX` bytes.
    pub fn zeroed(len: usize) -> Self {
        // That is half of what a `usize` holds, so no rounding below can wrap.
        let layout = Layout::array::<T>(len).expect("an array that fits in memory");
        let size = layout.size().next_multiple_of(CACHE_LINE);
        let huge = match size {
            _ if size < GUEST_FROM || !cfg!(target_os = "linux") => None,
            ..HUGE_PAGE => share(size),
            _ => Some((Region::new(size, HUGE_PAGE), 0)),
        };
        let (region, offset) = huge.unwrap_or_else(|| (Region::new(size, CACHE_LINE), 0));
        // SAFETY: in every case the region has `size` bytes from `offset` on.
        let start = unsafe { region.start.add(offset) };
        Self { array: NonNull::slice_from_raw_parts(start.cast(), len), _region: Some(region) }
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

impl Pages<u64> {
    /// `len` leftovers of any type of integer, in the same memory if that is large enough.
    pub fn reuse_as<T: Integer>(&mut self, len: usize) -> &mut [T] {
        const { assert!(size_of::<u64>().is_multiple_of(size_of::<T>())) };
        let words = len.div_ceil(size_of::<u64>() / size_of::<T>());
        if self.len() < words {
            *self = Self::zeroed(words);
        }
        // SAFETY: the words hold `len` of `T`, whose size and so whose alignment divides theirs, and any
        // bits are a value of either type.
        unsafe { std::slice::from_raw_parts_mut(self.as_mut_ptr().cast(), len) }
    }
}

/// Finds `size` bytes that were never handed out in a shared huge page, which goes with its last array.
fn share(size: usize) -> Option<(Arc<Region>, usize)> {
    /// The page with the most room, and how much of it is taken.
    static OPEN: Mutex<(Weak<Region>, usize)> = Mutex::new((Weak::new(), 0));
    let (open, taken) = &mut *OPEN.lock().unwrap_or_else(PoisonError::into_inner);
    match open.upgrade() {
        Some(region) if *taken + size <= HUGE_PAGE => Some((region, std::mem::replace(taken, *taken + size))),
        _ if size < HUGE_FROM => None,
        fuller => {
            let region = Region::new(HUGE_PAGE, HUGE_PAGE);
            if fuller.is_none() || size < *taken {
                (*open, *taken) = (Arc::downgrade(&region), size);
            }
            Some((region, 0))
        }
    }
}

/// Zeroed memory, which is reached through `start` only.
struct Region {
    start: NonNull<u8>,
    _storage: Vec<u8>,
}

// SAFETY: a region only keeps its memory alive. It neither reads nor writes it.
unsafe impl Send for Region {}
// SAFETY: as for `Send`.
unsafe impl Sync for Region {}

impl Region {
    fn new(size: usize, alignment: usize) -> Arc<Self> {
        // A few bytes of slack after a round size are not worth a huge page of their own.
        let size = if size > HUGE_PAGE && size % HUGE_PAGE < GUEST_FROM {
            size
        } else {
            size.next_multiple_of(alignment)
        };
        // The system hands out zeroed pages lazily, so the unused margins cost no memory.
        let mut storage = vec![0; size + alignment];
        let margin = storage.as_ptr().addr().wrapping_neg() % alignment;
        let memory = &mut storage[margin..margin + size];
        if alignment == HUGE_PAGE {
            advise_huge(memory);
        }
        Arc::new(Self { start: NonNull::from(memory).cast(), _storage: storage })
    }
}

#[cfg(target_os = "linux")]
fn advise_huge(memory: &mut [u8]) {
    // SAFETY: the range is one live allocation of ours, and `MADV_HUGEPAGE` changes how it is
    // backed, never what it holds. A refusal only leaves the pages small.
    unsafe { libc::madvise(memory.as_mut_ptr().cast(), memory.len(), libc::MADV_HUGEPAGE) };
}

#[cfg(not(target_os = "linux"))]
fn advise_huge(_: &mut [u8]) {}

impl<T> Deref for Pages<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the array is empty, or aligned and initialised integers in a region that `self` keeps alive.
        unsafe { self.array.as_ref() }
    }
}

impl<T> DerefMut for Pages<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and no other array overlaps this one.
        unsafe { self.array.as_mut() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrays_start_as_zeros_and_never_overlap() {
        let sizes = [0, 1, HUGE_FROM + 1, GUEST_FROM, 3 * HUGE_FROM, HUGE_PAGE - 1, HUGE_FROM, HUGE_PAGE + 1];
        let mut arrays: Vec<Pages<u8>> = sizes.repeat(3).into_iter().map(Pages::zeroed).collect();
        for (array, mark) in arrays.iter_mut().zip(1..) {
            assert!(array.iter().all(|&byte| byte == 0) && array.as_ptr().addr() % CACHE_LINE == 0);
            array.fill(mark);
        }
        assert!(arrays.iter().zip(1..).all(|(array, mark)| array.iter().all(|&byte| byte == mark)));
    }

    #[test]
    fn a_length_that_no_memory_holds_is_refused() {
        for len in [usize::MAX, usize::MAX - CACHE_LINE, usize::MAX - HUGE_PAGE, usize::MAX / 2 + 1] {
            let refusal = std::panic::catch_unwind(|| Pages::<u8>::zeroed(len).len()).unwrap_err();
            let message = refusal.downcast_ref::<String>().map_or("", String::as_str);
            assert!(message.starts_with("an array that fits in memory"), "{len}: {message}");
        }
    }
}
