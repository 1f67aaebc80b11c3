//! Why a query fails.

use std::io;
use std::path::PathBuf;

use super::MAX_LINE;

/// The result of a query.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a search or an extraction failed.
///
/// Rows count from 1 at the start of their file, titles and blank rows included.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input could not be read or is damaged, or the output could not be written.
    #[error(transparent)]
    Data(#[from] crate::Error),
    /// A pattern breaks the syntax, could only match across lines, or is too large.
    #[error("{0}")]
    InvalidPattern(String),
    /// A line is longer than [`MAX_LINE`].
    #[error("a line is longer than the limit of {} MiB", MAX_LINE >> 20)]
    LineTooLong,
    /// A row is not a whole record, or not a JSON object.
    #[error("row {row} {reason}")]
    #[non_exhaustive]
    InvalidRow {
        /// The row's number.
        row: u64,
        /// What is wrong with it, for people to read.
        reason: String,
    },
    /// No heading or key has a name that was asked for.
    #[error("no column is named {name:?}; {}", listing(known))]
    #[non_exhaustive]
    UnknownColumn {
        /// The name.
        name: String,
        /// The headings, or the keys that were met.
        known: Vec<String>,
    },
    /// Several headings have a name that was asked for.
    #[error("columns {first} and {second} are both named {name:?}; choose by number")]
    #[non_exhaustive]
    AmbiguousColumn {
        /// The name.
        name: String,
        /// The number of the first column that has it.
        first: usize,
        /// The number of the second.
        second: usize,
    },
    /// A column's number is 0, or past the widest of the first rows.
    #[error("there is no column {number}; they count from 1, and there {}", how_many(*columns))]
    #[non_exhaustive]
    ColumnOutOfRange {
        /// The number.
        number: usize,
        /// How many columns there are.
        columns: usize,
    },
    /// Entries were asked for, and the input has none.
    #[error("holds one file, and no entries to choose from")]
    NotArchive,
    /// The input is an archive of many files, and the query is about one.
    #[error("is an archive; choose an entry")]
    EntryNeeded,
    /// The query failed on one entry of an archive. It went on with the others.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Entry {
        /// The entry's path.
        path: PathBuf,
        /// Why it failed.
        cause: Box<Error>,
    },
}

impl Error {
    /// A failure of a source. A decoder behind `Read` wraps its own error, which is taken out again.
    pub(super) fn reading(cause: io::Error) -> Self {
        Self::Data(cause.downcast().unwrap_or_else(crate::Error::Read))
    }

    /// A failure of a sink or a callback.
    pub(super) fn writing(cause: io::Error) -> Self {
        Self::Data(crate::Error::Write(cause))
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Data(inner) => return inner.into(),
            Error::LineTooLong | Error::InvalidRow { .. } => io::ErrorKind::InvalidData,
            _ => io::ErrorKind::InvalidInput,
        };
        io::Error::new(kind, error)
    }
}

/// The names as a clause of bounded length, even if what was taken for headings is no text at all.
fn listing(names: &[String]) -> String {
    const MOST_NAMES: usize = 200;
    const MOST_CHARACTERS: usize = 80;
    let shown = |name: &String| match name.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{}...", &name[..end]),
        None if name.is_empty() || name.contains(',') => format!("\"{name}\""),
        None => name.clone(),
    };
    let list = names.iter().take(MOST_NAMES).map(shown).collect::<Vec<_>>().join(", ");
    match names.len() {
        0 => "there are no names".into(),
        len if len > MOST_NAMES => format!("the names are {list} and {} more", len - MOST_NAMES),
        _ => format!("the names are {list}"),
    }
}

fn how_many(count: usize) -> String {
    if count == 1 { "is 1".into() } else { format!("are {count}") }
}
