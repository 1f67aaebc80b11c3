//! Finds the central directory from the end of a file, and reads it.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::sync::Arc;

use rawzip::{MAX_CENTRAL_DIRECTORY_RECORD_SIZE, ReaderAt, ZipArchive, ZipLocator};

use super::member::Member;
use super::{LOCAL_HEADER, u16_at};

/// The sizes of the last three records: Zip64's end, the pointer to it, and the end without its comment.
const END_64: usize = 56;
const POINTER: usize = 20;
const END: usize = 22;
/// A comment may hold what looks like an end. So many of those are passed over.
const FALSE_ENDS: usize = 8;

type Source = Arc<dyn ReaderAt + Send + Sync>;

pub struct Reader(pub(super) ZipArchive<Shifted>);

/// A source without the stub in front of it.
pub(super) struct Shifted {
    source: Source,
    stub: u64,
}

impl ReaderAt for Shifted {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        // The system calls an offset beyond this invalid, when all that is wrong is that it is past the end.
        match offset.checked_add(self.stub).filter(|&offset| offset < 1 << 62) {
            Some(offset) => self.source.read_at(buffer, offset),
            None => Ok(0),
        }
    }
}

impl Reader {
    /// Opens the `len` bytes of `source`, and returns their entries in the order of the central directory.
    pub fn open(source: impl ReaderAt + Send + Sync + 'static, len: u64) -> io::Result<(Self, Vec<Member>)> {
        let source: Source = Arc::new(source);
        let mut first_error = None;
        for end in ends(&source, len)?.into_iter().take(FALSE_ENDS) {
            match Self::ending_at(&source, end, len) {
                Ok(opened) => return Ok(opened),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        Err(first_error.unwrap_or_else(no_end))
    }

    fn ending_at(source: &Source, end: End, len: u64) -> io::Result<(Self, Vec<Member>)> {
        if end.is_split {
            return Err(invalid(
                "it is a part of a split .zip, which huff does not read; join it with zip -s 0",
            ));
        }
        let stub = stub_before_zip64(source, end.start).unwrap_or(0);
        let mut buffer = vec![0; MAX_CENTRAL_DIRECTORY_RECORD_SIZE];
        let shifted = Shifted { source: source.clone(), stub };
        let archive = ZipLocator::new()
            .locate_in_reader(shifted, &mut buffer, end.start + END as u64 - stub)
            .map_err(|(_, error)| damaged_directory(error))?;
        let (mut records, mut members) = (archive.entries(&mut buffer), Vec::new());
        while let Some(record) = records.next_entry().map_err(damaged_directory)? {
            members.push(Member::new(&record));
        }
        // Writers that know no Zip64 let the count overflow, or stop at its highest value.
        let (found, stated) = (members.len() as u64, archive.entries_hint());
        if ![found, found % (1 << 16), found.min(0xFFFF)].contains(&stated) {
            return Err(invalid(format!(
                "the central directory is damaged: it has {found} entries of {stated}"
            )));
        }
        // A `.zip` that has lost its end may hold another, whose end must not pass for its own.
        let starts_late = members.iter().all(|member| member.room.start > 0 || stub > 0);
        if starts_late && end.after < len && has_at(source, 0, b"PK\x03\x04") {
            return Err(no_end());
        }
        allot_room(&mut members, archive.directory_offset())?;
        Ok((Self(archive), members))
    }
}

/// Whether the `len` bytes of `source` end as a `.zip` does, whatever is in front.
pub fn is_at_end_of(source: &impl ReaderAt, len: u64) -> bool {
    ends(source, len).is_ok_and(|ends| ends.iter().any(|end| end.after == len))
}

/// What may be the last record.
struct End {
    start: u64,
    /// Where its comment ends.
    after: u64,
    is_split: bool,
}

/// The last first, but before all others those that end where the file does.
fn ends(source: &impl ReaderAt, len: u64) -> io::Result<Vec<End>> {
    // Behind the longest comment there may be padding, as from a tape or from `bsdtar`.
    let from = len.saturating_sub(2 * (END as u64 + 0xFFFF));
    let mut tail = vec![0; (len - from) as usize];
    source.read_exact_at(&mut tail, from)?;
    let end = |at: usize| {
        let (record, start) = (tail.get(at..at + END)?, from + at as u64);
        let after = start + END as u64 + u64::from(u16_at(record, 20));
        (after <= len).then_some(End { start, after, is_split: ![0, 0xFFFF].contains(&u16_at(record, 4)) })
    };
    let mut ends: Vec<_> = memchr::memmem::rfind_iter(&tail, b"PK\x05\x06").filter_map(end).collect();
    ends.sort_by_key(|end| end.after != len);
    Ok(ends)
}

/// How much has been put in front of a Zip64 archive without mending its offsets. For other archives,
/// `rawzip` works that out.
fn stub_before_zip64(source: &Source, end: u64) -> Option<u64> {
    let found = end.checked_sub((END_64 + POINTER) as u64)?;
    let (pointer, mut stated) = (found + END_64 as u64, [0; 8]);
    source.read_exact_at(&mut stated, pointer + 8).ok()?;
    let is_zip64 = has_at(source, found, b"PK\x06\x06") && has_at(source, pointer, b"PK\x06\x07");
    found.checked_sub(u64::from_le_bytes(stated)).filter(|_| is_zip64)
}

fn has_at(source: &Source, offset: u64, signature: &[u8; 4]) -> bool {
    let mut found = [0; 4];
    source.read_exact_at(&mut found, offset).is_ok() && found == *signature
}

/// Gives each member the bytes up to the next. Entries that share bytes are how a small file is made to
/// unpack to petabytes.
fn allot_room(members: &mut [Member], mut next: u64) -> io::Result<()> {
    let mut backwards: Vec<_> = members.iter_mut().collect();
    backwards.sort_by_key(|member| std::cmp::Reverse(member.room.start));
    for member in backwards {
        let least = member.wayfinder.compressed_size_hint().saturating_add(LOCAL_HEADER as u64);
        if member.room.start.saturating_add(least) > next {
            let name = String::from_utf8_lossy(&member.name);
            return Err(invalid(format!("the entry {name:?} {}", super::contents::OVERLAPS)));
        }
        member.room.end = std::mem::replace(&mut next, member.room.start);
    }
    Ok(())
}

fn no_end() -> io::Error {
    invalid("truncated, or not in .zip format: there is no central directory at its end")
}

fn damaged_directory(error: rawzip::Error) -> io::Error {
    match error.into_kind() {
        rawzip::ErrorKind::IO(cause) if cause.kind() != ErrorKind::UnexpectedEof => cause,
        rawzip::ErrorKind::InvalidSignature { .. } => {
            invalid("the central directory is damaged: a header is missing")
        }
        _ => invalid("the central directory is damaged: its records do not fit the file"),
    }
}

fn invalid(reason: impl Display) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, reason.to_string())
}
