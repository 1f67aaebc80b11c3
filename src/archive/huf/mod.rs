//! An archive as a `.huf` file: a frame with a tar stream, and after it a frame with that stream's index.
//! Appending adds another such pair. `docs/format-archives.md` specifies it.
//!
//! | Module | Job |
//! |---|---|
//! | `index/` | Entries to the bytes of an index, and back |
//! | `write` | A tar stream to its two frames |
//! | `read` | All of an archive, from any source, with each index held against its stream |
//! | `catalog` | The entries of a seekable archive, and the ranges that some of them need |

mod catalog;
pub mod index;
mod read;
mod write;

#[cfg(feature = "unstable-internals")]
pub use super::tar::Listed;
pub use catalog::{Catalog, list};
pub use read::{test, unpack, unpack_part};
pub use write::compress_tar;
