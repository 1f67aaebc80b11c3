//! Where compressed bytes come from. Several readers may share one source, each at a position of its own.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, PoisonError};

use huff::any::Codec;
use pyo3::exceptions::{PyBlockingIOError, PyOSError, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::error::exception;
use crate::interpreter::call_back;

/// So many bytes tell a format.
const HEAD_LEN: u64 = 10;

#[pyclass(frozen, module = "huf._native")]
pub struct Source(Arc<Shared>);

struct Shared {
    store: Store,
    /// The first bytes, which a pipe gives only once.
    head: Vec<u8>,
}

enum Store {
    Memory(PyBackedBytes),
    File(File),
    Object(Object),
}

/// A file object of Python's.
struct Object {
    file: Py<PyAny>,
    /// The method that reads.
    read: Py<PyAny>,
    /// Where the data starts in it, if it can seek.
    start: Option<u64>,
    /// Where it stands, from that start. Whoever holds the lock may use the object.
    position: Mutex<u64>,
    is_released: AtomicBool,
}

#[pymethods]
impl Source {
    #[staticmethod]
    fn of_bytes(bytes: PyBackedBytes) -> PyResult<Self> {
        Self::new(Store::Memory(bytes))
    }

    /// For a regular file.
    #[staticmethod]
    fn of_path(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        py.detach(|| Self::new(Store::File(File::open(path).map_err(exception)?)))
    }

    #[staticmethod]
    fn of_object(py: Python<'_>, file: Py<PyAny>, read: Py<PyAny>, start: Option<u64>) -> PyResult<Self> {
        let object =
            Object { file, read, start, position: Mutex::new(0), is_released: AtomicBool::new(false) };
        py.detach(|| Self::new(Store::Object(object)))
    }

    /// The usual suffix of its format, or `None` if it is no compressed stream.
    #[getter]
    fn codec(&self) -> Option<&'static str> {
        Codec::of(&self.0.head).map(Codec::extension)
    }

    #[getter]
    fn can_seek(&self) -> bool {
        !matches!(self.0.store, Store::Object(Object { start: None, .. }))
    }

    /// Gives a file object back to its owner: no thread starts another read of it.
    fn release(&self, py: Python<'_>) {
        let Store::Object(object) = &self.0.store else { return };
        object.is_released.store(true, SeqCst);
        // A read of a pipe may never return, so only one of a file is waited for.
        if object.start.is_some() {
            py.detach(|| drop(object.position.lock()));
        }
    }
}

impl Source {
    fn new(store: Store) -> PyResult<Self> {
        let (mut head, mut len) = (vec![0; HEAD_LEN as usize], 0);
        while len < head.len() {
            match store.read_at(len as u64, &mut head[len..]).map_err(exception)? {
                0 => head.truncate(len),
                read => len += read,
            }
        }
        Ok(Self(Arc::new(Shared { store, head })))
    }

    /// A reader at the start.
    pub fn cursor(&self) -> Cursor {
        Cursor { shared: Arc::clone(&self.0), position: 0 }
    }

    pub fn is_foreign(&self) -> bool {
        Codec::of(&self.0.head).is_some_and(|codec| codec != Codec::Huf)
    }

    pub fn is_compressed(&self) -> bool {
        self.codec().is_some()
    }
}

impl Store {
    fn read_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Memory(bytes) => (&bytes[position.min(bytes.len() as u64) as usize..]).read(buffer),
            #[cfg(unix)]
            Self::File(file) => std::os::unix::fs::FileExt::read_at(file, buffer, position),
            #[cfg(windows)]
            Self::File(file) => std::os::windows::fs::FileExt::seek_read(file, buffer, position),
            Self::Object(object) => object.read_at(position, buffer),
        }
    }

    fn len(&self) -> io::Result<u64> {
        match self {
            Self::Memory(bytes) => Ok(bytes.len() as u64),
            Self::File(file) => Ok(file.metadata()?.len()),
            Self::Object(object) => object.len(),
        }
    }
}

impl Object {
    /// Stands for the position after a call that has failed.
    const UNKNOWN: u64 = u64::MAX;

    fn read_at(&self, wanted: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let mut position = self.position.lock().unwrap_or_else(PoisonError::into_inner);
        if self.is_released.load(SeqCst) {
            return Err(io::Error::other("the file is closed"));
        }
        let seek_to = if *position == wanted { None } else { Some(self.start()? + wanted) };
        *position = Self::UNKNOWN;
        let len = call_back(|py| {
            if let Some(offset) = seek_to {
                self.file.call_method1(py, "seek", (offset,))?;
            }
            copy(self.read.bind(py).call1((buffer.len(),))?, buffer)
        })?;
        *position = wanted + len as u64;
        Ok(len)
    }

    fn len(&self) -> io::Result<u64> {
        const FROM_THE_END: u8 = 2;
        let start = self.start()?;
        let mut position = self.position.lock().unwrap_or_else(PoisonError::into_inner);
        *position = Self::UNKNOWN;
        let end: u64 = call_back(|py| {
            self.file.call_method1(py, "seek", (0, FROM_THE_END))?;
            self.file.call_method0(py, "tell")?.extract(py)
        })?;
        Ok(end.saturating_sub(start))
    }

    fn start(&self) -> io::Result<u64> {
        self.start.ok_or_else(|| io::Error::new(ErrorKind::NotSeekable, "the file cannot go back"))
    }
}

/// Puts what a file object's `read` has returned into `buffer`.
fn copy(returned: Bound<'_, PyAny>, buffer: &mut [u8]) -> PyResult<usize> {
    if returned.is_none() {
        return Err(PyBlockingIOError::new_err("the file does not block, and has no data ready"));
    }
    let bytes: PyBackedBytes =
        returned.extract().map_err(|_| PyTypeError::new_err("the file must be open in binary mode"))?;
    let room = buffer.get_mut(..bytes.len());
    room.ok_or_else(|| PyOSError::new_err("read() returned more than was asked for"))?
        .copy_from_slice(&bytes);
    Ok(bytes.len())
}

pub struct Cursor {
    shared: Arc<Shared>,
    position: u64,
}

impl Read for Cursor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Shared { store, head } = &*self.shared;
        let len = if self.position < head.len() as u64 {
            (&head[self.position as usize..]).read(buffer)?
        } else {
            store.read_at(self.position, buffer)?
        };
        self.position += len as u64;
        Ok(len)
    }
}

impl Seek for Cursor {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
            SeekFrom::End(distance) => self.shared.store.len()?.checked_add_signed(distance),
        };
        self.position = position.ok_or(ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
