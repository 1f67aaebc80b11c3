//! What can go wrong with an archive, as one enum; and warnings.
//!
//! Inside this module's folder an [`Error`] travels in an `io::Error`, through `Read` and `Write`.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// The result of the functions on archives.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why packing, reading or unpacking an archive failed.
///
/// The path of a file on disk starts with the directory as the caller named it. That of an entry is
/// the one in the archive.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The archive could not be read, or a callback stopped the work.
    #[error(transparent)]
    Read(io::Error),
    /// The archive could not be written.
    #[error(transparent)]
    Write(io::Error),
    /// The `.huf` file around the entries is damaged, or its options do not fit.
    #[error(transparent)]
    Frame(crate::Error),
    /// The input is neither a `.zip` nor the `.huf` of a directory.
    #[error("is not an archive of a directory")]
    NotArchive,
    /// The archive breaks a rule of its format, or is past a limit.
    #[error("{reason}")]
    #[non_exhaustive]
    Invalid {
        /// The rule, for people to read.
        reason: String,
    },
    /// An entry is unsafe to restore, or of a kind that cannot be.
    #[error("the entry {path:?} {reason}")]
    #[non_exhaustive]
    RefusedEntry {
        /// The entry.
        path: PathBuf,
        /// What is wrong with it, for people to read.
        reason: String,
    },
    /// An entry fails a check. The others may be sound.
    #[error("the entry {path:?} {reason}")]
    #[non_exhaustive]
    DamagedEntry {
        /// The entry.
        path: PathBuf,
        /// The check that it fails, for people to read.
        reason: String,
    },
    /// No entry has a path, or matches a pattern, that was asked for.
    #[error("the archive has no entry {path:?}")]
    #[non_exhaustive]
    NoEntry {
        /// What was asked for.
        path: PathBuf,
    },
    /// A pattern is malformed.
    #[error("{reason}")]
    #[non_exhaustive]
    Pattern {
        /// The pattern as it was given.
        pattern: String,
        /// What is wrong with it, for people to read.
        reason: String,
    },
    /// One file was needed, and there are none or several.
    #[error("{count} files cannot go to one stream")]
    #[non_exhaustive]
    NotOneFile {
        /// How many there are.
        count: usize,
    },
    /// The destination has files in it, and replacing them was not allowed.
    #[error("{}: exists and is not empty", path.display())]
    #[non_exhaustive]
    NotEmpty {
        /// The destination.
        path: PathBuf,
    },
    /// A file that was to be packed could not be read, and leaving it out was not allowed.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Unreadable {
        /// The file on disk.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// Any other failure with a file that was to be packed or restored.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    File {
        /// The file on disk.
        path: PathBuf,
        /// What went wrong.
        cause: io::Error,
    },
}

impl Error {
    /// Takes out the error that travels in `cause`, or else makes it one by `otherwise`.
    fn within(cause: io::Error, otherwise: fn(io::Error) -> Self) -> Self {
        cause.downcast().unwrap_or_else(|cause| cause.downcast().map_or_else(otherwise, Self::Frame))
    }
}

/// Gets back the [`Error`] that a reader of this module has put into `cause`.
impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        Self::within(cause, Self::Read)
    }
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        match error {
            crate::Error::Read(cause) => Self::within(cause, Self::Read),
            crate::Error::Write(cause) => Self::within(cause, Self::Write),
            error => Self::Frame(error),
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Read(inner) | Error::Write(inner) => return inner,
            Error::Frame(inner) => return inner.into(),
            Error::NoEntry { .. } => ErrorKind::NotFound,
            Error::NotEmpty { .. } => ErrorKind::AlreadyExists,
            Error::File { ref cause, .. } | Error::Unreadable { ref cause, .. } => match cause.kind() {
                // Callers retry what was interrupted, and a step that is half done cannot be repeated.
                ErrorKind::Interrupted => ErrorKind::Other,
                kind => kind,
            },
            _ => ErrorKind::InvalidData,
        };
        io::Error::new(kind, error)
    }
}

/// Makes `cause` an error about `path`.
pub fn about(path: &Path, cause: io::Error) -> io::Error {
    Error::File { path: tidy(path), cause }.into()
}

/// `path` without the `/` that joining an empty path leaves.
pub fn tidy(path: &Path) -> PathBuf {
    path.components().collect()
}

/// An archive that breaks the format's rules or ours.
pub fn invalid(reason: impl Display) -> io::Error {
    Error::Invalid { reason: reason.to_string() }.into()
}

/// An entry that breaks a rule.
pub fn refusal(path: &Path, what: impl Display) -> io::Error {
    Error::RefusedEntry { path: path.into(), reason: what.to_string() }.into()
}

/// Something about a file that the user should hear of, though the work goes on.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The file on disk.
    pub path: PathBuf,
    /// What became of it, for people to read.
    pub reason: String,
    /// Whether it tells of what `preserve` would have kept.
    pub is_preservable: bool,
}

impl Warning {
    pub(crate) fn new(path: &Path, reason: impl Into<String>) -> Self {
        Self { path: tidy(path), reason: reason.into(), is_preservable: false }
    }
}

/// What the system says went wrong, without its number, for use inside a sentence.
pub fn wording(cause: &io::Error) -> String {
    let text = cause.to_string();
    cause.raw_os_error().and_then(|_| text.rsplit_once(" (")).map_or(&*text, |(words, _)| words).into()
}
