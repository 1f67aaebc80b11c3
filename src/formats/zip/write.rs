//! Writes a `.zip` from front to back, so that it can go to a pipe.
//!
//! `rawzip` writes into a spool, where two things are amended before they go out. It can mark a name
//! as UTF-8 only if it may also rewrite it. And it puts every entry's sizes behind its contents, where
//! Java's streaming reader refuses those of a stored entry; so for these they are moved into the header.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rawzip::extra_fields::ExtraFieldId;
use rawzip::path::EntryPath;
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, DataDescriptorOutput, Header, ZipArchiveWriter};

use super::{DIRECTORY, LOCAL_HEADER, TYPE, u16_at};
use crate::error::{Error, Result};

const HAS_DESCRIPTOR: u16 = 1 << 3;
const IS_UTF8: u16 = 1 << 11;
/// The size of a central header without its name and its extra fields.
const CENTRAL_HEADER: usize = 46;
/// An extra field that means nothing. It is as long as the descriptor whose place it takes, so that
/// the offsets which `rawzip` has counted stay true.
const FILLER: [u8; 16] = [0x20, 0xA2, 12, 0, 0x28, 0xA0, 8, 0, 0, 0, 0, 0, 0, 0, 0, 0];
/// The spool is emptied when it holds this much.
const SPOOL: usize = 256 << 10;

/// What is said about an entry before its contents.
#[derive(Clone, Default)]
pub struct Head {
    /// With a slash at its end for a directory.
    pub name: Vec<u8>,
    /// With its type bits.
    pub mode: u32,
    /// In seconds since 1970.
    pub modified: u32,
}

/// Takes the next bytes of an entry.
pub type Put<'a> = &'a mut (dyn FnMut(&[u8]) -> Result<()> + Send);

pub struct Writer<W> {
    records: ZipArchiveWriter<Spool>,
    spool: Spool,
    sink: W,
}

impl<W: Write + Send> Writer<W> {
    pub fn new(sink: W) -> Self {
        let spool = Spool::default();
        Self { records: ZipArchiveWriter::new(spool.clone()), spool, sink }
    }

    pub fn is_empty(&self) -> bool {
        self.records.stream_offset() == 0
    }

    /// Adds a directory, or an entry of less than 4 GiB as it is.
    pub fn store(&mut self, head: &Head, contents: &[u8], crc: u32) -> Result<()> {
        if head.mode & TYPE != DIRECTORY {
            let size = contents.len() as u64;
            return self.add(head, Some(crc), size, |put| put(contents).map(|()| (crc, size)));
        }
        let start = self.spool.bytes().len();
        let directory = self.records.new_dir(EntryPath::verbatim(&head.name[..])).unix_permissions(head.mode);
        directory
            .last_modified(UtcDateTime::from_unix(head.modified.into()))
            .extra_field(ExtraFieldId::EXTENDED_TIMESTAMP, &local_time(head), Header::LOCAL)
            .and_then(|directory| directory.create())
            .map_err(unwritable)?;
        amend_flags(&mut self.spool.bytes()[start..], 6, &head.name);
        self.spool.drain(&mut self.sink, SPOOL)
    }

    /// Adds an entry of about `size` bytes. `fill` gives its DEFLATE stream, and returns the checksum
    /// and the size of what that stands for.
    pub fn deflate(
        &mut self,
        head: &Head,
        size: u64,
        fill: impl FnOnce(Put) -> Result<(u32, u64)>,
    ) -> Result<()> {
        self.add(head, None, size, fill)
    }

    fn add(
        &mut self,
        head: &Head,
        stored_crc: Option<u32>,
        size: u64,
        fill: impl FnOnce(Put) -> Result<(u32, u64)>,
    ) -> Result<()> {
        let Self { records, spool, sink } = self;
        let start = spool.bytes().len();
        let method = if stored_crc.is_some() { CompressionMethod::STORE } else { CompressionMethod::DEFLATE };
        let file = records.new_file(EntryPath::verbatim(&head.name[..])).compression_method(method);
        let mut file = file
            .unix_permissions(head.mode)
            .last_modified(UtcDateTime::from_unix(head.modified.into()))
            .extra_field(ExtraFieldId::EXTENDED_TIMESTAMP, &local_time(head), Header::LOCAL);
        if size >= u32::MAX.into() {
            // This tells a streaming reader that the sizes behind the contents have 64 bits.
            file = file.and_then(|file| file.extra_field(ExtraFieldId::ZIP64, &[0; 16], Header::LOCAL));
        }
        let (mut entry, _) = file.and_then(|file| file.start()).map_err(unwritable)?;
        amend_flags(&mut spool.bytes()[start..], 6, &head.name);
        if let Some(crc) = stored_crc {
            let mut bytes = spool.bytes();
            let header = &mut bytes[start..][..LOCAL_HEADER];
            header[14..26]
                .copy_from_slice([crc, size as u32, size as u32].map(u32::to_le_bytes).as_flattened());
            let extra_len = u16_at(header, 28) + FILLER.len() as u16;
            header[28..].copy_from_slice(&extra_len.to_le_bytes());
            bytes.extend(FILLER);
        }
        let (crc, size) = fill(&mut |bytes| {
            bytes.chunks(SPOOL).try_for_each(|piece| {
                entry.write_all(piece).map_err(Error::Write).and_then(|()| spool.drain(sink, SPOOL))
            })
        })?;
        let end = spool.bytes().len();
        entry.finish(DataDescriptorOutput::new(crc, size)).map_err(unwritable)?;
        if stored_crc.is_some() {
            spool.bytes().truncate(end);
        }
        spool.drain(sink, SPOOL)
    }

    /// Writes the central directory, and returns the size of the whole.
    pub fn finish(mut self) -> Result<u64> {
        self.spool.drain(&mut self.sink, 0)?;
        let start = self.records.stream_offset();
        self.records.finish().map_err(unwritable)?;
        let mut bytes = self.spool.bytes();
        let mut rest = &mut bytes[..];
        while rest.starts_with(b"PK\x01\x02") {
            let [name_len, extra_len] = [28, 30].map(|at| usize::from(u16_at(rest, at)));
            let (header, after) = rest.split_at_mut(CENTRAL_HEADER);
            amend_flags(header, 8, &after[..name_len]);
            rest = &mut after[name_len + extra_len..];
        }
        self.sink.write_all(&bytes).and_then(|()| self.sink.flush()).map_err(Error::Write)?;
        Ok(start + bytes.len() as u64)
    }
}

/// The time for a local header, where `unzip` looks for it. `rawzip` fills in the central one.
fn local_time(head: &Head) -> [u8; 5] {
    let [a, b, c, d] = head.modified.to_le_bytes();
    [1, a, b, c, d]
}

/// Amends the flags, which are at `at` and are followed by the method, in either kind of header.
fn amend_flags(header: &mut [u8], at: usize, name: &[u8]) {
    let mut flags = u16_at(header, at);
    if u16_at(header, at + 2) == CompressionMethod::STORE.as_u16() {
        flags &= !HAS_DESCRIPTOR;
    }
    if !name.is_ascii() && str::from_utf8(name).is_ok() {
        flags |= IS_UTF8;
    }
    header[at..at + 2].copy_from_slice(&flags.to_le_bytes());
}

fn unwritable(error: rawzip::Error) -> Error {
    Error::Write(io::Error::other(error))
}

/// Bytes on their way out, shared because `rawzip` does not lend out its writer.
#[derive(Clone, Default)]
struct Spool(Arc<Mutex<Vec<u8>>>);

impl Spool {
    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Empties it into `sink`, if it holds at least `least` bytes.
    fn drain(&self, sink: &mut impl Write, least: usize) -> Result<()> {
        let mut bytes = self.bytes();
        if bytes.len() >= least {
            sink.write_all(&bytes).map_err(Error::Write)?;
            bytes.clear();
        }
        Ok(())
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
