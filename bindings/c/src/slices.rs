//! One call each way.

use std::ffi::c_void;

use huff::{Compressor, Error, Options, Totals};

use crate::options::Settings;
use crate::pointers::{Out, Output, cleared, input};
use crate::status::{Failure, Status, guard};

#[unsafe(no_mangle)]
pub extern "C" fn huff_compress_bound(size: usize) -> usize {
    Compressor::new(&Options::new()).ok().and_then(|compressor| compressor.bound(size)).unwrap_or(0)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn huff_compress(
    source: *const u8,
    size: usize,
    destination: *mut c_void,
    capacity: usize,
    written: Out<usize>,
    options: Option<&Settings>,
) -> Status {
    let Settings { encode, threads, .. } = Settings::of(options);
    let compress =
        |source: &[u8], output: &mut Output| huff::compress_stream(source, output, &encode, threads);
    // SAFETY: the caller's promise.
    unsafe { convert((source, size), (destination, capacity), written, compress) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn huff_decompress(
    source: *const u8,
    size: usize,
    destination: *mut c_void,
    capacity: usize,
    written: Out<usize>,
    options: Option<&Settings>,
) -> Status {
    let Settings { decode, threads, .. } = Settings::of(options);
    let restore =
        |source: &[u8], output: &mut Output| huff::decompress_stream_with(source, output, &decode, threads);
    // SAFETY: the caller's promise.
    unsafe { convert((source, size), (destination, capacity), written, restore) }
}

unsafe fn convert(
    (source, size): (*const u8, usize),
    (destination, capacity): (*mut c_void, usize),
    written: Out<usize>,
    convert: impl FnOnce(&[u8], &mut Output) -> huff::Result<Totals>,
) -> Status {
    guard(|| {
        let written = cleared(written, "written")?;
        // SAFETY: the caller's promise.
        let (source, mut output) = unsafe { (input(source, size)?, Output::new(destination, capacity)?) };
        convert(source, &mut output).map_err(|error| match error {
            Error::Write(_) => Failure {
                status: Status::BufferTooSmall,
                message: format!("the output does not fit in a buffer of {capacity} bytes"),
            },
            error => error.into(),
        })?;
        *written = output.len();
        Ok(())
    })
}
