//! gzip files (RFC 1952): written with our own search and trees, and read whoever wrote them.
//!
//! - [`encode`] writes one member, on several threads. It fails only with `Error::Read` or `Error::Write`.
//! - [`decode`] restores all members. Give it the whole input, from its [`MAGIC`] on. Its
//!   [`ReadError`] is the library's error or, which only gzip has, a damaged member.
//!
//! Both flush their sink, need no buffering on either side, and retry a read that is interrupted.

pub mod deflate;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use read::{Ending, ReadError, decode};
pub use write::encode;

/// The first bytes of every member.
pub const MAGIC: [u8; 2] = [0x1F, 0x8B];
/// The only method that a member can name.
const DEFLATE: u8 = 8;
/// The level that gzip and zip users get when they name none.
pub const DEFAULT_LEVEL: u32 = 6;
