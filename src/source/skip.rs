//! Moving forward in a source without reading, where it allows that.

use std::io::{self, Read, Seek, SeekFrom};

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

/// A source that skips by seeking.
pub struct Seeking<R> {
    source: R,
    /// How many bytes are left up to its end.
    left: u64,
}

impl<R: Seek> Seeking<R> {
    /// Starts at the start of `source`.
    pub fn new(mut source: R) -> io::Result<Self> {
        let left = source.seek(SeekFrom::End(0))?;
        source.rewind()?;
        Ok(Self { source, left })
    }
}

impl<R: Read> Read for Seeking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.source.read(buffer)?;
        self.left = self.left.saturating_sub(len as u64);
        Ok(len)
    }
}

impl<R: Read + Seek> Skip for Seeking<R> {
    fn skip(&mut self, len: u64) -> io::Result<u64> {
        let len = len.min(self.left).min(i64::MAX as u64);
        self.source.seek_relative(len as i64)?;
        self.left -= len;
        Ok(len)
    }
}
