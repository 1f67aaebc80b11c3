//! Ending a read on one thread because of a failure on another.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Skip;

/// Set once a job has failed.
#[derive(Default)]
pub struct Stop(AtomicBool);

impl Stop {
    pub fn set(&self) {
        self.0.store(true, Relaxed);
    }

    pub fn is_set(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// Makes `source` fail once this is set.
    ///
    /// A source that may stall should return [`io::ErrorKind::Interrupted`] now and then. The read
    /// is retried while all is well, and a failure elsewhere never waits for more input.
    pub fn watch<R>(&self, source: R) -> Watched<'_, R> {
        Watched { source, stop: self }
    }
}

/// See [`Stop::watch`].
pub struct Watched<'a, R> {
    source: R,
    stop: &'a Stop,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.stop.is_set() {
            return Err(io::Error::other("stopped by an earlier failure"));
        }
        self.source.read(buffer)
    }
}

impl<R: Skip> Skip for Watched<'_, R> {
    fn skip(&mut self, len: u64) -> io::Result<u64> {
        self.source.skip(len)
    }
}
