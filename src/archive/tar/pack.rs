//! Reads out the entries of a walk as a tar stream.

use std::io::{self, Cursor, Read};

use super::header;
use super::stamp;
use crate::archive::error::Warning;
use crate::archive::walk::{Sources, Walker};
use crate::system::permissions::Access;

/// Reading from it gives the tar stream.
pub struct Packer<W> {
    walker: Walker<W>,
    /// Padding and headers that are due before anything else.
    due: Cursor<Vec<u8>>,
    /// How much of an archive comes before this stream. Stamps count from there.
    origin: u64,
    /// Where the contents of the last entry end.
    end: u64,
    /// How many of their bytes are still to be read.
    left: u64,
    /// The next entry that starts here or later is stamped.
    next_stamp: u64,
    is_over: bool,
}

impl<W: FnMut(Warning)> Packer<W> {
    /// Opens no file before it is read.
    pub fn of(sources: &Sources, warn: W) -> io::Result<Self> {
        let walker = Walker::new(sources, warn)?;
        Ok(Self { walker, due: Cursor::default(), origin: 0, end: 0, left: 0, next_stamp: 0, is_over: false })
    }

    /// Makes this the stream that follows `len` bytes of earlier ones.
    pub fn after(self, len: u64) -> Self {
        Self { origin: len, ..self }
    }

    /// Who may read the archive, once the stream has been read to its end.
    pub fn access(&self) -> Access {
        self.walker.access()
    }

    /// Makes the last entry's padding due, and with it the next one's headers or the end of the stream.
    fn step(&mut self) -> io::Result<()> {
        self.due.set_position(0);
        let (due, padding) = (self.due.get_mut(), header::padding(self.end));
        due.clear();
        let entry = self.walker.next_entry()?;
        let start = self.end + padding as u64;
        self.is_over = entry.is_none();
        due.resize(padding + if self.is_over { header::ending(start) } else { 0 }, 0);
        if let Some(entry) = entry {
            header::write(&entry, due);
            let place = self.origin + start;
            // The padding of the stream hides where the last entry ends, so that one is stamped too.
            if place >= self.next_stamp || self.walker.is_exhausted() {
                stamp::put(&mut due[padding..], place);
                self.next_stamp = (place + 1).next_multiple_of(stamp::INTERVAL);
            }
            self.left = entry.kind.size();
            self.end += due.len() as u64 + self.left;
        }
        Ok(())
    }
}

impl<W: FnMut(Warning)> Read for Packer<W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        loop {
            filled += self.due.read(&mut buffer[filled..])?;
            if filled == buffer.len() || self.is_over {
                return Ok(filled);
            }
            if self.left == 0 {
                self.step()?;
            } else {
                let len = self.walker.read(&mut buffer[filled..])?;
                filled += len;
                self.left -= len as u64;
            }
        }
    }
}
