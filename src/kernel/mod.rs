//! The hot loops, one folder for each job. This is the only module that may use `unsafe`, and nothing
//! that it offers is unsafe to call.
//!
//! | Where | Job |
//! |---|---|
//! | `cpu` | Which instruction set to use: a [`Kernel`] |
//! | `huffman` | Counting bytes, and writing and reading codewords |
//! | `planes`, `matches`, `records` | The loops of the models with those names |
//! | `deflate` | The loops of gzip and zip |
//! | `pages` | Allocating large arrays |
//! | `system` | The few things that the command asks of the system and `std` has no safe call for |

mod cpu;
#[cfg(feature = "cli")]
pub mod deflate;
pub mod huffman;
pub mod matches;
pub mod pages;
pub mod planes;
pub mod records;
#[cfg(feature = "cli")]
pub mod system;

pub use cpu::Kernel;
use cpu::prefetch;

/// Asks for the cache line of item `at`, which may lie past the end.
#[inline(always)]
pub fn prefetch_item<T>(items: &[T], at: usize) {
    prefetch(items.as_ptr().wrapping_add(at));
}
