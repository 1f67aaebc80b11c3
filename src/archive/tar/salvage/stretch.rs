//! A stretch of a tar stream that waits in a file until its entries can be placed.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use crate::archive::tar::header::{self, BLOCK};
use crate::archive::tar::stamp;
use crate::system::disk::Holes;

/// Where a header has its magic number, and how that starts.
const MAGIC: (usize, &[u8]) = (257, b"ustar");
const PIECE: u64 = 1 << 20;

/// The places in `bytes`, which lie at `offset` of a stream, that may hold a header.
pub fn headers(offset: u64, bytes: &[u8]) -> impl Iterator<Item = usize> {
    let places = (header::padding(offset)..bytes.len().saturating_sub(BLOCK - 1)).step_by(BLOCK);
    places.filter(|at| bytes[at + MAGIC.0..].starts_with(MAGIC.1))
}

/// Positions count from its start, lost bytes too.
pub struct Stretch {
    /// Only the sound bytes.
    file: File,
    holes: Holes,
    /// Each run of sound bytes, with where it is in the file.
    runs: Vec<(Range<u64>, u64)>,
    /// Where it starts in the stream.
    origin: u64,
    pub len: u64,
    /// The positions that may hold a header.
    pub headers: Vec<u64>,
}

impl Stretch {
    pub fn new(directory: &Path, origin: u64) -> io::Result<Self> {
        let file = tempfile::tempfile_in(directory)?;
        Ok(Self { file, holes: Holes::default(), runs: Vec::new(), origin, len: 0, headers: Vec::new() })
    }

    pub fn add(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes.is_empty() {
            return Ok(());
        }
        let start = self.len;
        self.add_loss(bytes.len() as u64);
        let headers = headers(self.origin.saturating_add(start), bytes);
        self.headers.extend(headers.map(|at| start.saturating_add(at as u64)));
        match self.runs.last_mut() {
            Some((run, _)) if run.end == start => run.end = self.len,
            last => {
                let kept = last.map_or(0, |(run, kept)| *kept + run.end - run.start);
                self.runs.push((start..self.len, kept));
            }
        }
        self.holes.write_all(&self.file, bytes).and_then(|()| self.holes.finish(&self.file))
    }

    pub fn add_loss(&mut self, len: u64) {
        self.len = self.len.saturating_add(len);
    }

    /// Whether the stamp that an entry at `position` would have had, or one before it, may have been lost.
    pub fn may_lack_stamp(&self, position: u64) -> bool {
        let into_interval = self.origin.saturating_add(position) % stamp::INTERVAL;
        self.run_from(position).is_some_and(|(run, _)| position.saturating_sub(run.start) < into_interval)
    }

    /// The first run that ends after `position`.
    fn run_from(&self, position: u64) -> Option<&(Range<u64>, u64)> {
        self.runs.get(self.runs.partition_point(|(run, _)| run.end <= position))
    }

    /// The next `len` bytes from `position`, or as many as come before a loss or the end.
    pub fn read(&self, position: u64, len: u64) -> io::Result<Vec<u8>> {
        let Some((run, kept)) = self.run_from(position).filter(|(run, _)| run.start <= position) else {
            return Ok(Vec::new());
        };
        let mut bytes = vec![0; len.min(run.end - position) as usize];
        (&self.file).seek(SeekFrom::Start(kept + position - run.start))?;
        (&self.file).read_exact(&mut bytes).map(|()| bytes)
    }

    /// Gives `each` the pieces of `range` in order: sound bytes, or the length of a loss.
    pub fn replay(
        &self,
        Range { mut start, end }: Range<u64>,
        mut each: impl FnMut(Result<&[u8], u64>) -> io::Result<()>,
    ) -> io::Result<()> {
        while start < end {
            let bytes = self.read(start, PIECE.min(end - start))?;
            let len = match bytes.len() {
                0 => self.run_from(start).map_or(end, |(run, _)| run.start.min(end)) - start,
                len => len as u64,
            };
            each(if bytes.is_empty() { Err(len) } else { Ok(&bytes) })?;
            start += len;
        }
        Ok(())
    }
}
