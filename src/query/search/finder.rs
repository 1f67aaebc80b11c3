//! The matching lines of one piece of text.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Pattern, Search};
use crate::error::Damage;
use crate::model::records::Block;
use crate::query::feed::Worker;
use crate::query::lines;

/// The lines in which a pattern matches.
#[derive(Default)]
pub struct Matches {
    /// In order, each with its line feed. Neighbours are joined.
    runs: Vec<Range<usize>>,
    /// The number of lines in a block that was ruled out, if that matters to the search.
    pub skipped_lines: u64,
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

/// After this many blocks in a row that match, the next is restored without an attempt to rule it out.
const STREAK: usize = 2;

pub struct Finder<'a> {
    search: &'a Search,
    /// How many pieces in a row have had a match.
    streak: AtomicUsize,
}

impl<'a> Finder<'a> {
    pub fn new(search: &'a Search) -> Self {
        Self { search, streak: AtomicUsize::new(0) }
    }
}

impl Worker for Finder<'_> {
    type Found = Matches;

    fn examine(&self, text: &[u8], found: &mut Matches) {
        found.find(&self.search.pattern, text, lines::inner(text).unwrap_or_default());
        let streak = if found.runs.is_empty() { 0 } else { STREAK.min(self.streak.load(Relaxed) + 1) };
        self.streak.store(streak, Relaxed);
    }

    fn wants_columns(&self) -> bool {
        !self.search.invert && self.search.pattern.literals().is_some() && self.streak.load(Relaxed) < STREAK
    }

    /// Rules out a block of whole lines that holds none of the strings that a match needs.
    fn examine_columns(&self, block: &mut Block, found: &mut Matches) -> Result<bool, Damage> {
        let Some(literals) = self.search.pattern.literals() else { return Ok(false) };
        if !block.ends_line()? || block.may_hold(literals)? {
            return Ok(false);
        }
        let counts_lines = self.search.line_numbers || self.search.before > 0;
        found.skipped_lines = if counts_lines { block.line_feeds()? } else { 0 };
        self.streak.store(0, Relaxed);
        Ok(true)
    }
}
