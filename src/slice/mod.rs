//! Slices in, and vectors or slices out.

mod compressor;
mod decompressor;

pub use compressor::Compressor;
pub use decompressor::Decompressor;

use crate::error::Result;
use crate::frame::Encoding;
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

/// Compresses `data` into one frame. For many small pieces, a [`Compressor`] is faster.
pub fn compress_with(data: &[u8], options: &Options) -> Result<Vec<u8>> {
    Compressor { encoding: Encoding::new(options, 1)? }.compress(data)
}

/// Restores all the frames of `packed`.
///
/// A few bytes can stand for megabytes, so give input that you do not trust to
/// [`decompress_with_limit`] instead.
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>> {
    decompress_with(packed, &DecodeOptions::new())
}

/// Like [`decompress`], with the given options.
pub fn decompress_with(packed: &[u8], options: &DecodeOptions) -> Result<Vec<u8>> {
    Decompressor::new(options)?.decompress(packed)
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
    Decompressor::new(&DecodeOptions::new())?.decompress_with_limit(packed, limit)
}
