//! Input in pieces of one size, for the workers of a pool.

use std::io::{self, Read};

use crate::buffer::Buffer;
use crate::error::{Error, Result};

/// Cuts a source into chunks of one size, however its reads are split.
pub struct Chunks<R> {
    source: R,
    size: usize,
    ended: bool,
}

impl<R: Read> Chunks<R> {
    pub fn new(source: R, size: usize) -> Self {
        Self { source, size, ended: false }
    }

    /// Replaces `chunk` by the next one, and returns its size or `None` at the end. Only the last is short.
    pub fn next(&mut self, chunk: &mut Buffer) -> Result<Option<usize>> {
        /// A small input should not pay for a whole chunk's memory.
        const FIRST_READ: usize = 64 << 10;
        chunk.clear();
        while chunk.len() < self.size && !self.ended {
            let roomy = chunk.len() >= FIRST_READ || chunk.capacity() >= self.size;
            let wanted = if roomy { self.size } else { FIRST_READ.min(self.size) } - chunk.len();
            match self.source.read(chunk.spare(wanted)) {
                Ok(0) => self.ended = true,
                Ok(len) => chunk.advance(len),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::Read(error)),
            }
        }
        Ok(Some(chunk.len()).filter(|&len| len > 0))
    }
}
