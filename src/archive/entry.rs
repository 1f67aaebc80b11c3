//! What an archive says about one file.

use std::path::PathBuf;

use filetime::FileTime;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry {
    /// Relative to the root, which itself is `.`. Read from an archive, it may be anything at all.
    pub path: PathBuf,
    pub kind: Kind,
    pub attributes: Attributes,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Kind {
    Directory,
    File { size: u64 },
    Link { target: PathBuf },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Attributes {
    /// The twelve permission bits of Unix.
    pub mode: u32,
    pub modified: FileTime,
}

impl Kind {
    /// How many bytes of contents follow the entry's header.
    pub fn size(&self) -> u64 {
        if let Self::File { size } = *self { size } else { 0 }
    }
}
