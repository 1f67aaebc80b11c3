//! Compressing many slices with the same scratch space.

use std::fmt;
use std::io::Write;

use crate::error::{Error, Result};
use crate::frame::Encoding;
use crate::options::Options;

/// Compresses slices into one frame each, on the caller's thread, and keeps its scratch space between calls.
///
/// No frame depends on those before it. It is what [`compress_with`](crate::compress_with) gives, except that
/// at the default level a slice of up to 128 KiB gets a quicker search, and one of up to 32 KiB is not tried
/// as rows. Level 4 or [`Model::Records`](crate::Model::Records) makes such slices smaller.
///
/// ```
/// let mut compressor = huff::Compressor::new(&huff::Options::new())?;
/// let mut buffer = vec![0; compressor.bound(100).unwrap()];
/// for message in ["go go gophers", "to be or not to be"] {
///     let len = compressor.compress_into(message.as_bytes(), &mut buffer)?;
///     assert_eq!(huff::decompress(&buffer[..len])?, message.as_bytes());
/// }
/// # Ok::<(), huff::Error>(())
/// ```
pub struct Compressor {
    pub(super) encoding: Encoding,
}

impl Compressor {
    /// Checks `options`.
    pub fn new(options: &Options) -> Result<Self> {
        Ok(Self { encoding: Encoding::for_series(options)? })
    }

    /// The most that `len` bytes can become, or `None` if that is more than a `usize` holds.
    pub fn bound(&self, len: usize) -> Option<usize> {
        /// A header that names a base, a block's header, and an end mark, all at their largest.
        const FRAMING: usize = 160;
        /// No block is larger than its input, and none but the last is so small that its header is this share of it.
        const SHARE_OF_HEADERS: usize = 256;
        len.checked_add(len / SHARE_OF_HEADERS + FRAMING)
    }

    /// The frame for `data`.
    pub fn compress(&mut self, data: &[u8]) -> Result<Vec<u8>> {
        let mut packed = Vec::new();
        self.compress_append(data, &mut packed)?;
        Ok(packed)
    }

    /// Adds the frame for `data` to the end of `out`, and returns its size. After an error `out` is as it was.
    pub fn compress_append(&mut self, data: &[u8], out: &mut Vec<u8>) -> Result<usize> {
        let start = out.len();
        self.write(data, out).inspect_err(|_| out.truncate(start))?;
        Ok(out.len() - start)
    }

    /// Writes the frame for `data` to the start of `out`, and returns its size.
    ///
    /// It can fail with [`Error::BufferTooSmall`] if `out` is shorter than [`bound`](Self::bound).
    pub fn compress_into(&mut self, data: &[u8], mut out: &mut [u8]) -> Result<usize> {
        let len = out.len();
        match self.write(data, &mut out) {
            Ok(()) => Ok(len - out.len()),
            Err(Error::Write(_)) => Err(Error::BufferTooSmall { len }),
            Err(error) => Err(error),
        }
    }

    fn write(&mut self, mut data: &[u8], sink: &mut dyn Write) -> Result<()> {
        self.encoding.restart();
        while !data.is_empty() {
            data = &data[self.encoding.write(data, sink)?..];
        }
        self.encoding.finish(sink)
    }
}

impl fmt::Debug for Compressor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compressor").field("options", self.encoding.options()).finish_non_exhaustive()
    }
}
