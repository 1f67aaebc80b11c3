//! Restoring many slices with the same scratch space.

use std::fmt;

use crate::error::{Error, Result};
use crate::frame::{FrameReader, Restorer};
use crate::options::DecodeOptions;

/// Restores all the frames of slices, on the caller's thread, and keeps its scratch space between calls.
///
/// ```
/// let packed = huff::compress(b"go go gophers")?;
/// let mut decompressor = huff::Decompressor::new(&huff::DecodeOptions::new())?;
/// let mut buffer = [0; 100];
/// let len = decompressor.decompress_into(&packed, &mut buffer)?;
/// assert_eq!(&buffer[..len], b"go go gophers");
/// # Ok::<(), huff::Error>(())
/// ```
pub struct Decompressor {
    restorer: Restorer,
}

impl Decompressor {
    /// Allocates nothing until it is used.
    pub fn new(options: &DecodeOptions) -> Result<Self> {
        Ok(Self { restorer: Restorer::new(options)? })
    }

    /// What `packed` stands for. A few bytes can stand for megabytes, so give input that you do not trust a limit.
    pub fn decompress(&mut self, packed: &[u8]) -> Result<Vec<u8>> {
        self.decompress_with_limit(packed, isize::MAX as usize)
    }

    /// What `packed` stands for, or [`Error::TooLarge`] if that is more than `limit` bytes.
    pub fn decompress_with_limit(&mut self, packed: &[u8], limit: usize) -> Result<Vec<u8>> {
        let mut restored = Vec::new();
        self.decompress_append(packed, &mut restored, limit)?;
        Ok(restored)
    }

    /// Adds up to `limit` bytes to the end of `out`, and returns how many. After an error `out` is as it was.
    pub fn decompress_append(&mut self, packed: &[u8], out: &mut Vec<u8>, limit: usize) -> Result<usize> {
        let start = out.len();
        let result = self.restore(packed, |done, block| {
            let room = limit - done;
            if block.len() > room {
                return Err(Error::TooLarge { limit });
            }
            if out.capacity() - out.len() < block.len() {
                // Doubling, as a vector does, but never past the limit.
                let growth = out.len().clamp(block.len(), room);
                out.try_reserve_exact(growth).map_err(|error| Error::Write(error.into()))?;
            }
            out.extend_from_slice(block);
            Ok(())
        });
        result.inspect_err(|_| out.truncate(start))
    }

    /// Restores to the start of `out` and returns the size, or fails with [`Error::BufferTooSmall`].
    pub fn decompress_into(&mut self, packed: &[u8], out: &mut [u8]) -> Result<usize> {
        let len = out.len();
        self.restore(packed, |done, block| {
            out[done..].get_mut(..block.len()).ok_or(Error::BufferTooSmall { len })?.copy_from_slice(block);
            Ok(())
        })
    }

    /// Gives `each` block of content, after the size of those before it, and returns the size of all.
    fn restore(&mut self, packed: &[u8], mut each: impl FnMut(usize, &[u8]) -> Result<()>) -> Result<usize> {
        let (mut frames, mut done) = (FrameReader::with_indexes(packed), 0);
        while let Some(block) = frames.next_block()? {
            self.restorer.read(&mut frames, &block)?;
            let bytes = self.restorer.restore(&block)?;
            if !block.is_index() {
                each(done, bytes)?;
                done += bytes.len();
            }
        }
        Ok(done)
    }
}

impl fmt::Debug for Decompressor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decompressor").finish_non_exhaustive()
    }
}
