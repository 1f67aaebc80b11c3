//! The lines of a search, for a caller who pulls them.

use std::time::Duration;
use std::{fmt, io, vec};

use super::selector::Report;
use super::{Line, Search};
use crate::query::background::{Background, Outbox};
use crate::query::{Flow, Input, Result};

/// Lines cross to the caller's thread this many at a time, or fewer if the next may be long in coming.
const BATCH: usize = 1024;

/// The iterator of [`Search::lines`]. It ends after an error.
pub struct Lines {
    search: Background<Vec<Line<'static>>>,
    batch: vec::IntoIter<Line<'static>>,
}

impl Lines {
    pub(super) fn start(search: Search, input: Input<'static>) -> Result<Self> {
        let run = move |input: Input, outbox| search.report(input, Batches { outbox, batch: Vec::new() });
        Ok(Self { search: Background::start(input, run)?, batch: vec::IntoIter::default() })
    }

    /// Waits up to `timeout` until `next` would return at once, and tells whether it would. A caller can
    /// heed a signal between such waits.
    pub fn wait(&mut self, timeout: Duration) -> bool {
        self.batch.len() > 0 || self.search.wait(timeout)
    }
}

impl Iterator for Lines {
    type Item = Result<Line<'static>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.batch.len() == 0 {
            match self.search.next().transpose()? {
                Ok(batch) => self.batch = batch.into_iter(),
                Err(error) => return Some(Err(error)),
            }
        }
        self.batch.next().map(Ok)
    }
}

impl fmt::Debug for Lines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lines").finish_non_exhaustive()
    }
}

/// Sends no batch that is empty.
struct Batches {
    outbox: Outbox<Vec<Line<'static>>>,
    batch: Vec<Line<'static>>,
}

impl Report for Batches {
    fn line(&mut self, line: Line) -> io::Result<Flow> {
        self.batch.push(line.into_owned());
        if self.batch.len() == BATCH {
            self.flush()?;
        }
        Ok(Flow::More)
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.batch.is_empty() { Ok(()) } else { self.outbox.send(std::mem::take(&mut self.batch)) }
    }
}
