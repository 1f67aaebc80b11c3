//! Moving forward in a source without reading, where it allows that.

use std::io::{self, Read};

/// A source that may be able to move forward without reading.
pub trait Skip: Read {
    /// Moves up to `len` bytes forward, never past the end, and returns how far. What is not
    /// skipped gets read and dropped, so a pipe returns 0.
    fn skip(&mut self, len: u64) -> io::Result<u64>;
}

impl<S: Skip + ?Sized> Skip for &mut S {
    fn skip(&mut self, len: u64) -> io::Result<u64> {
        (**self).skip(len)
    }
}

/// A source that can only be read.
pub struct Sequential<R>(pub R);

impl<R: Read> Read for Sequential<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<R: Read> Skip for Sequential<R> {
    fn skip(&mut self, _: u64) -> io::Result<u64> {
        Ok(0)
    }
}
