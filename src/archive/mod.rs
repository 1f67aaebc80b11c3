//! Many files as one archive, and back: a `.huf` with a tar stream inside, or a `.zip`.
//!
//! ```
//! # let scratch = tempfile::tempdir()?;
//! # std::env::set_current_dir(&scratch)?;
//! # std::fs::create_dir("site")?;
//! # std::fs::write("site/index.html", "<h1>Hello</h1>")?;
//! # std::fs::write("notes.txt", "To do")?;
//! use huff::archive::{self, Archive, PackOptions, UnpackOptions};
//!
//! archive::pack(&["site"], "site.huf", &PackOptions::new().exclude("*.tmp".parse()?))?;
//! archive::append(&["notes.txt"], "site.huf", &PackOptions::new())?;
//!
//! let site = Archive::open("site.huf")?;
//! for entry in site.entries()? {
//!     println!("{:>9} {}", entry.size(), entry.path().display());
//! }
//! assert_eq!(std::io::read_to_string(site.reader("notes.txt")?)?, "To do");
//! site.unpack("copy", &UnpackOptions::new().only("*.html"))?;
//! # assert!(std::fs::exists("copy/index.html")? && !std::fs::exists("copy/notes.txt")?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | In a file | In a stream |
//! |---|---|---|
//! | Pack | [`pack`], [`append`] | [`pack_stream`] |
//! | List, read one entry, check | [`Archive`] | |
//! | Unpack | [`Archive::unpack`] | [`unpack_stream`] |
//!
//! The rules are those of the `huff` command, which `docs/archives.md` describes. This module needs the
//! `archive` feature.

// The interface, for either format.
mod append;
mod entry_reader;
mod options;
mod pack;
mod read;
mod replacement;

// The two formats, each a thin layer between the modules below and its bytes.
pub(crate) mod huf;
mod tar;
pub(crate) mod zip;

// From entries to the disk, safely and all or nothing; and from the disk to entries.
mod tree;
mod walk;

mod entry;
mod error;
mod left_out;
mod namesakes;
mod spread;
#[cfg(all(test, unix, feature = "cli"))]
mod tests;

pub use append::append;
pub use entry::{Entry, Kind, Owner};
pub use entry_reader::EntryReader;
pub use error::{Error, Result, Warning};
pub use options::{Format, PackOptions, UnpackOptions};
pub use pack::{pack, pack_stream};
pub use read::{Archive, unpack_stream};
pub use walk::Exclude;
pub use zip::{NameEncoding, UnknownEncoding};

#[cfg(feature = "cli")]
pub(crate) use {
    self::tar::{Salvager, looks_like_directory},
    huf::compress_tar,
    namesakes::Namesakes,
    pack::Task,
    tree::{Destination, Salvaged},
    walk::names,
};
// Public only so that `internals` can pass them on.
#[cfg(feature = "query")]
pub(crate) use zip::Zip;
#[cfg(feature = "query")]
pub(crate) use {
    self::tar::{Joiner, Parser, Visitor},
    entry::key,
    huf::Catalog,
    tree::Only,
};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use {
    self::tar::{Lister, Packer},
    walk::Sources,
};

/// What has been packed or unpacked.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report {
    /// The sizes on either side. The original of a `.huf` is its tar stream.
    pub totals: crate::Totals,
    /// What the user should hear of.
    pub warnings: Vec<Warning>,
}

/// Hears now and then how many bytes of the original are done, and stops the work by failing.
pub(crate) type Watch<'a> = &'a (dyn Fn(u64) -> std::io::Result<()> + Sync);
