//! Takes a tar stream in pieces of any size and tells a [`Visitor`] what is in it.
//!
//! The stream is pushed rather than pulled so that blocks go from the decompressor's buffers
//! straight to their files, with no thread or copy between.

use std::io;
use std::mem::take;

use tar::EntryType;

use super::header::{self, BLOCK, Extensions};
use crate::archive::entry::Entry;
use crate::archive::error::invalid;

/// Enough for the longest path that an entry may have.
pub const MAX_EXTENSION: u64 = 64 << 10;

const FOLLOWED: &str = "the archive of a directory is followed by a plain file, which is no part of it";

/// For each entry, one `begin`, any number of `contents`, and one `end`.
pub trait Visitor<'a> {
    fn begin(&mut self, entry: Entry) -> io::Result<()>;

    fn contents(&mut self, _bytes: &'a [u8]) -> io::Result<()> {
        Ok(())
    }

    fn end(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What the next bytes of the stream are.
#[derive(Clone, Copy)]
enum Part {
    Header,
    Extension { kind: EntryType, size: usize },
    Contents { padding: usize },
    Padding,
}

pub struct Parser {
    part: Part,
    /// How many bytes of the part are still to come.
    left: u64,
    /// As much of a header or an extension as has come.
    gathered: Vec<u8>,
    extensions: Extensions,
    /// Whether the last block was zeros. They end a stream, and another may follow.
    ended: bool,
}

impl Parser {
    pub fn new() -> Self {
        let extensions = Extensions::default();
        Self { part: Part::Header, left: BLOCK as u64, gathered: Vec::new(), extensions, ended: false }
    }

    pub fn push<'a>(&mut self, mut bytes: &'a [u8], visitor: &mut impl Visitor<'a>) -> io::Result<()> {
        while !bytes.is_empty() {
            let piece;
            (piece, bytes) = bytes.split_at(self.left.min(bytes.len() as u64) as usize);
            match self.part {
                Part::Header | Part::Extension { .. } => self.gathered.extend_from_slice(piece),
                Part::Contents { .. } => visitor.contents(piece)?,
                Part::Padding => {}
            }
            self.left -= piece.len() as u64;
            while self.left == 0 {
                (self.part, self.left) = self.complete_part(visitor)?;
                self.gathered.clear();
            }
        }
        Ok(())
    }

    /// Passes over `len` bytes that are missing, unless a header is among them. The visitor hears no
    /// more of the entry that they belong to.
    pub fn skip(&mut self, len: u64) -> bool {
        let to_header = match self.part {
            Part::Contents { padding } => self.left.saturating_add(padding as u64),
            Part::Padding => self.left,
            _ => return false,
        };
        match to_header.checked_sub(len) {
            None => return false,
            Some(0) => (self.part, self.left) = (Part::Header, BLOCK as u64),
            Some(left) => (self.part, self.left) = (Part::Padding, left),
        }
        true
    }

    /// Fails unless the stream so far is a whole one.
    pub fn finish(&self) -> io::Result<()> {
        if self.ended && self.gathered.is_empty() && self.extensions == Extensions::default() {
            Ok(())
        } else if self.ended && !self.gathered.is_empty() {
            Err(invalid(FOLLOWED))
        } else {
            Err(invalid("the directory's tar stream is truncated"))
        }
    }

    /// Whether the block that has just come follows the end of a stream, and does not start another.
    fn is_followed_by_other(&self) -> bool {
        self.ended && self.gathered != [0; BLOCK] && header::checked(&self.gathered).is_err()
    }

    /// Passes over the next `len` bytes if they are all contents of one file and not its last, and
    /// tells whether it did. The visitor does not hear of them.
    pub fn pass_contents(&mut self, len: u64) -> bool {
        let is_inside = matches!(self.part, Part::Contents { .. }) && len < self.left;
        if is_inside {
            self.left -= len;
        }
        is_inside
    }

    /// Acts on the part that has just ended, and returns the next with its size.
    fn complete_part<'a>(&mut self, visitor: &mut impl Visitor<'a>) -> io::Result<(Part, u64)> {
        match self.part {
            Part::Header if self.is_followed_by_other() => return Err(invalid(FOLLOWED)),
            Part::Header => {
                self.ended = self.gathered == [0; BLOCK];
                if !self.ended {
                    return self.complete_header(visitor);
                }
            }
            Part::Extension { kind, size } => self.extensions.add(kind, &self.gathered[..size])?,
            Part::Contents { padding } => return visitor.end().map(|()| (Part::Padding, padding as u64)),
            Part::Padding => {}
        }
        Ok((Part::Header, BLOCK as u64))
    }

    fn complete_header<'a>(&mut self, visitor: &mut impl Visitor<'a>) -> io::Result<(Part, u64)> {
        let header = header::checked(&self.gathered)?;
        let kind = header.entry_type();
        if Extensions::knows(kind) {
            let size = header.entry_size().ok().filter(|&size| size <= MAX_EXTENSION).ok_or_else(|| {
                invalid(format!("a long name or a PAX record is over the limit of {MAX_EXTENSION} bytes"))
            })?;
            return Ok((Part::Extension { kind, size: size as usize }, size.next_multiple_of(BLOCK as u64)));
        }
        let entry = take(&mut self.extensions).entry(header)?;
        let size = entry.kind.size();
        visitor.begin(entry)?;
        Ok((Part::Contents { padding: header::padding(size) }, size))
    }
}
