//! What an archive says about one file, and which paths it may have.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime};

use filetime::FileTime;

use super::error::{invalid, refusal};

/// A file, a directory or a link in an archive.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry {
    pub(crate) path: PathBuf,
    pub(crate) kind: Kind,
    pub(crate) attributes: Attributes,
    pub(crate) owner: Option<Box<Owner>>,
    /// An index does not have these.
    pub(crate) extended: Option<Box<Extended>>,
}

/// What kind of file an [`Entry`] is.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A directory.
    Directory,
    /// A regular file.
    File {
        /// Its size in bytes.
        size: u64,
    },
    /// A symbolic link.
    Link {
        /// Where it leads, which may be anywhere.
        target: PathBuf,
    },
    /// A further name of an earlier entry.
    HardLink {
        /// The path of that entry.
        target: PathBuf,
    },
    /// A named pipe.
    Fifo,
    /// A device node.
    Device {
        /// Whether it is a block device, and not a character device.
        is_block: bool,
        /// The number of its driver.
        major: u32,
        /// Its number among those of the driver.
        minor: u32,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Attributes {
    /// The twelve permission bits of Unix.
    pub mode: u32,
    pub modified: FileTime,
}

/// The user and the group that an [`Entry`] belonged to when it was packed.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Owner {
    /// The user's number.
    pub user_id: u32,
    /// The group's number.
    pub group_id: u32,
    /// The user's name, or nothing if there was none.
    pub user: String,
    /// The group's name, or nothing if there was none.
    pub group: String,
}

/// Extended attributes and access control lists.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Extended {
    /// Names with their values.
    pub attributes: Vec<(Vec<u8>, Vec<u8>)>,
    /// The lists are in their text form, which has names as well as numbers.
    pub access_list: Option<String>,
    pub default_list: Option<String>,
}

impl Extended {
    /// As an entry holds it.
    pub fn boxed(self) -> Option<Box<Self>> {
        (self != Self::default()).then(|| Box::new(self))
    }
}

impl Kind {
    /// How many bytes of contents follow the entry's header.
    pub(crate) fn size(&self) -> u64 {
        if let Self::File { size } = *self { size } else { 0 }
    }

    /// Where a link of either kind leads.
    pub(crate) fn target(&self) -> Option<&Path> {
        match self {
            Self::Link { target } | Self::HardLink { target } => Some(target),
            _ => None,
        }
    }
}

impl Entry {
    pub(crate) fn new(path: PathBuf, kind: Kind, attributes: Attributes) -> Self {
        Self { path, kind, attributes, owner: None, extended: None }
    }

    /// Its path from the root of the archive, which itself is `.`.
    ///
    /// An archive can say anything at all, so do not join this to a directory unchecked.
    /// [`Archive::unpack`](super::Archive::unpack) refuses a path that would lead out.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What kind of file it is.
    pub fn kind(&self) -> &Kind {
        &self.kind
    }

    /// The size of a regular file. It is 0 for every other kind.
    pub fn size(&self) -> u64 {
        self.kind.size()
    }

    /// The twelve permission bits of Unix.
    pub fn mode(&self) -> u32 {
        self.attributes.mode
    }

    /// When it was last changed, unless that is past what this system's clock can tell.
    pub fn modified(&self) -> Option<SystemTime> {
        let time = self.attributes.modified;
        let seconds = Duration::from_secs(time.unix_seconds().unsigned_abs());
        let whole = match time.unix_seconds() {
            0.. => SystemTime::UNIX_EPOCH.checked_add(seconds),
            _ => SystemTime::UNIX_EPOCH.checked_sub(seconds),
        };
        whole?.checked_add(Duration::from_nanos(time.nanoseconds().into()))
    }

    /// Whom it belonged to, if it was packed with [`preserve`](super::PackOptions::preserve).
    pub fn owner(&self) -> Option<&Owner> {
        self.owner.as_deref()
    }

    /// Where below the root the entry goes.
    pub(crate) fn place(&self) -> io::Result<PathBuf> {
        if let Some(excess) = excess(&self.path) {
            let start: String = self.path.to_string_lossy().chars().take(60).collect();
            return Err(invalid(format!("the path that starts with {start:?} {excess}")));
        }
        confined(&self.path).ok_or_else(|| refusal(&self.path, "leads out of the directory"))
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

/// `path` without a leading `./`, so that namesakes are equal.
pub fn key(path: &Path) -> &Path {
    if path.as_os_str().as_encoded_bytes().starts_with(b".") {
        path.strip_prefix(".").unwrap_or(path)
    } else {
        path
    }
}
