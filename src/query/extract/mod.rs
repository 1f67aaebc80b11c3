//! Taking a part of a file: its columns, its last lines, or a range of its bytes.

mod range;
mod reader;
mod tail;

use std::io::Write;
use std::ops::Range;

pub use reader::Extracted;

use super::columns::{Column, Request};
use super::input::{Contents, Settings};
use super::{Error, Input, Result, Summary};
use crate::archive::Joiner;

/// A part of an input's text.
///
/// Of an archive it reads each entry that [`Input::only`] names, in the archive's order. Without any, a
/// `.huf` archive stands for its tar stream and a `.zip` for its one file.
///
/// ```
/// use std::io::Read;
/// use huff::query::{Extract, Input};
///
/// let packed = huff::compress(b"{\"id\":1,\"ok\":true}\n{\"ok\":false,\"id\":2.50}\n")?;
/// let input = Input::from_reader(std::io::Cursor::new(packed));
/// let mut text = String::new();
/// Extract::columns(["id"]).tail(1).reader(input)?.read_to_string(&mut text)?;
/// assert_eq!(text, "{\"id\":2.50}\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Extract {
    part: Part,
    separator: Option<u8>,
    tail: Option<u64>,
}

#[derive(Debug, Clone)]
enum Part {
    All,
    Range(Range<u64>),
    Columns(Vec<Column>),
}

impl Extract {
    /// All of the text.
    pub fn all() -> Self {
        Self::of(Part::All)
    }

    /// The bytes in `range`, or as many of them as there are.
    pub fn range(range: Range<u64>) -> Self {
        Self::of(Part::Range(range))
    }

    /// These columns of delimited text or of JSON Lines, in this order.
    ///
    /// The output is text of the same kind, in which each value is spelled as in the original and each row
    /// ends with a line feed. A table keeps its separator and its headings, and loses any title and blank
    /// lines. A short row gives empty fields, and an object lacks the keys that it lacked.
    pub fn columns(columns: impl IntoIterator<Item = impl Into<Column>>) -> Self {
        Self::of(Part::Columns(columns.into_iter().map(Into::into).collect()))
    }

    fn of(part: Part) -> Self {
        Self { part, separator: None, tail: None }
    }

    /// Says what separates the [`columns`](Self::columns). Without this, the first rows show whether it is a
    /// comma, a tab, a semicolon or a bar.
    pub fn separator(self, separator: u8) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// Keeps only the last `count` lines, or of [`columns`](Self::columns) the headings and the last `count`
    /// rows. With a [`range`](Self::range), extracting fails with
    /// [`InvalidOption`](crate::Error::InvalidOption).
    pub fn tail(self, count: u64) -> Self {
        Self { tail: Some(count), ..self }
    }

    /// Writes the part to `sink`, which needs no buffering, and flushes it.
    pub fn write(&self, input: Input, mut sink: impl Write + Send) -> Result<Summary> {
        let (contents, settings) = input.recognize()?;
        let is_tar = matches!(contents, Contents::HufArchive(_)) && settings.only.is_empty();
        let contents = self.narrow(contents, &settings)?;
        let summary = match (&self.part, self.tail) {
            (Part::All, None) if is_tar => {
                let mut tar = Joiner::new(&mut sink);
                let summary = range::write(contents, &settings, 0..u64::MAX, &mut tar)?;
                tar.finish().map(|()| summary).map_err(Error::writing)
            }
            (Part::All, None) => range::write(contents, &settings, 0..u64::MAX, &mut sink),
            (Part::All, Some(count)) => tail::write(contents, &settings, count, &mut sink),
            (Part::Range(range), None) => range::write(contents, &settings, range.clone(), &mut sink),
            (Part::Range(_), Some(_)) => {
                Err(crate::Error::InvalidOption("a range of bytes has no last lines".into()).into())
            }
            (Part::Columns(columns), last_rows) => Request { columns, separator: self.separator, last_rows }
                .write(contents, &settings, &mut sink),
        }?;
        sink.flush().map(|()| summary).map_err(Error::writing)
    }

    /// The part as a reader. The work runs a little ahead on threads of its own, and stops when the reader
    /// is dropped.
    pub fn reader(&self, input: Input<'static>) -> Result<Extracted> {
        Extracted::start(self.clone(), input)
    }

    /// What an archive stands for when no entry is named.
    fn narrow<'a>(&self, contents: Contents<'a>, settings: &Settings) -> Result<Contents<'a>> {
        match contents {
            _ if !settings.only.is_empty() => Ok(contents),
            Contents::HufArchive(_) if matches!(self.part, Part::Columns(_)) => Err(Error::EntryNeeded),
            Contents::HufArchive(source) => Ok(Contents::Huf(source)),
            Contents::Zip(zip) if zip.files().map_err(Error::reading)?.len() > 1 => Err(Error::EntryNeeded),
            _ => Ok(contents),
        }
    }
}
