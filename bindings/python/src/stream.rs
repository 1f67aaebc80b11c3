//! Restored bytes, pulled a piece at a time.

use std::io::{self, BufRead, Seek, SeekFrom};

use huff::query::{Column, Extract, Extracted, Input};
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PySlice};

use crate::error::exception;
use crate::interpreter::{MOMENT, Threaded};
use crate::options::Reading;
use crate::source::{Cursor, Source};

#[pyclass(frozen, module = "huf._native")]
pub struct Stream(Threaded<Engine>);

enum Engine {
    Sequential(Box<dyn BufRead + Send>),
    Random(Box<huff::Reader<Cursor>>),
    /// Works ahead on threads of its own, and may keep a read waiting for long.
    Query(Extracted),
}

#[derive(FromPyObject)]
enum ColumnArgument {
    Name(String),
    Number(usize),
}

#[pymethods]
impl Stream {
    /// All of the original, on several threads.
    #[staticmethod]
    fn sequential(py: Python<'_>, source: &Source, reading: &Reading) -> PyResult<Self> {
        let Reading { options, threads } = reading;
        let open = || {
            Ok::<Box<dyn BufRead + Send>, huff::Error>(if source.is_foreign() {
                Box::new(huff::any::Decoder::with_options(source.cursor(), options)?)
            } else {
                Box::new(huff::Decoder::with_threads(source.cursor(), options, *threads)?)
            })
        };
        Ok(Self::new(Engine::Sequential(py.detach(open).map_err(exception)?)))
    }

    /// A `.huf` file in which to seek.
    #[staticmethod]
    fn random(py: Python<'_>, source: &Source, reading: &Reading) -> PyResult<Self> {
        let reader = py.detach(|| huff::Reader::with_options(source.cursor(), &reading.options));
        Ok(Self::new(Engine::Random(Box::new(reader.map_err(exception)?))))
    }

    #[staticmethod]
    fn columns(source: &Source, reading: &Reading, columns: Vec<ColumnArgument>) -> PyResult<Self> {
        // A query would take a `.huf` file with a damaged start for text.
        if !source.is_compressed() {
            return Err(exception(huff::Error::NotHuf));
        }
        let columns = columns.into_iter().map(|column| match column {
            ColumnArgument::Name(name) => Column::Name(name),
            ColumnArgument::Number(number) => Column::Number(number),
        });
        let input =
            Input::from_reader(source.cursor()).options(reading.options.clone()).threads(reading.threads);
        Ok(Self::new(Engine::Query(Extract::columns(columns).reader(input).map_err(exception)?)))
    }

    #[getter]
    fn is_inherited(&self) -> bool {
        self.0.is_inherited()
    }

    /// Fills as much of `view`, a `memoryview` of bytes, as is ready, and returns how much that is.
    fn readinto(&self, py: Python<'_>, view: &Bound<'_, PyAny>) -> PyResult<usize> {
        self.take(py, view.len()?, |bytes| {
            let start = view.get_item(PySlice::new(py, 0, bytes.len().cast_signed(), 1))?;
            PyBuffer::<u8>::get(&start)?.copy_from_slice(py, bytes).map(|()| bytes.len())
        })?
    }

    /// Up to `most` bytes, and none only at the end.
    fn read<'py>(&self, py: Python<'py>, most: usize) -> PyResult<Bound<'py, PyBytes>> {
        self.take(py, most, |bytes| PyBytes::new(py, bytes))
    }

    /// Passes over up to `most` bytes, and returns how many.
    fn skip(&self, py: Python<'_>, most: usize) -> PyResult<usize> {
        self.take(py, most, <[u8]>::len)
    }

    /// For a random stream: goes to `position`, and returns the size of the original.
    fn seek(&self, position: u64) -> PyResult<u64> {
        self.0.try_with(|engine| match engine {
            Engine::Random(reader) => {
                reader.seek(SeekFrom::Start(position)).map(|_| reader.len()).map_err(exception)
            }
            _ => Err(PyValueError::new_err("this stream is sequential")),
        })
    }
}

impl Stream {
    fn new(engine: Engine) -> Self {
        Self(Threaded::new(engine))
    }

    pub fn of_reader(reader: impl BufRead + Send + 'static) -> Self {
        Self::new(Engine::Sequential(Box::new(reader)))
    }

    /// Waits for bytes without the interpreter's lock, and hands up to `most` of them to `receive` with it.
    fn take<T>(&self, py: Python<'_>, most: usize, receive: impl FnOnce(&[u8]) -> T) -> PyResult<T> {
        let ready = loop {
            py.check_signals()?;
            if let Some(ready) = py.detach(|| self.0.with(|engine| engine.fill().map_err(exception)))? {
                break ready;
            }
        };
        // At the end, asking again would read the source again.
        if ready == 0 {
            return Ok(receive(&[]));
        }
        self.0.try_with(|engine| {
            let bytes = engine.reader().fill_buf().map_err(exception)?;
            let len = bytes.len().min(most);
            let received = receive(&bytes[..len]);
            engine.reader().consume(len);
            Ok(received)
        })
    }
}

impl Engine {
    fn reader(&mut self) -> &mut dyn BufRead {
        match self {
            Self::Sequential(reader) => reader,
            Self::Random(reader) => reader,
            Self::Query(reader) => reader,
        }
    }

    /// How many bytes are ready, or `None` if a moment was not enough to tell.
    fn fill(&mut self) -> io::Result<Option<usize>> {
        if let Self::Query(query) = self
            && !query.wait(MOMENT)
        {
            return Ok(None);
        }
        Ok(Some(self.reader().fill_buf()?.len()))
    }
}
