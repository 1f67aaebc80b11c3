//! Cuts entries into jobs of about one size: many small files share a job, and a large one has many.

use std::io::{self, ErrorKind, Read};
use std::ops::Range;

use crc32fast::Hasher;

use crate::archive::entry::{Entry, Kind};
use crate::buffer::Buffer;
use crate::formats::gzip::deflate::{Deflater, HISTORY, PIECE, Piece};
use crate::formats::zip::{DIRECTORY, FILE, Head, LINK, TYPE};
use crate::kernel::Kernel;
use crate::system::disk;

/// Up to this size a file is held back until it is known whether deflating pays.
pub const HELD: u64 = 32 << 20;
/// A job is full at this many bytes, with each entry counting for some.
const FULL: usize = 256 << 10;
const PER_ENTRY: usize = 1 << 10;

/// Entries in turn. Reading gives the contents of the last.
pub trait Supply: Read + Send {
    fn next_entry(&mut self) -> io::Result<Option<Entry>>;
}

#[derive(Default)]
pub struct Job {
    /// The bytes of its parts, after the history of the first.
    pub input: Buffer,
    pub output: Buffer,
    pub parts: Vec<Part>,
}

/// An entry, or a piece of one.
pub struct Part {
    pub head: Head,
    pub is_first: bool,
    pub is_last: bool,
    pub input: Range<usize>,
    /// `None` for what is always stored.
    pub output: Option<Range<usize>>,
    pub crc: Hasher,
}

impl Job {
    pub fn deflate(&mut self, deflater: &mut Deflater, level: u32, kernel: Kernel) {
        self.output.clear_for(self.input.len() / 2 * 3);
        for part in &mut self.parts {
            let (before, bytes) = (&self.input[..part.input.start], &self.input[part.input.clone()]);
            part.crc.update(bytes);
            if part.head.mode & TYPE == FILE && !(part.is_first && bytes.is_empty()) {
                let (history, start) = (if part.is_first { &[] } else { before }, self.output.len());
                deflater.deflate(
                    Piece { history, bytes, last: part.is_last },
                    level,
                    kernel,
                    &mut self.output,
                );
                part.output = Some(start..self.output.len());
            }
        }
    }
}

pub struct Cutter<S> {
    pub supply: S,
    /// The file whose next piece is due, and the bytes before that piece.
    open: Option<Head>,
    history: Vec<u8>,
    /// The size of that file if it is over [`HELD`], until the caller takes it.
    huge: Option<u64>,
    /// Whether the pieces of a huge file are being given, and nothing else.
    is_in_huge: bool,
    /// The root has an entry only if nothing else has, since `unzip` takes an empty archive for an error.
    pub root: Option<Head>,
    /// How many bytes of files have been read.
    pub position: u64,
}

impl<S: Supply> Cutter<S> {
    pub fn new(supply: S) -> Self {
        Self {
            supply,
            open: None,
            history: Vec::new(),
            huge: None,
            is_in_huge: false,
            root: None,
            position: 0,
        }
    }

    /// Fills `job` in the manner of the pool's `read`. The jobs stop before a huge file and after it.
    pub fn fill(&mut self, job: &mut Job) -> io::Result<Option<usize>> {
        job.parts.clear();
        job.input.clear_for(HISTORY + FULL + PIECE);
        job.input.extend_from_slice(&self.history);
        let weight = |job: &Job| job.input.len() + job.parts.len() * PER_ENTRY;
        while weight(job) < FULL && self.huge.is_none() {
            if let Some(head) = self.open.take() {
                self.add_piece(head, job)?;
            } else if !self.is_in_huge
                && let Some(entry) = self.supply.next_entry()?
            {
                self.add_entry(&entry, job);
            } else {
                break;
            }
        }
        Ok((!job.parts.is_empty()).then(|| weight(job)))
    }

    /// After the jobs have stopped, goes on to the huge file that is next and returns it, if there is one.
    pub fn enter_huge(&mut self) -> Option<(Head, u64)> {
        self.is_in_huge = self.huge.is_some();
        self.open.clone().zip(self.huge.take())
    }

    pub fn leave_huge(&mut self) {
        self.is_in_huge = false;
    }

    fn add_entry(&mut self, entry: &Entry, job: &mut Job) {
        let modified = entry.attributes.modified.unix_seconds().clamp(0, u32::MAX.into()) as u32;
        let mut head = Head { name: disk::path_to_bytes(&entry.path), mode: entry.attributes.mode, modified };
        let start = job.input.len();
        match &entry.kind {
            &Kind::File { size } => {
                head.mode |= FILE;
                (self.open, self.huge) = (Some(head), Some(size).filter(|&size| size > HELD));
                return;
            }
            Kind::Link { target } => {
                head.mode |= LINK;
                job.input.extend_from_slice(&disk::path_to_bytes(target));
            }
            // The walk gives a `.zip` nothing else but directories.
            _ => {
                head.mode |= DIRECTORY;
                head.name.push(b'/');
                if head.name == b"./" {
                    self.root = Some(head);
                    return;
                }
            }
        }
        let input = start..job.input.len();
        job.parts.push(Part { head, is_first: true, is_last: true, input, output: None, crc: Hasher::new() });
    }

    /// A whole piece fills its job, so one that needs history is always the first of the next.
    fn add_piece(&mut self, head: Head, job: &mut Job) -> io::Result<()> {
        let (start, end) = (job.input.len(), job.input.len() + PIECE);
        while let wanted @ 1.. = end - job.input.len() {
            match self.supply.read(job.input.spare(wanted)) {
                Ok(0) => break,
                Ok(len) => job.input.advance(len),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        let input = start..job.input.len();
        let (is_first, is_last) = (self.history.is_empty(), input.end < end);
        self.position += input.len() as u64;
        self.history.clear();
        if !is_last {
            self.history.extend_from_slice(&job.input[end - HISTORY..]);
            self.open = Some(head.clone());
        }
        job.parts.push(Part { head, is_first, is_last, input, output: None, crc: Hasher::new() });
        Ok(())
    }
}
