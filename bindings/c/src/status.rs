//! Errors and panics as codes with a text.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char, c_int};
use std::io;
use std::panic::{self, AssertUnwindSafe};

use huff::Error;

/// The numbers are those of the header.
#[derive(Clone, Copy)]
#[repr(i32)]
pub enum Status {
    Ok = 0,
    Argument = 1,
    Read = 2,
    Write = 3,
    NotHuf = 4,
    Truncated = 5,
    Damaged = 6,
    Unsupported = 7,
    BufferTooSmall = 8,
    Window = 9,
    Base = 10,
    Unverified = 11,
    Internal = 12,
}

/// By number.
const TEXTS: [&CStr; Status::Internal as usize + 1] = [
    c"no error",
    c"invalid argument",
    c"reading failed",
    c"writing failed",
    c"not in .huf format",
    c"the input is truncated",
    c"the input is damaged",
    c"the input is damaged, or needs a newer huff",
    c"the buffer is too small",
    c"the window is over the limit",
    c"the base is missing, wrong or unreadable",
    c"verification failed",
    c"internal error",
];

#[derive(Clone)]
pub struct Failure {
    pub status: Status,
    pub message: String,
}

pub type Result<T = ()> = std::result::Result<T, Failure>;

impl Failure {
    pub fn argument(message: impl Into<String>) -> Self {
        Self { status: Status::Argument, message: message.into() }
    }

    /// The failure of a read, which is the library's if it wraps one of its errors, and else the source's.
    pub fn of_read(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Error::Read).into()
    }

    /// The same for a write.
    pub fn of_write(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Error::Write).into()
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::InvalidOption(_) => Status::Argument,
            Error::Read(_) => Status::Read,
            Error::Write(_) => Status::Write,
            Error::NotHuf => Status::NotHuf,
            Error::Truncated { .. } => Status::Truncated,
            Error::DamagedHeader { .. }
            | Error::DamagedBlock { .. }
            | Error::DamagedEnd { .. }
            | Error::TrailingData { .. } => Status::Damaged,
            Error::Unsupported { .. } => Status::Unsupported,
            Error::WindowTooLarge { .. } => Status::Window,
            Error::BaseNeeded { .. } | Error::WrongBase { .. } | Error::BaseUnreadable { .. } => Status::Base,
            Error::Unverified { .. } => Status::Unverified,
            _ => Status::Internal,
        };
        Self { status, message: error.to_string() }
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Runs `body`, lets no panic out of it, and keeps the text of its failure.
pub fn guard(body: impl FnOnce() -> Result) -> Status {
    let outcome = panic::catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|cause| {
        let text =
            cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref::<&str>().copied());
        Err(Failure {
            status: Status::Internal,
            message: format!("internal error: {}", text.unwrap_or("a panic")),
        })
    });
    let Err(Failure { status, message }) = outcome else { return Status::Ok };
    // A thread that is ending has nowhere to keep the text.
    let _ = LAST_ERROR.try_with(|last| last.replace(CString::new(message).unwrap_or_default()));
    status
}

#[unsafe(no_mangle)]
pub extern "C" fn huff_status_text(status: c_int) -> *const c_char {
    let text = usize::try_from(status).ok().and_then(|number| TEXTS.get(number));
    text.unwrap_or(&c"unknown status").as_ptr()
}

#[unsafe(no_mangle)]
pub extern "C" fn huff_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
