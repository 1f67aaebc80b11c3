//! Compression behind [`Write`].

use std::fmt;
use std::io::{self, Write};

use super::chunk::Chunk;
use super::coder::Coder;
use super::long::Finder;
use super::writer::FrameWriter;
use crate::error::{Error, Result};
use crate::model::Plan;
use crate::options::Options;

/// Compresses what is written to it into one frame, on the caller's thread.
///
/// The frame is whole only after [`finish`](Self::finish). Dropping an encoder writes nothing, so
/// a frame that was abandoned reads as truncated and never passes for the whole data.
/// [`flush`](Write::flush) ends the current block, which lets a reader restore all that came before.
///
/// If the sink fails with [`WouldBlock`](io::ErrorKind::WouldBlock), nothing is lost, and the call can
/// be made again; end the frame with [`try_finish`](Self::try_finish) then. After any other failure to
/// write, every call fails.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = huff::Encoder::new(Vec::new())?;
/// encoder.write_all(b"go go ")?;
/// encoder.write_all(b"gophers")?;
/// let packed = encoder.finish()?;
/// assert_eq!(huff::decompress(&packed)?, b"go go gophers");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use = "a frame is whole only after `finish`"]
pub struct Encoder<W: Write> {
    frame: FrameWriter<W>,
    plan: Plan,
    options: Options,
    coder: Coder,
    chunk: Chunk,
    finder: Option<Finder>,
    /// Set from when the chunk is coded until the sink has all of it.
    queued: bool,
    /// Set when the sink has failed in the middle of a block, after which no frame can be whole.
    broken: bool,
}

impl<W: Write> Encoder<W> {
    /// Starts a frame with the default [`Options`].
    pub fn new(sink: W) -> Result<Self> {
        Self::with_options(sink, &Options::new())
    }

    /// Starts a frame with the given options.
    pub fn with_options(sink: W, options: &Options) -> Result<Self> {
        let plan = options.plan()?;
        Ok(Self {
            plan,
            frame: FrameWriter::new(sink, options),
            options: options.clone(),
            coder: Coder::default(),
            chunk: Chunk::default(),
            finder: options.window().map(|window| Finder::new(window, plan.chunk_size())),
            queued: false,
            broken: false,
        })
    }

    /// The sink.
    pub fn get_ref(&self) -> &W {
        &self.frame.sink
    }

    /// The sink. Writing to it damages the frame.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.frame.sink
    }

    /// Writes the last block and the end mark, flushes the sink and returns it.
    pub fn finish(mut self) -> Result<W> {
        self.try_finish()?;
        Ok(self.frame.sink)
    }

    /// Does the work of [`finish`](Self::finish), but keeps the encoder, so that it can be tried again
    /// when the sink would block. Once it has been called, the encoder takes no more input.
    pub fn try_finish(&mut self) -> Result<()> {
        self.chunk.is_last = true;
        self.end_chunk().map_err(Error::from_write)?;
        self.frame.queue_end();
        self.send().and_then(|()| self.frame.sink.flush()).map_err(Error::Write)
    }

    fn end_chunk(&mut self) -> io::Result<()> {
        if self.broken {
            return Err(io::Error::other("an earlier write failed, so the frame cannot be completed"));
        }
        if !self.queued && !self.chunk.input.is_empty() {
            if let Some(finder) = &mut self.finder {
                finder.find(&self.chunk.input, &mut self.chunk.copies);
            }
            self.chunk.place = self.frame.sizes().0;
            self.coder.encode(&mut self.chunk, &self.plan);
            if self.options.verify {
                let verdict = self.coder.verify(&self.chunk, self.options.window().unwrap_or(0));
                self.broken = verdict.is_err();
                verdict?;
            }
            self.frame.queue(&self.chunk);
            self.queued = true;
        }
        self.send()
    }

    fn send(&mut self) -> io::Result<()> {
        let sent = self.frame.send(&self.chunk);
        sent.inspect_err(|error| self.broken = error.kind() != io::ErrorKind::WouldBlock)?;
        self.chunk.input.clear();
        self.queued = false;
        Ok(())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.chunk.is_last {
            return Err(io::Error::other("the frame has been finished"));
        }
        if self.broken || self.queued || self.chunk.input.len() == self.plan.chunk_size() {
            self.end_chunk()?;
        }
        let len = bytes.len().min(self.plan.chunk_size() - self.chunk.input.len());
        self.chunk.input.extend_from_slice(&bytes[..len]);
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end_chunk()?;
        self.frame.sink.flush()
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("pending", &self.chunk.input.len()).finish_non_exhaustive()
    }
}
