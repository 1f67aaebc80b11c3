//! What stands between a source and a [`Consumer`]: which file is open, and whether anyone still listens.

use std::io;
use std::path::{Path, PathBuf};

use super::{Consumer, Flow, Piece, Summary};
use crate::query::{Error, Result};
use crate::source::Stop;

/// Its methods fail to make the source stop. [`finish`](Self::finish) knows the real outcome.
pub struct Files<'a, C> {
    consumer: &'a mut C,
    cancel: &'a Stop,
    /// Whether the consumer wants more of the current file.
    is_open: bool,
    entry: Option<PathBuf>,
    has_stopped: bool,
    failure: Option<Error>,
    pub summary: Summary,
}

/// The query is over before its input is.
#[derive(Debug, thiserror::Error)]
#[error("the query has stopped")]
pub struct Stopped;

impl From<Stopped> for io::Error {
    fn from(stopped: Stopped) -> Self {
        Self::other(stopped)
    }
}

impl From<Stopped> for crate::Error {
    fn from(stopped: Stopped) -> Self {
        Self::Write(stopped.into())
    }
}

impl<'a, C: Consumer> Files<'a, C> {
    pub fn new(consumer: &'a mut C, cancel: &'a Stop) -> Self {
        let summary = Summary::default();
        Self { consumer, cancel, is_open: false, entry: None, has_stopped: false, failure: None, summary }
    }

    pub fn begin(&mut self, entry: Option<&Path>) {
        (self.is_open, self.entry) = (true, entry.map(Path::to_owned));
        self.consumer.begin(entry);
    }

    pub fn text(&mut self, piece: Piece<C::Found>) -> Result<(), Stopped> {
        self.step(|consumer| consumer.text(piece))
    }

    /// Lets the consumer take some more of the current file, if it wants any.
    pub fn step(&mut self, take: impl FnOnce(&mut C) -> Result<Flow>) -> Result<(), Stopped> {
        if self.cancel.is_set() {
            return self.stop();
        }
        if !self.is_open {
            return Ok(());
        }
        let outcome = match take(self.consumer) {
            Ok(Flow::More) => return Ok(()),
            Ok(Flow::NextFile) => self.consumer.end(false),
            Ok(Flow::Stop) => self.consumer.end(false).map(|_| Flow::Stop),
            Err(error) => Err(error),
        };
        self.close(outcome)?;
        if self.entry.is_some() { Ok(()) } else { self.stop() }
    }

    pub fn end(&mut self) -> Result<(), Stopped> {
        if !self.is_open {
            return Ok(());
        }
        let outcome = self.consumer.end(true);
        self.close(outcome)
    }

    /// What is wrong with the text of one entry does not keep the others from being read.
    fn close(&mut self, outcome: Result<Flow>) -> Result<(), Stopped> {
        self.is_open = false;
        match (outcome, self.entry.clone()) {
            (Ok(Flow::Stop), _) => self.stop(),
            (Ok(_), _) => Ok(()),
            (Err(error @ Error::Data(_)), _) | (Err(error), None) => {
                self.failure = Some(error);
                self.stop()
            }
            (Err(cause), Some(path)) => {
                self.failure.get_or_insert(Error::Entry { path, cause: Box::new(cause) });
                Ok(())
            }
        }
    }

    fn stop(&mut self) -> Result<(), Stopped> {
        self.has_stopped = true;
        Err(Stopped)
    }

    /// The outcome of the query, given how reading its source ended.
    pub fn finish(self, read: crate::Result<()>) -> Result<Summary> {
        match read {
            _ if self.has_stopped => {}
            Err(crate::Error::Read(cause)) => return Err(Error::reading(cause)),
            read => read?,
        }
        self.failure.map_or(Ok(self.summary), Err)
    }
}
