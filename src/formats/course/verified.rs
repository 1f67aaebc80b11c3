//! Compressing with a check. A layout has no blocks, so the whole output is held back, decoded and
//! compared with the input before any of it is written.

use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};

use tempfile::SpooledTempFile;

use super::payload::read_chunks;
use super::{CodeTable, Error, Layout, Result, integers};
use crate::error::damage;

/// An output beyond this size is held in a file without a name.
const HELD_IN_MEMORY: usize = 16 << 20;

/// Like [`super::compress`].
pub fn compress(layout: Layout, mut input: impl Read + Seek, out: impl Write) -> Result<()> {
    let mut held = SpooledTempFile::new(HELD_IN_MEMORY);
    let start = input.stream_position().map_err(Error::Read)?;
    super::compress(layout, &mut input, &mut held)?;
    input.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
    check_bytes(layout, &mut held, input)?;
    release(held, out)
}

/// Like [`integers::compress`]. The table is checked as it will be read, from its text.
pub fn compress_integers(mut input: impl Read + Seek, out: impl Write) -> Result<CodeTable> {
    let mut held = SpooledTempFile::new(HELD_IN_MEMORY);
    let start = input.stream_position().map_err(Error::Read)?;
    let table = integers::compress(&mut input, &mut held)?;
    input.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
    check_integers(&table, &mut held, input)?;
    release(held, out).map(|()| table)
}

fn check_bytes(layout: Layout, mut coded: impl Read + Seek, mut input: impl Read) -> Result<()> {
    let mut expected = Digest::default();
    io::copy(&mut input, &mut expected).map_err(Error::Read)?;
    coded.rewind().map_err(Error::Write)?;
    compare(expected, |restored| super::decompress(layout, coded, restored))
}

fn check_integers(table: &CodeTable, mut coded: impl Read + Seek, input: impl Read) -> Result<()> {
    let mut expected = Digest::default();
    let mut lines = BufWriter::new(&mut expected);
    integers::read_values(input, |batch| {
        batch.iter().try_for_each(|value| writeln!(lines, "{value}")).map_err(Error::Write)
    })?;
    drop(lines);
    let mut text = Vec::new();
    table.write(&mut text)?;
    coded.rewind().map_err(Error::Write)?;
    compare(expected, |restored| integers::decompress(&CodeTable::read(&text[..])?, coded, restored))
}

fn compare(expected: Digest, decode: impl FnOnce(&mut Digest) -> Result<()>) -> Result<()> {
    let mut restored = Digest::default();
    match decode(&mut restored) {
        Ok(()) if restored.value() == expected.value() => Ok(()),
        Ok(()) | Err(Error::Invalid(_)) => {
            Err(damage!("verification failed: the output does not restore to the input").into())
        }
        Err(error) => Err(error),
    }
}

fn release(mut held: SpooledTempFile, mut out: impl Write) -> Result<()> {
    held.rewind().map_err(Error::Write)?;
    read_chunks(held, |chunk| out.write_all(chunk).map_err(Error::Write))?;
    out.flush().map_err(Error::Write)
}

/// The length and the checksum of what is written to it.
#[derive(Default)]
struct Digest {
    len: u64,
    checksum: crc32fast::Hasher,
}

impl Digest {
    fn value(&self) -> (u64, u32) {
        (self.len, self.checksum.clone().finalize())
    }
}

impl Write for Digest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.len += bytes.len() as u64;
        self.checksum.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    /// `check` must pass `coded`, and fail it after a fault in its last byte but one.
    fn catches_a_fault(mut coded: Vec<u8>, check: impl Fn(Cursor<&[u8]>) -> Result<()>) {
        check(Cursor::new(&coded)).unwrap();
        let place = coded.len() - 2;
        coded[place] ^= 0x10;
        assert!(check(Cursor::new(&coded)).unwrap_err().to_string().starts_with("verification failed"));
    }

    #[test]
    fn a_fault_in_the_codewords_is_caught() {
        let text = b"go go gophers";
        for layout in [Layout::Postorder, Layout::PostorderText, Layout::Hbt] {
            let mut coded = Vec::new();
            compress(layout, Cursor::new(text), &mut coded).unwrap();
            catches_a_fault(coded, |coded| check_bytes(layout, coded, &text[..]));
        }
        let (list, mut coded) = ("007\r\n8\n9\n10\n".repeat(9), Vec::new());
        let table = compress_integers(Cursor::new(&list), &mut coded).unwrap();
        catches_a_fault(coded, |coded| check_integers(&table, coded, list.as_bytes()));
    }
}
