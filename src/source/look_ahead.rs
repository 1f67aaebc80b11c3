//! A buffered reader that knows its place, and lets a parser see bytes before it takes them.

use std::io::{self, BufRead, ErrorKind, Read};

use super::Skip;
use crate::error::{Error, Result};

/// Retries a read that is interrupted, and loses nothing when one fails. It asks the source for
/// more only when it must, so a parser never waits for bytes that it does not need.
pub struct LookAhead<R> {
    source: Retrying<R>,
    /// `buffer[start..end]` has been read and not yet taken.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    offset: u64,
}

impl<R: Read> LookAhead<R> {
    /// Reads up to `capacity` bytes ahead. Larger reads go around the buffer.
    pub fn new(source: R, capacity: usize) -> Self {
        let source = Retrying { inner: source };
        Self { source, buffer: vec![0; capacity], start: 0, end: 0, offset: 0 }
    }

    pub fn get_ref(&self) -> &R {
        &self.source.inner
    }

    pub fn into_inner(self) -> R {
        self.source.inner
    }

    /// How many bytes have been taken or skipped.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// All that has been read ahead: at least `len` bytes, unless the input ends before.
    pub fn peek(&mut self, len: usize) -> io::Result<&[u8]> {
        while self.end - self.start < len {
            if self.start == self.end || self.end == self.buffer.len() {
                self.make_room();
            }
            match self.source.read(&mut self.buffer[self.end..])? {
                0 => break,
                read => self.end += read,
            }
        }
        Ok(&self.buffer[self.start..self.end])
    }

    /// The next byte, or `None` at the end.
    pub fn peek_byte(&mut self) -> Result<Option<u8>> {
        Ok(self.peek(1).map_err(Error::Read)?.first().copied())
    }

    /// Takes zeros up to the end of the input. Any other byte is [`Error::TrailingData`], and stays.
    pub fn padding(&mut self) -> Result<()> {
        while let Some(byte) = self.peek_byte()? {
            if byte != 0 {
                return Err(Error::TrailingData { offset: self.offset });
            }
            self.consume(self.buffer[self.start..self.end].iter().take_while(|&&byte| byte == 0).count());
        }
        Ok(())
    }

    /// Moves the waiting bytes to the front.
    fn make_room(&mut self) {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        // Growing by what has really come bounds the memory when a size lies, and keeping half of
        // the buffer free keeps the moves linear.
        if self.end > self.buffer.len() / 2 {
            self.buffer.resize(2 * self.end, 0);
        }
    }
}

impl<R: Read> BufRead for LookAhead<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    fn consume(&mut self, len: usize) {
        let len = len.min(self.end - self.start);
        self.start += len;
        self.offset += len as u64;
    }
}

impl<R: Read> Read for LookAhead<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.start == self.end && out.len() >= self.buffer.len() {
            return self.source.read(out).inspect(|&len| self.offset += len as u64);
        }
        let len = self.fill_buf()?.read(out)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R: Skip> Skip for LookAhead<R> {
    fn skip(&mut self, len: u64) -> io::Result<u64> {
        let buffered = len.min((self.end - self.start) as u64);
        self.consume(buffered as usize);
        let skipped = if len > buffered { self.source.inner.skip(len - buffered)? } else { 0 };
        self.offset += skipped;
        Ok(buffered + skipped)
    }
}

struct Retrying<R> {
    inner: R,
}

impl<R: Read> Read for Retrying<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.inner.read(out) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => return result,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peek_may_reach_past_the_capacity_and_takes_nothing() {
        let bytes: Vec<u8> = (0..=255).collect();
        let mut input = LookAhead::new(&bytes[..], 8);
        for (at, len) in [(0, 3), (5, 7), (6, 100), (200, 56)] {
            let gap = at - input.offset() as usize;
            input.read_exact(&mut vec![0; gap]).unwrap();
            assert_eq!(input.peek(len).unwrap()[..len], bytes[at..at + len]);
            assert_eq!(input.offset(), at as u64);
        }
        assert_eq!(input.peek(usize::MAX).unwrap(), &bytes[200..]);
    }
}
