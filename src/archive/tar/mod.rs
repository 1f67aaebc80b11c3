//! An archive as a tar stream, which is what a `.huf` file holds.
//!
//! | To | Make | Then |
//! |---|---|---|
//! | Pack | [`Packer`], a `Read` | Compress it |
//! | Unpack | [`Unpacker`], a `Write` | Decompress into it, and if that succeeds, `finish` |
//! | List | `Lister`, a `Write` | The same |
//! | Save what can be saved | `Salvager` | Give it the pieces of the stream, and `finish` |
//!
//! None of them needs buffering.

mod extensions;
pub mod header;
#[cfg(feature = "query")]
mod join;
mod list;
mod listed;
mod pack;
mod parse;
mod pax;
#[cfg(feature = "cli")]
mod salvage;
mod stamp;
mod unpack;

#[cfg(all(test, unix))]
pub use extensions::Extensions;
#[cfg(feature = "query")]
pub use join::Joiner;
pub use list::Each;
#[cfg(feature = "cli")]
pub use list::Lister;
pub use listed::{Chosen, Listed};
pub use pack::Packer;
pub use parse::Parser;
#[cfg(feature = "query")]
pub use parse::Visitor;
#[cfg(feature = "cli")]
pub use salvage::{Salvager, looks_like_directory};
pub use unpack::Unpacker;
