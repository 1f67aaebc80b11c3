//! Finding the lines that match a pattern.
//!
//! | Module | Job |
//! |---|---|
//! | `syntax`, `pattern`, `literals` | From the text of a pattern to an automaton, and to the strings that it needs |
//! | `finder` | The matching lines of one piece, on any thread |
//! | `selector`, `context` | Which lines are handed out, in order, with their numbers and their context |
//! | `iterator` | The same for a caller who pulls |

mod context;
mod finder;
mod iterator;
mod literals;
mod pattern;
mod selector;
mod syntax;

use std::borrow::Cow;
use std::io;
use std::path::Path;

pub use iterator::Lines;
pub use pattern::Pattern;
pub use syntax::Syntax;

use super::feed::feed;
use super::{Flow, Input, Result, Summary};
use finder::Finder;
pub(crate) use selector::Report;
use selector::Selector;

/// A line that a [`Search`] hands out.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line<'a> {
    /// The line without its line feed. A carriage return stays.
    pub text: Cow<'a, [u8]>,
    /// Its number in its file, from 1, if [`Search::line_numbers`] is set.
    pub number: Option<u64>,
    /// The path of its file, if the input is an archive.
    pub entry: Option<Cow<'a, Path>>,
    /// Whether it only stands near a selected line. See [`Search::context`].
    pub is_context: bool,
    /// Whether the line before it in its file was handed out too.
    pub continues: bool,
}

impl Line<'_> {
    /// A copy that borrows nothing.
    pub fn into_owned(self) -> Line<'static> {
        let (text, entry) = (self.text.into_owned().into(), self.entry.map(|path| path.into_owned().into()));
        Line { text, entry, ..self }
    }
}

/// Selects the lines of an input that match a pattern. A line ends with a line feed, or with its file.
///
/// ```
/// use huff::query::{Flow, Input, Pattern, Search};
///
/// let packed = huff::compress(b"200 /\n404 /old\n200 /new\n")?;
/// let mut found = Vec::new();
/// let search = Search::new(Pattern::new("^200")?).line_numbers(true);
/// let summary = search.run(Input::from_reader(&packed[..]), |line| {
///     found.extend(line.number);
///     Ok(Flow::More)
/// })?;
/// assert_eq!((found, summary.selected), (vec![1, 3], 2));
/// # Ok::<(), huff::query::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Search {
    pattern: Pattern,
    invert: bool,
    line_numbers: bool,
    before: u64,
    after: u64,
    max_count: u64,
}

impl Search {
    /// Selects every line in which `pattern` matches.
    pub fn new(pattern: Pattern) -> Self {
        Self { pattern, invert: false, line_numbers: false, before: 0, after: 0, max_count: u64::MAX }
    }

    /// Selects the lines in which it does not.
    pub fn invert(self, invert: bool) -> Self {
        Self { invert, ..self }
    }

    /// Numbers the lines, which takes a little time.
    pub fn line_numbers(self, line_numbers: bool) -> Self {
        Self { line_numbers, ..self }
    }

    /// Also hands out this many lines before and after each selected one.
    pub fn context(self, before: u64, after: u64) -> Self {
        Self { before, after, ..self }
    }

    /// Leaves each file after this many selected lines and the context that follows them.
    pub fn max_count(self, max_count: u64) -> Self {
        Self { max_count, ..self }
    }

    /// Hands the lines to `each`, in order, on whichever thread is free. An error of `each` ends the search
    /// as [`Error::Write`](crate::Error::Write).
    pub fn run(&self, input: Input, each: impl FnMut(Line) -> io::Result<Flow> + Send) -> Result<Summary> {
        self.report(input, selector::EachLine(each))
    }

    /// Tells `each` how many lines are selected in each file, and its path if the input is an archive.
    pub fn count(
        &self,
        input: Input,
        each: impl FnMut(Option<&Path>, u64) -> io::Result<Flow> + Send,
    ) -> Result<Summary> {
        self.report(input, selector::EachCount(each))
    }

    /// The lines as an iterator. The search runs a little ahead on threads of its own, and stops when the
    /// iterator is dropped.
    pub fn lines(&self, input: Input<'static>) -> Result<Lines> {
        Lines::start(self.clone(), input)
    }

    pub(crate) fn report(&self, input: Input, report: impl Report) -> Result<Summary> {
        let (contents, settings) = input.recognize()?;
        let search =
            if report.wants_lines() { self } else { &self.clone().context(0, 0).line_numbers(false) };
        let mut selector = Selector::new(search, report);
        let summary = feed(contents, &settings, &Finder::new(search), &mut selector);
        // What was found before a failure is still true.
        let flushed = selector.flush();
        let summary = Summary { selected: selector.selected_in_all, ..summary? };
        flushed.map(|()| summary)
    }
}
