//! An extract, for a caller who reads it.

use std::fmt;
use std::io::{self, BufRead, Read, Write};
use std::time::Duration;

use super::Extract;
use crate::query::background::{Background, Outbox};
use crate::query::{Input, Result};

/// The most bytes that cross to the caller's thread at a time.
const BATCH: usize = 1 << 20;

/// The reader of [`Extract::reader`].
///
/// Its errors are those of the source, or wrap a [`query::Error`](crate::query::Error), or for damage a
/// [`huff::Error`](crate::Error). After one, every read fails.
pub struct Extracted {
    extract: Background<Vec<u8>>,
    batch: io::Cursor<Vec<u8>>,
    failure: Option<(io::ErrorKind, String)>,
}

impl Extracted {
    pub(super) fn start(extract: Extract, input: Input<'static>) -> Result<Self> {
        let extract = Background::start(input, move |input, outbox| extract.write(input, outbox))?;
        Ok(Self { extract, batch: io::Cursor::default(), failure: None })
    }

    /// Waits up to `timeout` until a read would return at once, and tells whether it would. A caller can
    /// heed a signal between such waits.
    pub fn wait(&mut self, timeout: Duration) -> bool {
        !self.is_drained() || self.extract.wait(timeout)
    }

    fn is_drained(&self) -> bool {
        self.batch.position() == self.batch.get_ref().len() as u64
    }
}

impl BufRead for Extracted {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if let Some((kind, message)) = &self.failure {
            return Err(io::Error::new(*kind, message.clone()));
        }
        if self.is_drained() {
            let batch = self.extract.next().map_err(io::Error::from);
            self.failure = batch.as_ref().err().map(|error| (error.kind(), error.to_string()));
            self.batch = io::Cursor::new(batch?.unwrap_or_default());
        }
        self.batch.fill_buf()
    }

    fn consume(&mut self, len: usize) {
        let left = self.batch.get_ref().len() - self.batch.position() as usize;
        self.batch.consume(len.min(left));
    }
}

impl Read for Extracted {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if out.is_empty() {
            return Ok(0);
        }
        self.fill_buf()?;
        self.batch.read(out)
    }
}

impl fmt::Debug for Extracted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Extracted").finish_non_exhaustive()
    }
}

/// Sends no batch that is empty, since the reader would take it for the end.
impl Write for Outbox<Vec<u8>> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(batch) = bytes.chunks(BATCH).next() else { return Ok(0) };
        self.send(batch.to_vec()).map(|()| batch.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
