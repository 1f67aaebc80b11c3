//! What the library exports of these formats.

/// gzip files, for any gzip to open. Needs the feature `gzip`.
///
/// ```
/// use std::io::{Read, Write};
///
/// let mut encoder = huff::gzip::Encoder::new(Vec::new(), &huff::gzip::Options::new().level(9))?;
/// encoder.write_all(b"go go gophers")?;
/// let packed = encoder.finish()?;
///
/// let mut text = String::new();
/// huff::gzip::Decoder::new(&packed[..]).read_to_string(&mut text)?;
/// assert_eq!(text, "go go gophers");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod gzip {
    pub use crate::formats::gzip::{Decoder, Encoder, Header, Options, compress_stream};
}

/// Reading a file whatever it was compressed with: `.huf`, gzip, zstd, xz or bzip2. Needs the feature
/// `foreign`.
///
/// ```
/// use std::io::Read;
///
/// use huff::any::{Codec, Decoder};
///
/// let mut packed = Vec::new();
/// huff::gzip::compress_stream(&b"go go gophers"[..], &mut packed, &Default::default(), 1)?;
///
/// let mut decoder = Decoder::new(&packed[..])?;
/// let mut text = String::new();
/// decoder.read_to_string(&mut text)?;
/// assert_eq!((decoder.codec(), &*text), (Some(Codec::Gzip), "go go gophers"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[cfg(feature = "foreign")]
pub mod any {
    pub use crate::formats::any::{Codec, Decoder};
}
