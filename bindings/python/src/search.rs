//! The lines that match a pattern.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use huff::query::{self, Input, Pattern, Search, Syntax};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::error::exception;
use crate::interpreter::{MOMENT, Threaded};
use crate::options::Reading;
use crate::source::Source;

/// The most lines that go to Python at once.
const BATCH: usize = 1024;

/// A line's text, its number, and the path of its entry.
type Line = (Vec<u8>, Option<u64>, Option<OsString>);

#[derive(FromPyObject)]
enum Haystack<'py> {
    Source(Bound<'py, Source>),
    /// A regular file, in which a search can skip.
    Path(PathBuf),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Question {
    patterns: Vec<PyBackedBytes>,
    fixed_strings: bool,
    ignore_case: bool,
    whole_words: bool,
    invert: bool,
    line_numbers: bool,
    max_count: Option<u64>,
    only: Vec<PathBuf>,
}

#[pyclass(frozen, module = "huf._native")]
pub struct Lines(Threaded<Found>);

struct Found {
    lines: query::Lines,
    /// An error waits until the lines before it have been handed out.
    failure: Option<query::Error>,
}

#[pymethods]
impl Lines {
    #[new]
    fn new(haystack: Haystack<'_>, reading: &Reading, question: Question) -> PyResult<Self> {
        let syntax = Syntax::new()
            .fixed_strings(question.fixed_strings)
            .ignore_case(question.ignore_case)
            .whole_words(question.whole_words);
        let pattern = Pattern::any_of(&question.patterns, syntax).map_err(exception)?;
        let mut search = Search::new(pattern).invert(question.invert).line_numbers(question.line_numbers);
        if let Some(max_count) = question.max_count {
            search = search.max_count(max_count);
        }
        let input = match haystack {
            Haystack::Source(source) => Input::from_reader(source.get().cursor()),
            Haystack::Path(path) => Input::open(path).map_err(exception)?,
        };
        let input = input.options(reading.options.clone()).threads(reading.threads).only(question.only);
        Ok(Self(Threaded::new(Found { lines: search.lines(input).map_err(exception)?, failure: None })))
    }

    /// The next lines, or `None` at the end. There may be none yet.
    fn next_batch(&self, py: Python<'_>) -> PyResult<Option<Vec<Line>>> {
        py.detach(|| self.0.with(|found| found.next_batch().map_err(exception)))
    }
}

impl Found {
    fn next_batch(&mut self) -> query::Result<Option<Vec<Line>>> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        let mut batch = Vec::new();
        while batch.len() < BATCH && self.lines.wait(if batch.is_empty() { MOMENT } else { Duration::ZERO }) {
            match self.lines.next() {
                Some(Ok(line)) => {
                    let entry = line.entry.map(|path| path.as_os_str().to_owned());
                    batch.push((line.text.into_owned(), line.number, entry));
                }
                Some(Err(failure)) => {
                    self.failure = Some(failure);
                    break;
                }
                None => return Ok((!batch.is_empty()).then_some(batch)),
            }
        }
        Ok(Some(batch))
    }
}
