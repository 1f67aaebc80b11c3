//! `huff_reader`, and the same for a file in memory.

use std::ffi::c_void;
use std::io::{BufRead, Cursor, Read, Seek, SeekFrom};

use crate::callbacks::{ReadAtFn, SeekableSource};
use crate::options::Settings;
use crate::pointers::{Out, Output, cleared, input, required};
use crate::status::{Failure, Result, Status, guard};

type Reader = huff::Reader<SeekableSource>;

/// Fills `output` from `offset` on, as far as there are bytes, and returns how many there were.
fn read_range(reader: &mut huff::Reader<impl Read + Seek>, offset: u64, mut output: Output) -> Result<usize> {
    reader.seek(SeekFrom::Start(offset)).map_err(Failure::of_read)?;
    while !output.is_full()
        && let bytes @ [_, ..] = reader.fill_buf().map_err(Failure::of_read)?
    {
        let len = output.append(bytes);
        reader.consume(len);
    }
    Ok(output.len())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn huff_decompressed_size(
    source: *const u8,
    size: usize,
    original: Out<u64>,
) -> Status {
    guard(|| {
        let original = cleared(original, "original")?;
        // SAFETY: the caller's promise.
        let source = unsafe { input(source, size) }?;
        *original = huff::Reader::new(Cursor::new(source))?.len();
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn huff_decompress_range(
    source: *const u8,
    size: usize,
    offset: u64,
    destination: *mut c_void,
    capacity: usize,
    written: Out<usize>,
    options: Option<&Settings>,
) -> Status {
    guard(|| {
        let written = cleared(written, "written")?;
        // SAFETY: the caller's promise.
        let (source, output) = unsafe { (input(source, size)?, Output::new(destination, capacity)?) };
        let mut reader = huff::Reader::with_options(Cursor::new(source), &Settings::of(options).decode)?;
        *written = read_range(&mut reader, offset, output)?;
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn huff_reader_new(
    read_at: Option<ReadAtFn>,
    context: *mut c_void,
    size: u64,
    options: Option<&Settings>,
    reader: Out<Option<Box<Reader>>>,
) -> Status {
    guard(|| {
        let reader = cleared(reader, "reader")?;
        let source = SeekableSource { read_at: required(read_at, "read_at")?, context, size, position: 0 };
        *reader = Some(Box::new(Reader::with_options(source, &Settings::of(options).decode)?));
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn huff_reader_size(reader: Option<&Reader>) -> u64 {
    reader.map_or(0, Reader::len)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn huff_reader_read(
    reader: Option<&mut Reader>,
    offset: u64,
    destination: *mut c_void,
    capacity: usize,
    written: Out<usize>,
) -> Status {
    guard(|| {
        let written = cleared(written, "written")?;
        // SAFETY: the caller's promise.
        let output = unsafe { Output::new(destination, capacity) }?;
        *written = read_range(required(reader, "reader")?, offset, output)?;
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn huff_reader_free(reader: Option<Box<Reader>>) {
    drop(reader);
}
