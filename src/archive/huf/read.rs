//! Reads an archive from front to back, and holds each index against the stream before it.

use std::hash::{BuildHasher, DefaultHasher, Hasher, RandomState};
use std::io::{self, Write};
use std::ops::Range;

use super::catalog::{Catalog, Choice};
use super::index::IndexParser;
use crate::archive::error::{Result, invalid};
use crate::archive::tar::{Each, Listed, Parser, Unpacker};
use crate::archive::tree::{Destination, Only};
use crate::archive::{Report, Watch};
use crate::frame::{FrameKind, Restored, Totals, restore_ranges};
use crate::options::DecodeOptions;
use crate::source::Skip;

/// Checks all of an archive.
pub fn test(
    source: impl Skip + Send,
    options: &DecodeOptions,
    threads: usize,
    watch: Watch,
) -> Result<Totals> {
    read(source, options, threads, watch, io::sink(), |_| Ok(()))
}

/// Unpacks from a source that is read once.
pub fn unpack(
    source: impl Skip + Send,
    options: &DecodeOptions,
    to: &Destination,
    watch: Watch,
) -> Result<Report> {
    let mut unpacker = Unpacker::to(to)?;
    let totals = read(source, options, to.threads, watch, &mut unpacker, |_| Ok(()))?;
    watch(totals.original)?;
    Ok(Report { totals, warnings: unpacker.finish()? })
}

/// Unpacks the entries that `to` asks for, and decodes only the blocks that they lie in.
pub fn unpack_part(
    source: impl Skip + Send,
    catalog: &Catalog,
    options: &DecodeOptions,
    to: &Destination,
    watch: Watch,
) -> Result<Report> {
    let (mut unpacker, mut only) = (Unpacker::to(to)?, Only::new(to.only)?);
    // An index does not know all that is to be preserved of the directories on the way.
    let choice = catalog.choose(&mut only, to.preserve)?;
    let ranges = choice.ranges();
    let Choice { chosen, passed } = choice;
    unpacker.choose(chosen, &passed, only)?;
    let mut done = 0;
    let totals = restore_ranges(source, &ranges, options, to.threads, |restored| {
        let Restored::Content(bytes) = restored else { return Ok(()) };
        done += bytes.len() as u64;
        watch(done).and_then(|()| unpacker.write_all(bytes))
    })?;
    watch(done)?;
    Ok(Report { totals, warnings: unpacker.finish()? })
}

/// Writes the tar streams of an archive to `sink`, and gives their entries to `each`.
pub(super) fn read(
    source: impl Skip + Send,
    options: &DecodeOptions,
    threads: usize,
    watch: Watch,
    mut sink: impl Write + Send,
    mut each: impl FnMut(Listed) -> io::Result<()> + Send,
) -> Result<Totals> {
    let mut audit = Audit::new();
    let totals = restore_ranges(source, &[ALL], options, threads, |restored| {
        watch(audit.position)?;
        match restored {
            Restored::Content(bytes) => {
                audit.take_stream(bytes, &mut each).and_then(|()| sink.write_all(bytes))
            }
            Restored::Index(bytes) => audit.take_index(bytes),
            Restored::End(FrameKind::Index) => audit.end_index(),
            Restored::End(_) => {
                audit.end_frame();
                Ok(())
            }
        }
    })?;
    audit.finish()?;
    Ok(totals)
}

const ALL: Range<u64> = 0..u64::MAX;

/// Compares a stream's entries with its index's. That comes later, so each side is summed up in a hash,
/// whose key an archive cannot know.
struct Audit {
    key: RandomState,
    position: u64,
    /// Where the present stream starts.
    origin: u64,
    parser: Parser,
    found: DefaultHasher,
    /// Of the stream that has just ended with its frame.
    index: Option<IndexAudit>,
}

struct IndexAudit {
    parser: IndexParser,
    listed: DefaultHasher,
    found: u64,
}

impl Audit {
    fn new() -> Self {
        let key = RandomState::new();
        Self { found: key.build_hasher(), key, position: 0, origin: 0, parser: Parser::new(), index: None }
    }

    fn take_stream(
        &mut self,
        bytes: &[u8],
        each: &mut impl FnMut(Listed) -> io::Result<()>,
    ) -> io::Result<()> {
        self.position += bytes.len() as u64;
        let note = |listed: Listed| {
            listed.add_to(&mut self.found);
            each(listed)
        };
        self.parser.push(bytes, &mut Each(note))
    }

    /// A stream may go on in the next frame, but then neither has an index.
    fn end_frame(&mut self) {
        self.index = None;
        if self.position > self.origin && self.parser.finish().is_ok() {
            let found = std::mem::replace(&mut self.found, self.key.build_hasher()).finish();
            let parser = IndexParser::new(self.origin..self.position);
            self.index = Some(IndexAudit { parser, listed: self.key.build_hasher(), found });
            (self.origin, self.parser) = (self.position, Parser::after_end(self.position));
        }
    }

    fn take_index(&mut self, bytes: &[u8]) -> io::Result<()> {
        let IndexAudit { parser, listed, .. } = self.index.as_mut().ok_or_else(disagreement)?;
        parser.push(bytes, |entry| {
            entry.add_to(listed);
            Ok(())
        })
    }

    fn end_index(&mut self) -> io::Result<()> {
        let IndexAudit { parser, listed, found } = self.index.take().ok_or_else(disagreement)?;
        parser.finish()?;
        if listed.finish() == found { Ok(()) } else { Err(disagreement()) }
    }

    fn finish(&self) -> io::Result<()> {
        self.parser.finish()
    }
}

fn disagreement() -> io::Error {
    invalid("the archive is damaged: its index does not agree with its entries")
}
