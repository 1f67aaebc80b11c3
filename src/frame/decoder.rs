//! Decompression behind [`Read`].

use std::fmt;
use std::io::{self, BufRead, Read};

use super::FrameReader;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::kernel::Kernel;
use crate::model::Workspace;

/// Restores all the frames of a source, on the caller's thread. The source needs no buffering.
///
/// A block can be read as soon as all of it has arrived and it has passed its checksum. Bad input
/// gives an [`io::Error`] that wraps an [`Error`](crate::Error). After any error, every read fails.
///
/// ```
/// use std::io::Read;
///
/// let packed = huff::compress(b"go go gophers")?;
/// let mut text = String::new();
/// huff::Decoder::new(&packed[..])?.read_to_string(&mut text)?;
/// assert_eq!(text, "go go gophers");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Decoder<R: Read> {
    frames: FrameReader<R>,
    kernel: Kernel,
    workspace: Workspace,
    body: Buffer,
    restored: Buffer,
    /// How much of `restored` has been handed out.
    taken: usize,
    failure: Option<(io::ErrorKind, String)>,
}

impl<R: Read> Decoder<R> {
    /// Wraps `source` without reading from it.
    pub fn new(source: R) -> Result<Self> {
        Ok(Self {
            frames: FrameReader::new(source),
            kernel: Kernel::selected()?,
            workspace: Workspace::default(),
            body: Buffer::default(),
            restored: Buffer::default(),
            taken: 0,
            failure: None,
        })
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        self.frames.get_ref()
    }

    /// Gives the source back. The decoder may have read ahead in it.
    pub fn into_inner(self) -> R {
        self.frames.into_inner()
    }

    /// The input of the next block, which is empty only at the end.
    pub(crate) fn next_block(&mut self) -> Result<&[u8]> {
        self.restored.clear();
        self.taken = 0;
        if let Some(block) = self.frames.next_block()? {
            self.frames.read_body(&block, &mut self.body)?;
            block.decode(self.kernel, &mut self.workspace, &mut self.body, &mut self.restored)?;
        }
        Ok(&self.restored)
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if let Some((kind, message)) = &self.failure {
            return Err(io::Error::new(*kind, message.clone()));
        }
        if self.taken == self.restored.len()
            && let Err(error) = self.next_block()
        {
            let error = io::Error::from(error);
            // The place in the frame is lost, so a source that would block must not invite a retry.
            let kind = Some(error.kind()).filter(|&kind| kind != io::ErrorKind::WouldBlock);
            self.failure = Some((kind.unwrap_or(io::ErrorKind::Other), error.to_string()));
            return Err(error);
        }
        Ok(&self.restored[self.taken..])
    }

    fn consume(&mut self, len: usize) {
        self.taken = self.restored.len().min(self.taken.saturating_add(len));
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if out.is_empty() {
            return Ok(0);
        }
        let len = self.fill_buf()?.read(out)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("offset", &self.frames.offset()).finish_non_exhaustive()
    }
}
