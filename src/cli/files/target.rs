//! Where output is to go, and what its name really leads to.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use crate::cli::message::Name;
use crate::system::streams;

/// `None` for the names of the standard streams: `-`, or no name at all.
pub fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}

pub enum Target {
    Stdout,
    /// A name that the user gave.
    Named(PathBuf),
    /// A name that `huff` made from the input's.
    Derived(PathBuf),
}

impl Target {
    /// `None` and `-` are standard output.
    pub fn of(path: Option<&Path>) -> Self {
        named(path).map_or(Self::Stdout, |path| Self::Named(path.to_owned()))
    }

    /// The place for a directory, unless this is a stream, which gets a directory as a tar stream.
    pub fn directory(&self) -> Option<&Path> {
        match self {
            Self::Named(path) if !is_stream(path) => Some(path),
            Self::Derived(path) => Some(path),
            _ => None,
        }
    }

    pub fn name(&self) -> Name {
        match self {
            Self::Stdout => Name::of("standard output"),
            Self::Named(path) | Self::Derived(path) => Name::of(path),
        }
    }

    /// What is there now.
    pub fn existing(&self) -> io::Result<Metadata> {
        match self {
            Self::Stdout => streams::unbuffered(io::stdout()).and_then(|file| file.metadata()),
            Self::Named(path) | Self::Derived(path) => fs::metadata(path),
        }
    }

    /// Whether two outputs would run into each other, though neither need exist yet.
    pub fn coincides_with(&self, other: &Self) -> bool {
        let place = |path: &Path| {
            let end = follow_links(path).ok()?;
            Some(parent(&end).canonicalize().ok()?.join(end.file_name()?))
        };
        match (self, other, self.existing(), other.existing()) {
            (Self::Stdout, Self::Stdout, ..) => true,
            (.., Ok(a), Ok(b)) => streams::same_file(&a, &b),
            (Self::Named(a) | Self::Derived(a), Self::Named(b) | Self::Derived(b), ..) => {
                place(a).is_some_and(|a| Some(a) == place(b))
            }
            _ => false,
        }
    }
}

/// Whether `path` is a FIFO, a device or an open descriptor, which are written in place.
pub fn is_stream(path: &Path) -> bool {
    let is_special = |file: Metadata| !file.is_file() && !file.is_dir();
    fs::metadata(path).is_ok_and(is_special) || descriptor(path).is_some()
}

/// The name that `path` has among the open descriptors, as `/dev/stdout` leads to `/dev/fd/1`.
pub fn descriptor(path: &Path) -> Option<PathBuf> {
    follow_links(path).ok().filter(|end| streams::is_descriptor(end))
}

/// A copy of the descriptor that `path` names, if it names one of this process's.
pub fn duplicate(path: &Path) -> io::Result<Option<File>> {
    descriptor(path).map_or(Ok(None), |end| streams::duplicate(&end))
}

/// Where a chain of symbolic links ends, even if nothing is there yet.
pub fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MAX_LINKS: usize = 64;
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if !path.is_symlink() || streams::is_descriptor(&path) {
            return Ok(path);
        }
        path = parent(&path).join(path.read_link()?);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// The directory that holds `path`.
pub fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(".".as_ref())
}
