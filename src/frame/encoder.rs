//! Compression behind [`Write`].

use std::fmt;
use std::io::{self, Write};

use super::encoding::Encoding;
use crate::error::{Error, Result};
use crate::options::Options;

/// Compresses what is written to it into one frame.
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
    sink: W,
    encoding: Encoding,
}

impl<W: Write> Encoder<W> {
    /// Starts a frame with the default [`Options`].
    pub fn new(sink: W) -> Result<Self> {
        Self::with_options(sink, &Options::new())
    }

    /// Starts a frame with the given options.
    pub fn with_options(sink: W, options: &Options) -> Result<Self> {
        Self::with_threads(sink, options, 1)
    }

    /// Like [`with_options`](Self::with_options), and codes on up to `threads` threads. The output is the same.
    ///
    /// The sink is written on the caller's thread. No thread starts for a small input.
    pub fn with_threads(sink: W, options: &Options, threads: usize) -> Result<Self> {
        Ok(Self { sink, encoding: Encoding::new(options, threads)? })
    }

    /// The sink.
    pub fn get_ref(&self) -> &W {
        &self.sink
    }

    /// The sink. Writing to it damages the frame.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.sink
    }

    /// Writes the last block and the end mark, flushes the sink and returns it.
    pub fn finish(mut self) -> Result<W> {
        self.try_finish()?;
        Ok(self.sink)
    }

    /// Does the work of [`finish`](Self::finish), but keeps the encoder, so that it can be tried again
    /// when the sink would block. Once it has been called, the encoder takes no more input.
    pub fn try_finish(&mut self) -> Result<()> {
        self.encoding.finish(&mut self.sink)?;
        self.sink.flush().map_err(Error::Write)
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(self.encoding.write(bytes, &mut self.sink)?)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.encoding.drain(&mut self.sink)?;
        self.sink.flush()
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("options", self.encoding.options()).finish_non_exhaustive()
    }
}
