//! What an archive says about one file, and which paths it may have.

use std::io;
use std::path::{Component, Path, PathBuf};

use filetime::FileTime;

use super::error::{invalid, refusal};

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

/// The longest path of an entry, in bytes. It is all that a `.zip` can hold.
const MAX_PATH: usize = 65_534;
/// The most names in it. Each step of the work on a path costs as much as its depth.
const MAX_DEPTH: usize = 4096;

/// Which limit on paths `path` is past, if any.
pub fn excess(path: &Path) -> Option<String> {
    let len = path.as_os_str().len();
    if len > MAX_PATH {
        return Some(format!("is too long: the limit is {MAX_PATH} bytes"));
    }
    (len > MAX_DEPTH && path.components().count() > MAX_DEPTH)
        .then(|| format!("is too long: the limit is {MAX_DEPTH} levels"))
}

/// `path` as plain names from the root, whose own path is empty, unless it is absolute or has `..`.
pub fn confined(path: &Path) -> Option<PathBuf> {
    let is_plain = |component: &Component| match component {
        // On Windows a colon makes a name a drive, or a hidden stream of another file.
        Component::Normal(name) => !(cfg!(windows) && name.as_encoded_bytes().contains(&b':')),
        _ => false,
    };
    let names = path.components().filter(|&component| component != Component::CurDir);
    names.map(|component| Some(component).filter(is_plain)).collect()
}

impl Entry {
    pub(crate) fn new(path: PathBuf, kind: Kind, attributes: Attributes) -> Self {
        Self { path, kind, attributes }
    }

    /// Where below the root the entry goes.
    pub(super) fn place(&self) -> io::Result<PathBuf> {
        if let Some(excess) = excess(&self.path) {
            let start: String = self.path.to_string_lossy().chars().take(60).collect();
            return Err(invalid(format!("the path that starts with {start:?} {excess}")));
        }
        confined(&self.path).ok_or_else(|| refusal(&self.path, "leads out of the directory"))
    }
}
