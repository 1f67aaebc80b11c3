//! The matching lines of one piece of text.

use std::ops::Range;

use super::{Pattern, Search};
use crate::query::feed::Worker;
use crate::query::lines;

/// The lines in which a pattern matches.
#[derive(Default)]
pub struct Matches {
    /// In order, each with its line feed. Neighbours are joined.
    runs: Vec<Range<usize>>,
}

impl Matches {
    /// Searches the whole lines at `range` of `text`.
    pub fn find(&mut self, pattern: &Pattern, text: &[u8], range: Range<usize>) {
        self.runs.clear();
        let start = range.start;
        pattern.matching_lines(&text[range], |line| match self.runs.last_mut() {
            Some(run) if run.end == start + line.start => run.end = start + line.end,
            _ => self.runs.push(start + line.start..start + line.end),
        });
    }

    /// The runs of matching lines within `range`, counted from its start.
    pub fn within(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let Range { start, end } = range;
        let runs = &self.runs[self.runs.partition_point(|run| run.end <= start)..];
        let runs = runs.iter().take_while(move |run| run.start < end);
        runs.map(move |run| run.start.max(start) - start..run.end.min(end) - start)
    }
}

pub struct Finder<'a> {
    search: &'a Search,
}

impl<'a> Finder<'a> {
    pub fn new(search: &'a Search) -> Self {
        Self { search }
    }
}

impl Worker for Finder<'_> {
    type Found = Matches;

    fn examine(&self, text: &[u8], found: &mut Matches) {
        found.find(&self.search.pattern, text, lines::inner(text).unwrap_or_default());
    }
}
