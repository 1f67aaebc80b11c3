//! Living with the interpreter: its signals, its forks and its exit.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// How long a wait lasts before signals get a look.
pub const MOMENT: Duration = Duration::from_millis(50);

/// Runs `work` on a thread of its own, and stops waiting for it if a signal raises an exception.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    wait_for(py, &mut start(work)?)
}

/// Like [`interruptible`], for work that has to clean up: it is told to stop, and is waited for.
pub fn stoppable<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Stop) -> T + Send + 'static,
) -> PyResult<T> {
    let is_stopped = Arc::new(AtomicBool::new(false));
    let stop = Stop(Arc::clone(&is_stopped));
    let mut outcome = start(|| work(stop))?;
    wait_for(py, &mut outcome).or_else(|interruption| {
        is_stopped.store(true, SeqCst);
        wait_for(py, &mut outcome)?;
        Err(interruption)
    })
}

pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Fails once the work is to stop.
    pub fn check(&self) -> io::Result<()> {
        if self.0.load(SeqCst) { Err(io::Error::other("stopped by a signal")) } else { Ok(()) }
    }
}

fn start<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> io::Result<Receiver<T>> {
    let (sender, receiver) = channel();
    thread::Builder::new().spawn(move || sender.send(work()).is_ok())?;
    Ok(receiver)
}

fn wait_for<T: Send>(py: Python<'_>, outcome: &mut Receiver<T>) -> PyResult<T> {
    loop {
        let outcome = &mut *outcome;
        match py.detach(move || outcome.recv_timeout(MOMENT)) {
            Ok(outcome) => return Ok(outcome),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => return Err(has_panicked()),
        }
    }
}

fn has_panicked() -> PyErr {
    PyRuntimeError::new_err("huf has failed internally")
}

/// A value with threads behind it. A forked child has none of them, so it neither uses nor drops the value.
pub struct Threaded<T> {
    value: Option<Mutex<T>>,
    process: u32,
}

impl<T> Threaded<T> {
    pub fn new(value: T) -> Self {
        Self { value: Some(Mutex::new(value)), process: std::process::id() }
    }

    /// Call it without the interpreter's lock, which the thread that has the value may be waiting for.
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> PyResult<R>) -> PyResult<R> {
        work(&mut *self.value()?.lock().map_err(|_| has_panicked())?)
    }

    /// Like [`with`](Self::with), and fails where that would wait.
    pub fn try_with<R>(&self, work: impl FnOnce(&mut T) -> PyResult<R>) -> PyResult<R> {
        let is_busy = |_| PyRuntimeError::new_err("another thread is reading the same file");
        work(&mut *self.value()?.try_lock().map_err(is_busy)?)
    }

    fn value(&self) -> PyResult<&Mutex<T>> {
        let value = self.value.as_ref().filter(|_| !self.is_inherited());
        value.ok_or_else(|| {
            PyRuntimeError::new_err("this was opened before the process forked; open it again")
        })
    }

    pub fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }
}

impl<T> Drop for Threaded<T> {
    fn drop(&mut self) {
        if self.is_inherited() {
            std::mem::forget(self.value.take());
        }
    }
}

/// The thread on which the interpreter is exiting, once it is.
static EXITING: OnceLock<ThreadId> = OnceLock::new();
static CALLBACKS_RUNNING: AtomicUsize = AtomicUsize::new(0);

/// Runs Python code from any thread.
///
/// An exiting interpreter kills the threads that ask for its lock, which Rust's frames do not survive. So
/// from then on, they wait here for the end of the process.
pub fn call_back<T>(callback: impl FnOnce(Python<'_>) -> PyResult<T>) -> io::Result<T> {
    CALLBACKS_RUNNING.fetch_add(1, SeqCst);
    if EXITING.get().is_some_and(|&exiting| exiting != thread::current().id()) {
        CALLBACKS_RUNNING.fetch_sub(1, SeqCst);
        loop {
            thread::park();
        }
    }
    let outcome = Python::try_attach(callback);
    CALLBACKS_RUNNING.fetch_sub(1, SeqCst);
    outcome.ok_or_else(|| io::Error::other("the interpreter is exiting"))?.map_err(io::Error::other)
}

/// For `atexit`: lets the callbacks finish that are running, and starts no more on other threads.
#[pyfunction]
pub fn stop_callbacks(py: Python<'_>) {
    /// A read that takes longer is stalled, and is unlikely to wake while the interpreter exits.
    const PATIENCE: Duration = Duration::from_millis(500);
    EXITING.get_or_init(|| thread::current().id());
    py.detach(|| {
        let started = Instant::now();
        while CALLBACKS_RUNNING.load(SeqCst) > 0 && started.elapsed() < PATIENCE {
            thread::sleep(Duration::from_millis(1));
        }
    });
}
