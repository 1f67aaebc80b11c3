//! Input in pieces of one size, for the workers of a pool.

use std::io::{self, Read};
use std::time::{Duration, Instant};

use crate::buffer::Buffer;
use crate::error::{Error, Result};

/// A chunk grows in these steps until one has been filled, so that a small input takes little memory
/// and no huge page.
const STEPS: [usize; 2] = [32 << 10, 448 << 10];

/// Cuts a source into chunks of one size, however its reads are split.
pub struct Chunks<R> {
    source: R,
    size: usize,
    patience: Option<Duration>,
    is_large: bool,
    ended: bool,
}

impl<R: Read> Chunks<R> {
    pub fn new(source: R, size: usize) -> Self {
        Self { source, size, patience: None, is_large: false, ended: false }
    }

    /// Ends a chunk early once its first byte is this old. The clock is read whenever a read returns.
    pub fn with_patience(self, patience: Option<Duration>) -> Self {
        Self { patience, ..self }
    }

    /// Skips the small steps if the source is likely to have `size` bytes, and they are more.
    pub fn expecting(self, size: Option<u64>) -> Self {
        Self { is_large: size.is_some_and(|size| STEPS.iter().all(|&step| size > step as u64)), ..self }
    }

    /// Whether the source has reported its end.
    pub fn has_ended(&self) -> bool {
        self.ended
    }

    /// Replaces `chunk` by the next one, and returns its size or `None` at the end. Without a limit to
    /// the patience, only the last is short.
    pub fn next(&mut self, chunk: &mut Buffer) -> Result<Option<usize>> {
        chunk.clear();
        let mut first_byte = None;
        while chunk.len() < self.size && !self.ended {
            let step = STEPS.into_iter().find(|&step| !self.is_large && step > chunk.len());
            let wanted = step.map_or(self.size, |step| step.min(self.size)) - chunk.len();
            match self.source.read(chunk.spare(wanted)) {
                Ok(0) => self.ended = true,
                Ok(len) => chunk.advance(len),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::Read(error)),
            }
            if let Some(patience) = self.patience
                && !chunk.is_empty()
                && first_byte.get_or_insert_with(Instant::now).elapsed() >= patience
            {
                break;
            }
        }
        self.is_large |= chunk.len() == self.size;
        Ok(Some(chunk.len()).filter(|&len| len > 0))
    }
}
