//! A query on a thread of its own, for callers who would rather pull its output than be handed it.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::{Error, Input, Result, Summary};
use crate::source::Stop;

/// How many batches may wait for the caller. It bounds how far the query runs ahead.
const BACKLOG: usize = 2;

/// The query's end of the channel.
pub struct Outbox<T>(SyncSender<T>);

impl<T> Outbox<T> {
    /// Waits for room, and fails once the caller has gone.
    pub fn send(&self, batch: T) -> io::Result<()> {
        self.0.send(batch).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

/// The caller's end. Dropping it stops the query at its next piece of input, and does not wait for that,
/// since the source may be stalled.
pub struct Background<T> {
    batches: Receiver<T>,
    /// A batch that [`wait`](Self::wait) has received.
    arrived: Option<T>,
    /// `None` once the outcome has been handed over.
    thread: Option<JoinHandle<Result<Summary>>>,
    stop: Arc<Stop>,
}

impl<T: Send + 'static> Background<T> {
    pub fn start(
        input: Input<'static>,
        query: impl FnOnce(Input, Outbox<T>) -> Result<Summary> + Send + 'static,
    ) -> Result<Self> {
        let (sender, batches) = sync_channel(BACKLOG);
        let stop = Arc::clone(&input.settings.cancel);
        let thread = thread::Builder::new().spawn(|| query(input, Outbox(sender))).map_err(Error::reading)?;
        Ok(Self { batches, arrived: None, thread: Some(thread), stop })
    }

    /// The next batch, or `None` at the end. An error is returned once, after all that came before it.
    pub fn next(&mut self) -> Result<Option<T>> {
        if let Some(batch) = self.arrived.take().or_else(|| self.batches.recv().ok()) {
            return Ok(Some(batch));
        }
        match self.thread.take().map(JoinHandle::join) {
            Some(Ok(outcome)) => outcome.map(|_| None),
            Some(Err(panic)) => std::panic::resume_unwind(panic),
            None => Ok(None),
        }
    }

    /// Waits up to `timeout` until [`next`](Self::next) would return at once, and tells whether it would.
    pub fn wait(&mut self, timeout: Duration) -> bool {
        if self.arrived.is_none() {
            match self.batches.recv_timeout(timeout) {
                Ok(batch) => self.arrived = Some(batch),
                Err(RecvTimeoutError::Timeout) => return false,
                Err(RecvTimeoutError::Disconnected) => {}
            }
        }
        true
    }
}

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        self.stop.set();
    }
}
