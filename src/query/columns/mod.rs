//! Chosen columns of delimited text and of JSON Lines.
//!
//! | Module | Job |
//! |---|---|
//! | `spelling` | UTF-16 and lone carriage returns, turned into what the rest reads |
//! | `layout`, `table`, `headings` | From the first lines to a cutter: the kind of text, its separator, title and headings |
//! | `cutter`, `delimited`, `json` | From whole rows to their chosen columns |
//! | `project`, `specimen` | The same from a block's templates and columns, without its rows |
//! | `worker`, `consumer` | The two halves of the query |
//! | `outlet` | Holding the output back, and keeping its last rows |
//! | `names` | The other way round: from a block's columns to their headings or keys |

mod consumer;
mod cutter;
mod delimited;
mod headings;
mod json;
mod layout;
#[cfg(feature = "cli")]
mod names;
mod outlet;
mod project;
mod specimen;
mod spelling;
mod table;
mod worker;

use std::io::Write;

use super::feed::feed;
use super::input::{Contents, Settings};
use super::{Result, Summary};
use consumer::Columns;
#[cfg(feature = "cli")]
pub use names::Namer;
use outlet::Outlet;
use worker::Cutting;

/// A column to take. Strings and numbers convert to it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// The column with this heading, or the top-level member with this key.
    Name(String),
    /// The column at this place, counted from 1. If there are not that many, or the text is JSON, it is
    /// the column that has the number as its name.
    Number(usize),
}

impl Column {
    fn name(&self) -> String {
        match self {
            Self::Name(name) => name.clone(),
            Self::Number(number) => number.to_string(),
        }
    }
}

impl From<&str> for Column {
    fn from(name: &str) -> Self {
        Self::Name(name.into())
    }
}

impl From<String> for Column {
    fn from(name: String) -> Self {
        Self::Name(name)
    }
}

impl From<usize> for Column {
    fn from(number: usize) -> Self {
        Self::Number(number)
    }
}

/// What a caller says about the columns.
#[derive(Debug, Clone)]
pub struct Request<'a> {
    pub columns: &'a [Column],
    pub separator: Option<u8>,
    /// Only this many last rows are wanted, after the headings.
    pub last_rows: Option<u64>,
}

impl Request<'_> {
    /// Writes the columns of each file of `contents`.
    pub(super) fn write(
        &self,
        contents: Contents,
        settings: &Settings,
        sink: impl Write + Send,
    ) -> Result<Summary> {
        let invalid = |reason: &str| Err(crate::Error::InvalidOption(reason.into()).into());
        if self.columns.is_empty() {
            return invalid("no column is asked for");
        }
        if matches!(self.separator, Some(b'\0' | b'\n' | b'\r' | b'"' | 0x80..)) {
            return invalid("a separator is an ASCII character other than a quote, a line break and zero");
        }
        let worker = Cutting::default();
        feed(contents, settings, &worker, &mut Columns::new(self, &worker, Outlet::new(sink, self.last_rows)))
    }
}
