//! The `.zip` container, as PKWARE's APPNOTE describes it. `rawzip` writes and parses its records.
//!
//! This layer knows names as bytes and contents as streams. Files on disk belong to `archive::zip`.

mod contents;
mod locate;
mod member;
mod names;
mod write;

pub use contents::{Fault, Inflater};
pub use locate::{Reader, is_at_end_of};
pub use member::Member;
pub use write::{Head, Writer};

/// The type bits of a Unix mode, and their values.
pub const TYPE: u32 = 0o170_000;
pub const FILE: u32 = 0o100_000;
pub const DIRECTORY: u32 = 0o040_000;
pub const LINK: u32 = 0o120_000;

/// The size of a local header without its name and its extra fields.
const LOCAL_HEADER: usize = 30;

/// Whether `head` is the start of a `.zip`: an entry, the end of an empty one, or the mark of a split one.
pub fn starts(head: &[u8]) -> bool {
    matches!(head, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..])
}

fn u16_at(bytes: &[u8], at: usize) -> u16 {
    u16::from_le_bytes([bytes[at], bytes[at + 1]])
}
