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
    /// The [`STEPS`], or what is known to serve better. Zeros are no steps.
    steps: [usize; 2],
    ended: bool,
}

impl<R: Read> Chunks<R> {
    pub fn new(source: R, size: usize) -> Self {
        Self { source, size, patience: None, steps: STEPS, ended: false }
    }

    /// Ends a chunk early once its first byte is this old. The clock is read whenever a read returns.
    pub fn with_patience(self, patience: Option<Duration>) -> Self {
        Self { patience, ..self }
    }

    /// Takes one step for the `size` that the source is likely to have. It may have any other.
    pub fn expecting(self, size: Option<u64>) -> Self {
        let steps = match size {
            // With a byte to spare, the read that finds the end needs no more room.
            Some(size) if size < STEPS[1] as u64 => [size as usize + 1, STEPS[1]],
            Some(_) => [0; 2],
            None => STEPS,
        };
        Self { steps, ..self }
    }

    /// Whether the source has reported its end.
    pub fn has_ended(&self) -> bool {
        self.ended
    }

    /// Replaces `chunk` by the next one, and returns its size or `None` at the end. Without a limit to
    /// the patience, only the last is short.
    #[cfg(any(test, feature = "gzip"))]
    pub fn next(&mut self, chunk: &mut Buffer) -> Result<Option<usize>> {
        chunk.clear();
        self.fill(chunk)
    }

    /// Like [`next`](Self::next), for a chunk that starts with the bytes that it already has.
    pub fn fill(&mut self, chunk: &mut Buffer) -> Result<Option<usize>> {
        let mut first_byte = None;
        while chunk.len() < self.size && !self.ended {
            let step = self.steps.into_iter().find(|&step| step > chunk.len());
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
        if chunk.len() == self.size {
            self.steps = [0; 2];
        }
        Ok(Some(chunk.len()).filter(|&len| len > 0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_expectation_changes_no_chunk() {
        const SIZE: usize = 512 << 10;
        let bytes = crate::samples::Random::new(1).bytes(SIZE + 70_000);
        for len in [0, 1000, 40_000, SIZE, bytes.len()] {
            for expected in [None, Some(0), Some(999), Some(1000), Some(100_000), Some(u64::MAX)] {
                let mut chunks = Chunks::new(&bytes[..len], SIZE).expecting(expected);
                let mut chunk = Buffer::default();
                for wanted in bytes[..len].chunks(SIZE) {
                    assert_eq!(chunks.next(&mut chunk).unwrap(), Some(wanted.len()));
                    assert!(*chunk == *wanted, "{len} bytes, {expected:?} expected");
                }
                assert_eq!(chunks.next(&mut chunk).unwrap(), None);
            }
        }
    }
}
