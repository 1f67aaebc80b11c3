//! Bytes that several threads can read at once, each at its own place.

use std::fs::File;
use std::io::{self, BufRead, ErrorKind, Read};
use std::ops::Range;
use std::sync::Arc;

const BUFFER: u64 = 256 << 10;

pub trait ReadAt: Send + Sync {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize>;
}

impl ReadAt for File {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        #[cfg(unix)]
        return std::os::unix::fs::FileExt::read_at(self, buffer, offset);
        #[cfg(windows)]
        return std::os::windows::fs::FileExt::seek_read(self, buffer, offset);
    }
}

impl ReadAt for Vec<u8> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        usize::try_from(offset).ok().and_then(|at| self.get(at..)).unwrap_or_default().read(buffer)
    }
}

#[derive(Clone)]
pub struct Source {
    bytes: Arc<dyn ReadAt>,
    pub len: u64,
}

impl Source {
    pub fn new(bytes: impl ReadAt + 'static, len: u64) -> Self {
        Self { bytes: Arc::new(bytes), len }
    }

    /// The `len` bytes at `offset`, or as many of them as there are.
    pub(super) fn get(&self, offset: u64, len: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; self.len.saturating_sub(offset).min(len as u64) as usize];
        self.fill(&mut bytes, offset).map(|()| bytes)
    }

    pub(super) fn has_at(&self, offset: u64, signature: [u8; 4]) -> io::Result<bool> {
        Ok(self.get(offset, signature.len())? == signature)
    }

    fn fill(&self, mut buffer: &mut [u8], mut offset: u64) -> io::Result<()> {
        while !buffer.is_empty() {
            match self.bytes.read_at(buffer, offset) {
                Ok(0) => return Err(io::Error::other("it has become shorter while it was read")),
                Ok(len) => (buffer, offset) = (&mut buffer[len..], offset + len as u64),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// A reader of `range`, which must lie within the source.
    pub fn span(&self, range: Range<u64>) -> Span {
        Span { source: self.clone(), left: range, buffer: Vec::new(), waiting: 0..0 }
    }
}

/// Reads a range of a source.
pub struct Span {
    source: Source,
    left: Range<u64>,
    buffer: Vec<u8>,
    waiting: Range<usize>,
}

impl Span {
    /// Goes on to another range, and keeps the buffer.
    pub fn move_to(&mut self, range: Range<u64>) {
        (self.left, self.waiting) = (range, 0..0);
    }
}

impl BufRead for Span {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.waiting.is_empty() && !self.left.is_empty() {
            let len = (self.left.end - self.left.start).min(BUFFER) as usize;
            self.buffer.resize(len.max(self.buffer.len()), 0);
            self.source.fill(&mut self.buffer[..len], self.left.start)?;
            self.left.start += len as u64;
            self.waiting = 0..len;
        }
        Ok(&self.buffer[self.waiting.clone()])
    }

    fn consume(&mut self, len: usize) {
        self.waiting.start += len.min(self.waiting.len());
    }
}

impl Read for Span {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(output)?;
        self.consume(len);
        Ok(len)
    }
}
