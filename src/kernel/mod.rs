//! The hot loops, one folder for each job. They may use `unsafe`, and nothing that they offer is unsafe
//! to call.
//!
//! | Where | Job |
//! |---|---|
//! | `cpu` | Which instruction set to use: a [`Kernel`] |
//! | `huffman` | Counting bytes, and writing and reading codewords |
//! | `planes`, `grid`, `matches`, `records` | The loops of the models with those names |
//! | `deflate` | The loops of gzip and zip |

mod cpu;
#[cfg(feature = "gzip")]
pub mod deflate;
pub mod grid;
pub mod huffman;
pub mod matches;
pub mod planes;
pub mod records;

pub use cpu::Kernel;
use cpu::prefetch;

/// Asks for the cache line of item `at`, which may lie past the end.
#[inline(always)]
pub fn prefetch_item<T>(items: &[T], at: usize) {
    prefetch(items.as_ptr().wrapping_add(at));
}
