//! Adding frames to an archive in place, so that a crash at any moment leaves it as it was.
//!
//! The new frames start with [`UNFINISHED`], which readers take for the end of the file. Once all of them
//! are on the disk, one byte turns that into the magic number.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use super::layout::{FrameKind, MAGIC, UNFINISHED};
use super::map::Map;
use crate::error::{Error, Result};
use crate::system::disk::write_through;

/// Takes whole frames, best in large pieces, since each write waits for the disk.
/// Unless it is committed, it removes them again.
pub struct Appender<'a> {
    file: &'a File,
    /// Where the old frames end.
    start: u64,
    /// How many bytes have been taken.
    written: u64,
    committed: bool,
}

impl<'a> Appender<'a> {
    /// Drops what follows the last frame of `file`, which is open to read and write, and which nobody else writes.
    pub fn open(mut file: &'a File) -> Result<Self> {
        let (start, kind) = Map::new(file)?.end;
        if kind == FrameKind::File {
            return Err(Error::InvalidOption("only the archive of a directory can be appended to".into()));
        }
        file.set_len(start).and_then(|()| file.seek(SeekFrom::Start(start))).map_err(Error::Write)?;
        let appender = Self { file, start, written: 0, committed: false };
        // After a power failure, later bytes must not be there without these.
        write_through(file, &UNFINISHED).map_err(Error::Write)?;
        Ok(appender)
    }

    /// Makes the new frames a part of the file.
    pub fn commit(mut self) -> Result<()> {
        if self.written > 0 {
            self.publish().map_err(Error::Write)?;
            self.committed = true;
        }
        Ok(())
    }

    fn publish(&mut self) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(self.start))?;
        write_through(self.file, &MAGIC[..1])
    }
}

impl Write for Appender<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = match (UNFINISHED.len() as u64).saturating_sub(self.written) {
            0 => write_through(self.file, bytes).map(|()| bytes.len())?,
            // The stand-in for the magic number is there already.
            left => bytes.len().min(left as usize),
        };
        self.written += len as u64;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for Appender<'_> {
    fn drop(&mut self) {
        if !self.committed {
            // If this fails too, readers pass over what is left, and the next appender drops it.
            let _ = self.file.set_len(self.start);
        }
    }
}
