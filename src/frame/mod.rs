//! The `.huf` container, as `docs/format.md` specifies it: a header, checksummed blocks, an end mark.

mod decoder;
mod encoder;
mod reader;
mod stream;
mod writer;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use reader::{Block, Event, FrameReader};
pub use stream::{Totals, compress_stream, decompress_range, decompress_stream};

pub use crate::source::Skip;

/// The first byte cannot start ASCII or UTF-8 text.
pub const MAGIC: [u8; 4] = *b"\x89HUF";
/// The magic number, the version and the flags.
pub const HEADER_LEN: usize = 6;
/// The flag of a frame that holds a directory as a tar stream.
pub const DIRECTORY: u8 = 1;
/// Stands where a block's model would.
const END_MARK: u8 = 0;

/// Whether the frame that starts with `head` holds a directory.
pub fn is_directory(head: &[u8]) -> bool {
    head.get(HEADER_LEN - 1).is_some_and(|flags| flags & DIRECTORY != 0)
}

/// What the end mark has to say about a frame, as far as it has been written or read.
#[derive(Debug, Clone)]
struct Tally {
    version: u8,
    /// The bytes of input in the blocks so far.
    len: u64,
    /// Covers the frame's header and each block's checksum, so it can be verified without decoding.
    checksum: crc32fast::Hasher,
}

impl Tally {
    fn new(header: &[u8; HEADER_LEN]) -> Self {
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(header);
        Self { version: header[4], len: 0, checksum }
    }

    /// Turns the CRC-32 of the next block's input into the checksum in its header, or back.
    ///
    /// Mixing in the block's place means that a block that has moved fails its own check, before
    /// any byte of it is handed out, even when the blocks before it were skipped.
    fn bind(&self, value: u32) -> u32 {
        value ^ self.len as u32
    }

    fn add(&mut self, len: usize, checksum: u32) {
        self.len += len as u64;
        self.checksum.update(&checksum.to_le_bytes());
    }

    fn end_checksum(&self) -> u32 {
        self.checksum.clone().finalize()
    }
}
