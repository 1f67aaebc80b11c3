//! Decompression behind [`Read`].

use std::fmt;
use std::io::{self, BufRead, Read};
use std::ops::Range;

use super::restorer::{History, Job};
use super::{Block, FrameReader};
use crate::error::{Error, Result};
use crate::model::Workspace;
use crate::options::DecodeOptions;
use crate::pool::{Crew, THREADS_FROM};

/// Restores all the frames of a source. The source needs no buffering.
///
/// A block can be read as soon as all of it has arrived and it has passed its checksum. Bad input
/// gives an [`io::Error`] that wraps an [`Error`]. After that, or a failure of the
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
    crew: Crew<Job, Workspace>,
    history: History,
    /// The block whose body is being read, and the job that it goes into.
    arriving: Option<(Block, Job)>,
    /// Set once reading has failed, which the caller learns after the blocks that came before.
    stopped: bool,
    /// The block that is being handed out.
    current: Option<Job>,
    spare: Vec<Job>,
    /// The part of that block that has not been handed out.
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
        Self::with_threads(source, options, 1)
    }

    /// Like [`with_options`](Self::with_options), and decodes on up to `threads` threads.
    ///
    /// The source is read on the caller's thread. With more than one thread the decoder reads a block for each
    /// ahead, so a block may have to wait for later ones to arrive.
    pub fn with_threads(source: R, options: &DecodeOptions, threads: usize) -> Result<Self> {
        Ok(Self {
            frames: FrameReader::with_indexes(source),
            crew: Crew::new(threads, Job::decode),
            history: History::new(options),
            arriving: None,
            stopped: false,
            current: None,
            spare: Vec::new(),
            unread: 0..0,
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

    /// Makes the next block of content the current one, and returns its size, or 0 at the end.
    fn next_block(&mut self) -> Result<usize> {
        self.unread = 0..0;
        loop {
            self.spare.extend(self.current.take());
            self.read_ahead()?;
            let Some(job) = self.crew.take()? else { return Ok(0) };
            let job = self.current.insert(job);
            job.complete(&mut self.history)?;
            if !job.block.is_index() {
                return Ok(job.block.len);
            }
        }
    }

    /// Gives the crew as many blocks as it has room for.
    fn read_ahead(&mut self) -> Result<()> {
        while !self.stopped && !self.crew.is_full() {
            match self.read_block() {
                Ok(true) => {}
                Ok(false) => break,
                Err(error) if self.crew.is_idle() => return Err(error),
                Err(Error::Read(error)) if error.kind() == io::ErrorKind::WouldBlock => break,
                Err(error) => {
                    self.crew.give_error(error);
                    self.stopped = true;
                }
            }
        }
        Ok(())
    }

    /// Gives the crew the next block, if there is one.
    fn read_block(&mut self) -> Result<bool> {
        let (block, mut job) = match self.arriving.take() {
            Some(arriving) => arriving,
            None => {
                let Some(block) = self.frames.next_block()? else { return Ok(false) };
                (block, self.spare.pop().unwrap_or_default())
            }
        };
        if let Err(error) = job.read(&mut self.frames, &block, &self.history.options) {
            self.arriving = Some((block, job));
            return Err(error);
        }
        self.crew.give(job, block.len >= THREADS_FROM);
        Ok(true)
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if let Some((kind, message)) = &self.failure {
            return Err(io::Error::new(*kind, message.clone()));
        }
        if self.unread.is_empty() {
            match self.next_block().map_err(io::Error::from) {
                Ok(len) => self.unread = 0..len,
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => return Err(error),
                Err(error) => {
                    self.failure = Some((error.kind(), error.to_string()));
                    return Err(error);
                }
            }
        }
        Ok(self.current.as_ref().map_or(&[], |job| &job.own[self.unread.clone()]))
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
