//! C's pointers as references and slices. A pointer to one value arrives as an `Option` of a reference.

use std::ffi::c_void;
use std::io::{self, Write};
use std::mem::MaybeUninit;
use std::slice;

use crate::status::{Failure, Result};

/// Where a function puts a result. It need not be initialised.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

pub fn required<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.ok_or_else(|| Failure::argument(format!("{name} is NULL")))
}

/// Sets the result `name` to 0 or null, which it stays if the function fails.
pub fn cleared<'a, T: Default>(out: Out<'a, T>, name: &str) -> Result<&'a mut T> {
    Ok(required(out, name)?.write(T::default()))
}

/// # Safety
/// Unless `start` is null, it leads to `len` values that stay as they are for `'a`.
pub unsafe fn input<'a, T>(start: *const T, len: usize) -> Result<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    check(start, len)?;
    // SAFETY: the pointer is not null, the size is possible, and the rest is this function's contract.
    Ok(unsafe { slice::from_raw_parts(start, len) })
}

fn check<T>(start: *const T, len: usize) -> Result {
    if start.is_null() {
        return Err(Failure::argument("a buffer is NULL, and its size is not 0"));
    }
    if len > isize::MAX as usize / size_of::<T>() {
        return Err(Failure::argument(format!("no buffer has a size of {len}")));
    }
    Ok(())
}

/// The caller's buffer, filled from its start. It need not be initialised.
pub struct Output<'a> {
    buffer: &'a mut [MaybeUninit<u8>],
    len: usize,
}

impl Output<'_> {
    /// # Safety
    /// Unless `start` is null, it leads to `capacity` bytes that nothing else uses while this lives.
    pub unsafe fn new(start: *mut c_void, capacity: usize) -> Result<Self> {
        if capacity == 0 {
            return Ok(Self { buffer: &mut [], len: 0 });
        }
        check(start.cast::<u8>(), capacity)?;
        // SAFETY: the pointer is not null, the size is possible, and the rest is this function's contract.
        Ok(Self { buffer: unsafe { slice::from_raw_parts_mut(start.cast(), capacity) }, len: 0 })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_full(&self) -> bool {
        self.len == self.buffer.len()
    }

    /// Appends as many of `bytes` as fit, and returns how many.
    pub fn append(&mut self, bytes: &[u8]) -> usize {
        let room = &mut self.buffer[self.len..];
        let len = bytes.len().min(room.len());
        room.iter_mut().zip(bytes).for_each(|(slot, &byte)| _ = slot.write(byte));
        self.len += len;
        len
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(self.append(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
