//! Takes a tar stream in pieces of any size and tells a [`Visitor`] what is in it.
//!
//! The stream is pushed rather than pulled so that blocks go from the decompressor's buffers
//! straight to their files, with no thread or copy between.

use std::io;
use std::mem::take;
use std::vec;

use tar::EntryType;

use super::extensions::Extensions;
use super::header::{self, BLOCK};
use super::listed::{Chosen, Listed};
use crate::archive::entry::Entry;
use crate::archive::error::invalid;

const FOLLOWED: &str = "the archive of a directory is followed by a plain file, which is no part of it";

/// For each entry, one `begin`, any number of `contents`, and one `end`.
pub trait Visitor<'a> {
    fn begin(&mut self, _entry: Entry) -> io::Result<()> {
        Ok(())
    }

    /// Takes the place of `begin`, for a visitor that wants to know where the entry lies.
    fn begin_listed(&mut self, listed: Listed) -> io::Result<()> {
        self.begin(listed.entry)
    }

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
    /// How many bytes have come, and where among them the last entry ends with its padding.
    offset: u64,
    entry_end: u64,
    /// The entries that are still due, if the stream consists of chosen ones.
    chosen: Option<vec::IntoIter<Chosen>>,
}

impl Parser {
    pub fn new() -> Self {
        Self {
            part: Part::Header,
            left: BLOCK as u64,
            gathered: Vec::new(),
            extensions: Extensions::default(),
            ended: false,
            offset: 0,
            entry_end: 0,
            chosen: None,
        }
    }

    /// For what may follow a stream that has ended at `offset`.
    pub fn after_end(offset: u64) -> Self {
        Self { ended: true, offset, entry_end: offset, ..Self::new() }
    }

    /// For the ranges of the `chosen` entries, one after another. Each must be as it is listed.
    pub fn of_chosen(chosen: Vec<Chosen>) -> Self {
        Self { chosen: Some(chosen.into_iter()), ..Self::new() }
    }

    /// The start of `bytes` that belongs to one part of the stream, and whether a header is due there.
    pub fn next_piece<'a>(&self, bytes: &'a [u8]) -> (&'a [u8], bool) {
        (&bytes[..self.left.min(bytes.len() as u64) as usize], matches!(self.part, Part::Header))
    }

    pub fn push<'a>(&mut self, mut bytes: &'a [u8], visitor: &mut impl Visitor<'a>) -> io::Result<()> {
        while !bytes.is_empty() {
            let (piece, _) = self.next_piece(bytes);
            bytes = &bytes[piece.len()..];
            self.offset += piece.len() as u64;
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
    #[cfg(feature = "cli")]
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
        if let Some(chosen) = &self.chosen {
            chosen.as_slice().first().map_or(Ok(()), |missing| Err(missing.listed.contradicted()))
        } else if self.ended && self.gathered.is_empty() && self.extensions == Extensions::default() {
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
    #[cfg(feature = "query")]
    pub fn pass_contents(&mut self, len: u64) -> bool {
        let is_inside = matches!(self.part, Part::Contents { .. }) && len < self.left;
        if is_inside {
            self.left -= len;
            self.offset += len;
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
        let due = self.chosen.as_ref().and_then(|chosen| chosen.as_slice().first());
        let header = header::checked(&self.gathered)
            .map_err(|error| due.map_or(error, |due| due.listed.contradicted()))?;
        if let Some(size) = Extensions::size_of(header)? {
            let extension = Part::Extension { kind: header.entry_type(), size: size as usize };
            return Ok((extension, size.next_multiple_of(BLOCK as u64)));
        }
        let entry = take(&mut self.extensions).entry(header)?;
        let (size, padding) = (entry.kind.size(), header::padding(entry.kind.size()));
        let end = self.offset.saturating_add(size).saturating_add(padding as u64);
        let mut found = Listed { entry, range: self.entry_end..end };
        self.entry_end = end;
        if let Some(Chosen { listed, path, kind }) = self.chosen.as_mut().and_then(Iterator::next) {
            listed.confirm(&found)?;
            (found.entry.path, found.entry.kind) = (path, kind);
        }
        visitor.begin_listed(found)?;
        Ok((Part::Contents { padding }, size))
    }
}
