//! Decompression behind [`Read`].

use std::fmt;
use std::io::{self, BufRead, Read};
use std::ops::Range;

use super::{Block, FrameReader, Restorer};
use crate::error::Result;
use crate::options::DecodeOptions;

/// Restores all the frames of a source, on the caller's thread. The source needs no buffering.
///
/// A block can be read as soon as all of it has arrived and it has passed its checksum. Bad input
/// gives an [`io::Error`] that wraps an [`Error`](crate::Error). After that, or a failure of the
/// source, every read fails. But [`WouldBlock`](io::ErrorKind::WouldBlock) loses nothing: read again later.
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
    restorer: Restorer,
    /// The block whose body is being read.
    arriving: Option<Block>,
    /// The part of the last block that has not been handed out.
    unread: Range<usize>,
    failure: Option<(io::ErrorKind, String)>,
}

impl<R: Read> Decoder<R> {
    /// Wraps `source` without reading from it.
    pub fn new(source: R) -> Result<Self> {
        Self::with_options(source, &DecodeOptions::new())
    }

    /// Like [`new`](Self::new), with the given options.
    pub fn with_options(source: R, options: &DecodeOptions) -> Result<Self> {
        let (frames, restorer) = (FrameReader::new(source), Restorer::new(options)?);
        Ok(Self { frames, restorer, arriving: None, unread: 0..0, failure: None })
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
        if self.arriving.is_none() {
            self.arriving = self.frames.next_block()?;
        }
        let Some(block) = self.arriving.clone() else { return Ok(&[]) };
        self.restorer.read(&mut self.frames, &block)?;
        self.arriving = None;
        self.restorer.restore(&block)
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if let Some((kind, message)) = &self.failure {
            return Err(io::Error::new(*kind, message.clone()));
        }
        if self.unread.is_empty() {
            match self.next_block().map_err(io::Error::from) {
                Ok(block) => self.unread = 0..block.len(),
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => return Err(error),
                Err(error) => {
                    self.failure = Some((error.kind(), error.to_string()));
                    return Err(error);
                }
            }
        }
        Ok(&self.restorer.restored()[self.unread.clone()])
    }

    fn consume(&mut self, len: usize) {
        self.unread.start += len.min(self.unread.len());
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
