//! The system's allocator, with a way out other than an abort when it has no more to give.

use std::alloc::{GlobalAlloc, Layout, System};

/// A global allocator that never returns null.
pub struct Allocator {
    /// Ends the process. An allocator must not unwind, and a function with this ABI cannot.
    pub exhausted: extern "C" fn() -> !,
}

impl Allocator {
    #[inline]
    fn checked(&self, memory: *mut u8) -> *mut u8 {
        if memory.is_null() { (self.exhausted)() } else { memory }
    }
}

// SAFETY: every call goes to `System` as it came, and returns what that gave or not at all.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller has promised us what `System` asks for.
        self.checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        self.checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`, and `memory` came from `System`.
        self.checked(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as in `realloc`.
        unsafe { System.dealloc(memory, layout) }
    }
}
