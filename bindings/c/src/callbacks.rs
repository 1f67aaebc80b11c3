//! The caller's functions as `Read`, `Write` and `Seek`.
//!
//! Only the `unsafe` constructors of the header make these, so each function may be called with its context.

use std::ffi::{c_int, c_void};
use std::io::{self, Read, Seek, SeekFrom, Write};

pub type WriteFn = unsafe extern "C" fn(*mut c_void, *const u8, usize) -> c_int;
pub type ReadFn = unsafe extern "C" fn(*mut c_void, *mut u8, usize) -> isize;
pub type ReadAtFn = unsafe extern "C" fn(*mut c_void, *mut u8, usize, u64) -> isize;

pub struct Sink {
    pub write: WriteFn,
    pub context: *mut c_void,
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the caller's promise, and the pointer and the size are those of a slice.
        match unsafe { (self.write)(self.context, bytes.as_ptr(), bytes.len()) } {
            0 => Ok(bytes.len()),
            code => Err(io::Error::other(format!("the write callback returned {code}"))),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Source {
    pub read: ReadFn,
    pub context: *mut c_void,
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the caller's promise, and the pointer and the size are those of a slice.
        count(unsafe { (self.read)(self.context, buffer.as_mut_ptr(), buffer.len()) }, buffer.len())
    }
}

pub struct SeekableSource {
    pub read_at: ReadAtFn,
    pub context: *mut c_void,
    pub size: u64,
    pub position: u64,
}

impl Read for SeekableSource {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.size.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        // SAFETY: the caller's promise, and `buffer` has at least `wanted` bytes.
        let len = count(
            unsafe { (self.read_at)(self.context, buffer.as_mut_ptr(), wanted, self.position) },
            wanted,
        )?;
        self.position += len as u64;
        Ok(len)
    }
}

impl Seek for SeekableSource {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (origin, step) = match to {
            SeekFrom::Start(position) => (position, 0),
            SeekFrom::End(step) => (self.size, step),
            SeekFrom::Current(step) => (self.position, step),
        };
        self.position = origin.checked_add_signed(step).ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

/// What a read callback has `returned`, unless that is a failure or more than it had room for.
fn count(returned: isize, capacity: usize) -> io::Result<usize> {
    let len = usize::try_from(returned).ok().filter(|&len| len <= capacity);
    len.ok_or_else(|| io::Error::other(format!("the read callback returned {returned}")))
}
