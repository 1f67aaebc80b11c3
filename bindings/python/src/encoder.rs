//! Compressing: bytes go in, and whatever is ready comes out.

use std::io::{self, Write};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::error::exception;
use crate::interpreter::{Threaded, interruptible};
use crate::options::Writing;

type Frame = huff::Encoder<Vec<u8>>;

#[pyclass(frozen, module = "huf._native")]
pub struct Encoder {
    frame: Arc<Threaded<Frame>>,
    is_slow: bool,
}

#[pymethods]
impl Encoder {
    #[new]
    fn new(writing: &Writing) -> PyResult<Self> {
        let frame = Frame::with_threads(Vec::new(), &writing.options, writing.threads).map_err(exception)?;
        Ok(Self { frame: Arc::new(Threaded::new(frame)), is_slow: writing.is_slow })
    }

    #[getter]
    fn is_inherited(&self) -> bool {
        self.frame.is_inherited()
    }

    fn write(&self, py: Python<'_>, bytes: PyBackedBytes) -> PyResult<Vec<u8>> {
        self.step(py, move |frame| frame.write_all(&bytes))
    }

    fn flush(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.step(py, Frame::flush)
    }

    fn finish(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.step(py, |frame| Ok(frame.try_finish()?))
    }
}

impl Encoder {
    /// Does `work` without the interpreter's lock, and returns what it has written.
    fn step(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Frame) -> io::Result<()> + Send + 'static,
    ) -> PyResult<Vec<u8>> {
        let frame = Arc::clone(&self.frame);
        let step = move || {
            frame.with(|frame| {
                work(frame).map_err(exception)?;
                Ok(std::mem::take(frame.get_mut()))
            })
        };
        if self.is_slow { interruptible(py, step)? } else { py.detach(step) }
    }
}
