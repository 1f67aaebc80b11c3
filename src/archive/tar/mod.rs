//! An archive as a tar stream, which is what a `.huf` file holds.
//!
//! | To | Make | Then |
//! |---|---|---|
//! | Pack | [`Packer`], a `Read` | Compress it |
//! | Unpack | [`Unpacker`], a `Write` | Decompress into it, and if that succeeds, `finish` |
//! | List | [`Lister`], a `Write` | The same |
//! | Save what can be saved | [`Salvager`] | Give it the pieces of the stream, and `finish` |
//!
//! None of them needs buffering.

pub(super) mod header;
mod list;
mod pack;
mod parse;
mod salvage;
mod stamp;
mod unpack;

pub use list::Lister;
pub use pack::Packer;
pub use parse::{Parser, Visitor};
pub use salvage::{Salvager, looks_like_directory};
pub use unpack::Unpacker;
