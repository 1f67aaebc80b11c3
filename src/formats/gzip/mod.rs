//! gzip files (RFC 1952): written with Huffman coding alone, and read whoever wrote them.
//!
//! - [`compress`] writes one member, on several threads. It fails only with `Error::Read`,
//!   `Error::Write`, or `Error::InvalidOption` for a kernel that cannot run.
//! - [`decompress`] restores all members. Give it the whole input, from its [`MAGIC`] on. Its
//!   [`ReadError`] is the library's error or, which only gzip has, a damaged member.
//!
//! Both flush their sink, need no buffering on either side, and retry a read that is interrupted.

mod bits;
mod block;
mod code;
mod read;
mod split;
#[cfg(test)]
mod tests;
mod write;

pub use read::{ReadError, decompress};
pub use write::compress;

/// The first bytes of every member.
pub const MAGIC: [u8; 2] = [0x1F, 0x8B];
