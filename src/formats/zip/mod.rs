//! The `.zip` container, as PKWARE's APPNOTE describes it.
//!
//! | Module | Job |
//! |---|---|
//! | `record`, `end`, `time` | The layout of the records and of their fields, both ways |
//! | `directory`, `member`, `names` | Finding the entries, and what each of them is |
//! | `contents` | Reading one entry |
//! | `write` | Writing from front to back |
//!
//! This layer knows names as bytes and contents as streams. Files on disk belong to `archive::zip`.

mod contents;
mod directory;
mod end;
mod member;
mod names;
mod record;
mod source;
mod time;
mod write;

use std::fmt::Display;
use std::io::{self, ErrorKind};

pub use contents::{Contents, Fault};
pub use directory::{Directory, is_at_end_of};
pub use member::{Flaw, Member};
pub use names::{Name, NameEncoding, UnknownEncoding};
pub use source::{ReadAt, Source};
pub use write::{Head, Method, Open, Writer};

/// The type bits of a Unix mode, and their values.
pub const TYPE: u32 = 0o170_000;
pub const FILE: u32 = 0o100_000;
pub const DIRECTORY: u32 = 0o040_000;
pub const LINK: u32 = 0o120_000;

/// What a field of 32 bits loses when it wraps.
const WRAP: u64 = 1 << 32;

fn invalid(reason: impl Display) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, reason.to_string())
}
