//! gzip files (RFC 1951 and 1952): written with our own search and trees, and read whoever wrote them.

pub mod deflate;
mod header;
mod options;
mod read;
mod stray;
#[cfg(test)]
mod tests;
mod write;

pub use header::Header;
pub use options::Options;
pub use read::Decoder;
#[cfg(feature = "foreign")]
pub(super) use read::Member;
pub use write::{Encoder, compress_stream};

/// The first bytes of every member.
pub const MAGIC: [u8; 2] = [0x1F, 0x8B];
/// The only method that a member can name.
const DEFLATE: u8 = 8;
/// The level that gzip and zip users get when they name none.
pub const DEFAULT_LEVEL: u32 = 6;
/// What errors call a member.
const WHAT: &str = "gzip member";
