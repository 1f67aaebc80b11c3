//! Cuts entries into jobs of about one size: many small files share a job, and a large one has many.

use std::io::{self, ErrorKind, Read};
use std::ops::Range;

use crc32fast::Hasher;

use crate::archive::entry::{Entry, Kind};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::formats::gzip::deflate::{Coder, HISTORY, PIECE, Piece, Settings};
use crate::formats::zip::{DIRECTORY, FILE, Head, LINK, TYPE};
use crate::system::disk;

/// A job is full at this many bytes, with each entry counting for some.
const FULL: usize = 256 << 10;
const PER_ENTRY: usize = 1 << 10;

/// Entries in turn. Reading gives the contents of the last. A file whose size is not known has 0.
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
    /// The size that the entry was said to have.
    pub expected: u64,
    /// Where the piece starts in the entry.
    pub offset: u64,
    pub is_last: bool,
    pub input: Range<usize>,
    /// `None` for what is always stored.
    pub output: Option<Range<usize>>,
    pub crc: Hasher,
}

impl Part {
    /// The first piece of an entry, with no bytes yet.
    fn new(head: Head, expected: u64) -> Self {
        Self { head, expected, offset: 0, is_last: true, input: 0..0, output: None, crc: Hasher::new() }
    }

    pub fn is_whole(&self) -> bool {
        self.offset == 0 && self.is_last
    }
}

impl Job {
    pub fn deflate(&mut self, coder: &mut Coder, settings: Settings) -> Result<()> {
        self.output.clear_for(self.input.len() / 2 * 3);
        for part in &mut self.parts {
            let (before, bytes) = (&self.input[..part.input.start], &self.input[part.input.clone()]);
            part.crc.update(bytes);
            let is_stored = part.is_whole() && (bytes.is_empty() || part.head.is_bare);
            if part.head.mode & TYPE == FILE && !is_stored {
                let (history, start) = (if part.offset == 0 { &[] } else { before }, self.output.len());
                coder.code(
                    Piece { history, bytes, last: part.is_last },
                    part.offset,
                    settings,
                    &mut self.output,
                )?;
                part.output = Some(start..self.output.len());
            }
        }
        Ok(())
    }
}

pub struct Cutter<S> {
    pub supply: S,
    /// The next piece of the file that is being read, and the bytes before that piece.
    due: Option<Part>,
    history: Vec<u8>,
    has_begun: bool,
    /// The root has an entry only if nothing else has, since `unzip` takes an empty archive for an error.
    pub root: Option<Head>,
    /// How many bytes of files have been read.
    pub position: u64,
}

impl<S: Supply> Cutter<S> {
    pub fn new(supply: S) -> Self {
        Self { supply, due: None, history: Vec::new(), has_begun: false, root: None, position: 0 }
    }

    /// Fills `job` in the manner of the pool's `read`.
    pub fn fill(&mut self, job: &mut Job) -> io::Result<Option<usize>> {
        job.parts.clear();
        job.input.clear_for(HISTORY + FULL + PIECE);
        job.input.extend_from_slice(&self.history);
        let weight = |job: &Job| job.input.len() + job.parts.len() * PER_ENTRY;
        while weight(job) < FULL {
            if let Some(part) = self.due.take() {
                self.add_piece(part, job)?;
            } else if let Some(entry) = self.supply.next_entry()? {
                self.add_entry(&entry, job);
            } else {
                break;
            }
        }
        Ok((!job.parts.is_empty()).then(|| weight(job)))
    }

    fn add_entry(&mut self, entry: &Entry, job: &mut Job) {
        let (name, modified) = (disk::path_to_bytes(&entry.path), entry.attributes.modified.unix_seconds());
        let mut head = Head { name, mode: entry.attributes.mode, modified, is_bare: false };
        match &entry.kind {
            &Kind::File { size } => {
                head.mode |= FILE;
                // EPUB and OpenDocument are recognised by the contents of this file, at offset 38.
                head.is_bare = !self.has_begun && head.name == b"mimetype";
                self.due = Some(Part::new(head, size));
            }
            Kind::Link { target } => {
                head.mode |= LINK;
                let start = job.input.len();
                job.input.extend_from_slice(&disk::path_to_bytes(target));
                job.parts.push(Part { input: start..job.input.len(), ..Part::new(head, 0) });
            }
            // The walk gives a `.zip` nothing else but directories.
            _ => {
                head.mode |= DIRECTORY;
                head.name.push(b'/');
                if head.name == b"./" {
                    self.root = Some(head);
                    return;
                }
                job.parts.push(Part::new(head, 0));
            }
        }
        self.has_begun = true;
    }

    /// A whole piece fills its job, so one that needs history is always the first of the next.
    fn add_piece(&mut self, mut part: Part, job: &mut Job) -> io::Result<()> {
        let (start, end) = (job.input.len(), job.input.len() + PIECE);
        while let wanted @ 1.. = end - job.input.len() {
            match self.supply.read(job.input.spare(wanted)) {
                Ok(0) => break,
                Ok(len) => job.input.advance(len),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        part.input = start..job.input.len();
        part.is_last = part.input.end < end;
        self.position += part.input.len() as u64;
        self.history.clear();
        if !part.is_last {
            self.history.extend_from_slice(&job.input[end - HISTORY..]);
            let offset = part.offset + PIECE as u64;
            self.due = Some(Part { offset, ..Part::new(part.head.clone(), part.expected) });
        }
        job.parts.push(part);
        Ok(())
    }
}
