//! Slices in, vectors out.

use std::io::Write;

use crate::error::{Error, Result};
use crate::frame::{Decoder, Encoder};
use crate::options::{DecodeOptions, Options};

/// Compresses `data` into one frame with the default [`Options`].
///
/// ```
/// let packed = huff::compress(&b"abracadabra".repeat(1000))?;
/// assert!(packed.len() < 3000);
/// # Ok::<(), huff::Error>(())
/// ```
pub fn compress(data: &[u8]) -> Result<Vec<u8>> {
    compress_with(data, &Options::new())
}

/// Compresses `data` into one frame.
pub fn compress_with(data: &[u8], options: &Options) -> Result<Vec<u8>> {
    let mut encoder = Encoder::with_options(Vec::new(), options)?;
    encoder.write_all(data).map_err(Error::from_write)?;
    encoder.finish()
}

/// Restores all the frames of `packed`.
///
/// A few bytes can stand for megabytes, so give input that you do not trust to
/// [`decompress_with_limit`] instead.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>> {
    decompress_with_limit(packed, isize::MAX as usize)
}

/// Like [`decompress`], with the given options.
pub fn decompress_with(packed: &[u8], options: &DecodeOptions) -> Result<Vec<u8>> {
    collect(Decoder::with_options(packed, options)?, isize::MAX as usize)
}

/// Restores all the frames of `packed`, unless they hold more than `limit` bytes.
///
/// ```
/// let packed = huff::compress(&[0; 5000])?;
/// assert_eq!(huff::decompress_with_limit(&packed, 5000)?.len(), 5000);
/// assert!(matches!(huff::decompress_with_limit(&packed, 4999), Err(huff::Error::TooLarge { .. })));
/// # Ok::<(), huff::Error>(())
/// ```
pub fn decompress_with_limit(packed: &[u8], limit: usize) -> Result<Vec<u8>> {
    collect(Decoder::new(packed)?, limit)
}

fn collect(mut decoder: Decoder<&[u8]>, limit: usize) -> Result<Vec<u8>> {
    let mut restored = Vec::new();
    while let block @ [_, ..] = decoder.next_block()? {
        let room = limit - restored.len();
        if block.len() > room {
            return Err(Error::TooLarge { limit });
        }
        if restored.capacity() - restored.len() < block.len() {
            // Doubling, as a vector does, but never past the limit.
            let growth = restored.len().clamp(block.len(), room);
            restored.try_reserve_exact(growth).map_err(|error| Error::Write(error.into()))?;
        }
        restored.extend_from_slice(block);
    }
    Ok(restored)
}
