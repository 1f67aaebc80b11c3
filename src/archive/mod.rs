//! Many files as one archive, and back: a tar stream for `.huf`, or a `.zip`.
//!
//! | Module | Job |
//! |---|---|
//! | `tar`, `zip` | The two formats, each as a thin layer between those below and its bytes |
//! | `walk` | From the disk to entries |
//! | `tree` | From entries to the disk, safely, and all or nothing |
//!
//! Errors are `io::Error`s, since they travel through `Read` and `Write`. One about a file on disk
//! holds a [`FileError`]. Any other is about the archive, or from a callback.

mod entry;
mod error;
mod spread;
mod tar;
#[cfg(all(test, unix))]
mod tests;
mod tree;
mod walk;
pub mod zip;

pub use self::tar::{Lister, Packer, Parser, Salvager, Unpacker, Visitor, looks_like_directory};
pub use entry::{Entry, Kind};
pub use error::{Error, FileError, Warning};
pub use tree::{Destination, Only, Salvaged};
pub use walk::{Exclude, Sources, names};
pub use zip::Zip;

/// Hears now and then how many bytes of the original are done, and stops the work by failing.
pub type Watch<'a> = &'a (dyn Fn(u64) -> std::io::Result<()> + Sync);
