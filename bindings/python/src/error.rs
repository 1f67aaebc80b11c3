//! Which exception stands for what.

use std::io::{self, ErrorKind};

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::{PyErr, create_exception};

create_exception!(huf, Error, PyOSError, "The data is damaged, is in no known format, or is past a limit.");

/// An exception of a file object comes back as it was raised, and one of the system keeps its number.
pub fn exception(error: impl Into<io::Error>) -> PyErr {
    let error = match error.into().downcast::<PyErr>() {
        Ok(raised) => return raised,
        Err(error) => error,
    };
    match (error.raw_os_error(), error.kind()) {
        (Some(number), _) if cfg!(unix) => PyOSError::new_err((number, error.to_string())),
        (None, ErrorKind::InvalidInput) => PyValueError::new_err(error.to_string()),
        (None, ErrorKind::InvalidData | ErrorKind::UnexpectedEof | ErrorKind::Unsupported) => {
            Error::new_err(error.to_string())
        }
        _ => error.into(),
    }
}
