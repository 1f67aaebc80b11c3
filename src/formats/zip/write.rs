//! Writes a `.zip` from front to back, so that it can go to a pipe.

use std::io::{self, BufRead, Write};
use std::ops::Range;

use super::member::Member;
use super::record::{
    DEFLATED, DOS_DIRECTORY, ELSEWHERE, HAS_DESCRIPTOR, IS_UTF8, PLAIN_VERSION, Record, STORED, UNIX,
};
use super::source::Source;
use super::{DIRECTORY, TYPE, end, time};
use crate::error::{Error, Result};

/// Small writes are gathered up to this size.
const BUFFER: usize = 256 << 10;
/// Deflating makes no data larger by as much as this share.
const MAX_GROWTH: u64 = 128;

/// What is said about an entry before its contents.
#[derive(Clone, Default)]
pub struct Head {
    /// With a slash at its end for a directory.
    pub name: Vec<u8>,
    /// With its type bits.
    pub mode: u32,
    /// In seconds since 1970.
    pub modified: i64,
    /// Whether it must be stored with no extra field, so that its contents are at a fixed offset.
    pub is_bare: bool,
}

#[derive(Clone, Copy)]
pub enum Method {
    Stored,
    Deflated,
}

impl Head {
    fn record(&self, method: Method, offset: u64) -> Record {
        let is_utf8 = !self.name.is_ascii() && str::from_utf8(&self.name).is_ok();
        Record {
            needed_version: PLAIN_VERSION,
            flags: if is_utf8 { IS_UTF8 } else { 0 },
            method: match method {
                Method::Stored => STORED,
                Method::Deflated => DEFLATED,
            },
            dos_time: time::to_dos(self.modified),
            name: self.name.clone(),
            extra: if self.is_bare { Vec::new() } else { time::to_fields(self.modified) },
            writer_version: PLAIN_VERSION as u8,
            system: UNIX,
            attributes: self.mode << 16 | if self.mode & TYPE == DIRECTORY { DOS_DIRECTORY } else { 0 },
            offset,
            ..Record::default()
        }
    }
}

pub struct Writer<W> {
    sink: W,
    waiting: Vec<u8>,
    /// How much has gone to the sink.
    written: u64,
    /// The central directory so far, and how many headers it has.
    directory: Vec<u8>,
    count: u64,
}

/// An entry whose contents are being written, from `start` on.
pub struct Open {
    record: Record,
    start: u64,
}

impl<W: Write> Writer<W> {
    pub fn new(sink: W) -> Self {
        Self { sink, waiting: Vec::new(), written: 0, directory: Vec::new(), count: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Adds an entry whose `coded` form is at hand, and stands for `size` bytes. Both are below 4 GiB.
    pub fn add(&mut self, head: &Head, method: Method, coded: &[u8], crc: u32, size: u64) -> Result<()> {
        let record =
            Record { crc, size, packed_size: coded.len() as u64, ..head.record(method, self.offset()) };
        record.put_local(&mut self.waiting).map_err(Error::Write)?;
        self.put(coded)?;
        self.enter(&record)
    }

    /// Starts an entry whose DEFLATE stream is then [`put`](Self::put), and which is `expected` to stand
    /// for so many bytes, if that is known.
    pub fn open(&mut self, head: &Head, expected: Option<u64>) -> Result<Open> {
        let mut record = head.record(Method::Deflated, self.offset());
        record.flags |= HAS_DESCRIPTOR;
        // A reader of a stream learns only from this header how wide the sizes behind the contents are.
        record.is_wide = expected.is_none_or(|size| size.saturating_add(size / MAX_GROWTH) >= ELSEWHERE);
        record.put_local(&mut self.waiting).map_err(Error::Write)?;
        Ok(Open { record, start: self.offset() })
    }

    /// Ends an entry, with the checksum and the size of what its stream stands for.
    pub fn close(&mut self, Open { record, start }: Open, crc: u32, size: u64) -> Result<()> {
        let record = Record { crc, size, packed_size: self.offset() - start, ..record };
        if !record.is_wide && size.max(record.packed_size) >= ELSEWHERE {
            return Err(Error::Read(io::Error::other("has grown past 4 GiB while it was read; try again")));
        }
        record.put_descriptor(&mut self.waiting);
        self.enter(&record)
    }

    /// Adds a `member` of another archive as it is there. `watch` hears of each piece.
    pub fn adopt(
        &mut self,
        source: &Source,
        member: &Member,
        watch: impl Fn(u64) -> io::Result<()>,
    ) -> Result<()> {
        let record = Record { offset: self.offset(), ..member.record.clone() };
        self.copy(source, member.record.offset..member.end, watch)?;
        self.enter(&record)
    }

    /// Writes a `range` of another archive. `watch` hears of each piece, with the size of the whole so far.
    pub fn copy(
        &mut self,
        source: &Source,
        range: Range<u64>,
        watch: impl Fn(u64) -> io::Result<()>,
    ) -> Result<()> {
        let mut span = source.span(range);
        while let bytes @ [_, ..] = span.fill_buf().map_err(Error::Read)? {
            self.put(bytes)?;
            let len = bytes.len();
            span.consume(len);
            watch(self.offset()).map_err(Error::Read)?;
        }
        Ok(())
    }

    pub fn put(&mut self, bytes: &[u8]) -> Result<()> {
        if self.waiting.len() + bytes.len() < BUFFER {
            self.waiting.extend_from_slice(bytes);
            return Ok(());
        }
        self.drain()?;
        self.written += bytes.len() as u64;
        self.sink.write_all(bytes).map_err(Error::Write)
    }

    /// Writes the central directory and the end.
    pub fn put_directory(&mut self, comment: &[u8]) -> Result<()> {
        let (start, directory) = (self.offset(), std::mem::take(&mut self.directory));
        self.put(&directory)?;
        let place = start..self.offset();
        end::put(&mut self.waiting, self.count, place, comment).map_err(Error::Write)
    }

    /// Flushes the sink, and returns the size of the whole.
    pub fn finish(mut self) -> Result<u64> {
        self.drain()?;
        self.sink.flush().map_err(Error::Write)?;
        Ok(self.written)
    }

    fn offset(&self) -> u64 {
        self.written + self.waiting.len() as u64
    }

    fn enter(&mut self, record: &Record) -> Result<()> {
        self.count += 1;
        record.put_central(&mut self.directory).map_err(Error::Write)
    }

    fn drain(&mut self) -> Result<()> {
        self.sink.write_all(&self.waiting).map_err(Error::Write)?;
        self.written += self.waiting.len() as u64;
        self.waiting.clear();
        Ok(())
    }
}
