//! How much memory compressing and restoring take, so that a caller can choose its threads.

use super::base::KEPT;
use super::long::{BaseFinder, Finder};
use crate::error::Result;
use crate::model::MAX_BLOCK;
use crate::options::Options;

const MIB: u64 = 1 << 20;
/// A thread's stack, and what the allocator rounds up.
const THREAD: u64 = 4 * MIB;
const BLOCK: u64 = MAX_BLOCK as u64;
/// Decoding takes this many times a block's size: the body, the input, and the strings between them.
const DECODING: u64 = 5;
/// Reading a base that is compressed.
const BASE: u64 = KEPT as u64 + DECODING * BLOCK;

/// An upper estimate, in bytes, of the memory that a large input takes. A small one takes far less.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Memory {
    /// What is needed once, such as the window of [`Options::long`].
    pub shared: u64,
    /// What each thread adds.
    pub per_thread: u64,
}

impl Memory {
    /// The memory for this many threads.
    pub fn total(self, threads: usize) -> u64 {
        self.shared.saturating_add(self.per_thread.saturating_mul(threads.max(1) as u64))
    }

    /// The most threads, up to `wanted`, that fit in `limit` bytes, or `None` if not even one does.
    pub fn threads_within(self, limit: u64, wanted: usize) -> Option<usize> {
        let threads = limit.checked_sub(self.shared)? / self.per_thread;
        (threads > 0).then(|| threads.min(wanted.max(1) as u64) as usize)
    }
}

impl Options {
    /// The memory that [`compress_stream`](crate::compress_stream) takes with these options.
    ///
    /// ```
    /// let memory = huff::Options::new().level(9).memory()?;
    /// assert_eq!(memory.threads_within(memory.total(3), 8), Some(3));
    /// # Ok::<(), huff::Error>(())
    /// ```
    pub fn memory(&self) -> Result<Memory> {
        let plan = self.plan()?;
        let chunk = plan.chunk_size();
        // The input, two rival codings of it, and what is left of it between far copies.
        let job = (3 + u64::from(self.window().is_some() || self.base.is_some())) * chunk as u64;
        let base = self.base.as_ref().map_or(0, |base| BaseFinder::memory(base.fingerprint().size) + BASE);
        let finder = self.window().map_or(0, |window| Finder::memory(window, chunk));
        let workspace =
            plan.workspace_memory() as u64 + if self.verify { DECODING * chunk as u64 } else { 0 };
        // With a base, a thread may code a chunk a second time, with fewer copies.
        let rival = if self.base.is_some() { 2 * chunk as u64 } else { 0 };
        // The pool has one job more than it has threads.
        Ok(Memory { shared: finder + base + job, per_thread: THREAD + job + workspace + rival })
    }
}

/// The memory that restoring the frame takes that starts with `head`.
#[cfg(feature = "cli")]
pub fn restoring_memory(head: &[u8]) -> Memory {
    use super::layout::Header;
    use super::long::Window;

    let header = Header::parse(head, 0).unwrap_or_default();
    let base = if header.has_base() { BASE + BLOCK } else { 0 };
    let window = header.window();
    let history = if window > 0 { Window::memory(window) + BLOCK } else { 0 };
    Memory { shared: history + base + 2 * BLOCK, per_thread: THREAD + DECODING * BLOCK }
}
