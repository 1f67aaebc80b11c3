//! A directory as a tar stream, and back.
//!
//! | To | Make | Then |
//! |---|---|---|
//! | Pack | [`Packer::new`], a `Read` | Compress it |
//! | Unpack | [`Unpacker::new`], a `Write` | Decompress into it, and if that succeeds, [`Unpacker::finish`] |
//! | List | [`Lister::new`], a `Write` | Decompress into it, and if that succeeds, [`Lister::finish`] |
//!
//! All three are `Send`, start no thread and need no buffering. An [`Unpacker`] that is dropped
//! unfinished removes all that it made.
//!
//! Errors are `io::Error`s, since they travel through `Read` and `Write`. One about a file on disk
//! holds a [`FileError`]. Any other is about the archive, or from a lister's callback.
//!
//! The stream has the root as `./` and then the tree in preorder, each directory sorted by the bytes
//! of its names. It keeps directories, regular files and symbolic links, with permission bits and
//! exact modification times. It has no owners, and each name of a hard link is a file of its own.

mod disk;
mod entry;
mod error;
mod header;
mod list;
mod merge;
mod pack;
mod parse;
mod permissions;
mod staging;
mod system;
#[cfg(all(test, unix))]
mod tests;
mod unpack;

pub use disk::{Holes, close};
pub use entry::{Entry, Kind};
pub use error::FileError;
pub use list::Lister;
pub use pack::Packer;
pub use permissions::Access;
pub use unpack::Unpacker;
