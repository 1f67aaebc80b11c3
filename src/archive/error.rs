//! The two kinds of failure, a file on disk and the archive itself, both inside `io::Error`; and warnings.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// A file that could not be packed or restored.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct FileError {
    /// Starts with the directory as the caller named it.
    pub path: PathBuf,
    pub cause: io::Error,
}

/// Makes `cause` an error about `path`.
pub fn about(path: &Path, cause: io::Error) -> io::Error {
    // Callers retry what was interrupted, and a step that is half done cannot be repeated.
    let kind = if cause.kind() == ErrorKind::Interrupted { ErrorKind::Other } else { cause.kind() };
    // Collecting drops the `/` that joining an empty path leaves.
    io::Error::new(kind, FileError { path: path.components().collect(), cause })
}

/// An archive that breaks the format's rules or ours.
pub fn invalid(reason: impl Display) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, reason.to_string())
}

/// An entry that breaks a rule.
pub fn refusal(path: &Path, what: impl Display) -> io::Error {
    invalid(format!("the entry {path:?} {what}"))
}

/// Something about a file that the user should hear of, though the work goes on.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    pub path: PathBuf,
    pub reason: String,
}

impl Warning {
    pub(super) fn new(path: &Path, reason: impl Into<String>) -> Self {
        Self { path: path.components().collect(), reason: reason.into() }
    }
}

/// What the system says went wrong, without its number, for use inside a sentence.
pub fn wording(cause: &io::Error) -> String {
    let text = cause.to_string();
    cause.raw_os_error().and_then(|_| text.rsplit_once(" (")).map_or(&*text, |(words, _)| words).into()
}
