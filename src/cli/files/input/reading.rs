//! Reading an input and moving in it, in a way that a signal or a failure can cut short.

use std::io::{self, Read, Seek, SeekFrom};
use std::time::Duration;

use super::Input;
use crate::source::Skip;
use crate::system::signals;
use crate::system::streams::{self, Ready};

impl Input {
    /// This input for the worker pool, which retries a read that says it was interrupted.
    pub fn impatient(&mut self) -> Impatient<'_> {
        Impatient(self)
    }

    /// Makes an [`Impatient`] give up often enough for its reader to keep a deadline of `timeout`.
    pub fn hurry(&mut self, timeout: Duration) {
        self.patience = (timeout / 4).clamp(Duration::from_millis(1), streams::MOMENT);
    }

    /// Reads, or fails with `Interrupted` when nothing has come for a moment.
    fn read_briefly(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        signals::check()?;
        let len = if !self.ahead.is_empty() || self.has_ended {
            self.ahead.read(buffer)?
        } else if self.size.is_some() || streams::wait(&self.file, Ready::ToRead, self.patience) {
            self.file.read(buffer).map_err(|error| match error.kind() {
                io::ErrorKind::WouldBlock => io::ErrorKind::Interrupted.into(),
                _ => error,
            })?
        } else {
            return Err(io::ErrorKind::Interrupted.into());
        };
        self.position += len as u64;
        self.progress.show(self.position);
        Ok(len)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.read_briefly(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result,
            }
        }
    }
}

/// For regular files, and for streams after [`Input::make_seekable`].
impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let from = self.file.seek(SeekFrom::Current(-(self.ahead.len() as i64)))?;
        self.ahead.clear();
        let to = self.file.seek(to)?;
        self.position = (self.position + to).saturating_sub(from);
        Ok(to)
    }
}

impl Skip for Input {
    fn skip(&mut self, len: u64) -> io::Result<u64> {
        let Some(size) = self.size else { return Ok(0) };
        // Hopping over blocks is mostly system calls, so the usual case takes one.
        if !self.ahead.is_empty() {
            self.seek_relative(0)?;
        }
        let end = self.file.seek(SeekFrom::Current(len as i64))?;
        let excess = end.saturating_sub(size).min(len);
        if excess > 0 {
            self.file.seek_relative(-(excess as i64))?;
        }
        self.position += len - excess;
        Ok(len - excess)
    }
}

/// An input that gives up every moment while it stalls, so that a failure on another thread does
/// not have to wait for more bytes.
pub struct Impatient<'a>(&'a mut Input);

impl Read for Impatient<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read_briefly(buffer)
    }
}

impl Skip for Impatient<'_> {
    fn skip(&mut self, len: u64) -> io::Result<u64> {
        self.0.skip(len)
    }
}
