//! Reads the central directory, and works out where its entries really lie.

use std::io::{self, ErrorKind};
use std::ops::Range;

use super::end::End;
use super::member::Member;
use super::names::{NameEncoding, Names};
use super::record::{CENTRAL, DIRECTORY_IS_ENCRYPTED, LOCAL, LOCAL_LEN, Record};
use super::source::Source;
use super::{WRAP, invalid};

pub struct Directory {
    /// In the order of their central headers.
    pub members: Vec<Member>,
    /// The encoding that names were taken to be in, if that was a guess.
    pub guess: Option<NameEncoding>,
    /// Where these are: what is in front of the entries, the comment, and what follows that.
    pub stub: Range<u64>,
    pub comment: Range<u64>,
    pub tail: Range<u64>,
}

impl Directory {
    /// Names that do not say which encoding they are in are taken to be in `encoding`, if one is given.
    pub fn read(source: &Source, encoding: Option<NameEncoding>) -> io::Result<Self> {
        let (end, start, records) = find(source)?;
        let names = Names::of(&records, encoding);
        let mut members: Vec<_> = records.into_iter().map(|record| Member::new(record, &names)).collect();
        let stub = 0..allot_room(source, &mut members, start, &names)?;
        Ok(Self {
            members,
            guess: names.guess(),
            stub,
            tail: end.comment.end..source.len,
            comment: end.comment,
        })
    }
}

/// Whether `source` ends as a `.zip` does, whatever is in front.
pub fn is_at_end_of(source: &Source) -> io::Result<bool> {
    if End::candidates(source)?.iter().any(|end| end.comment.end == source.len) {
        return Ok(true);
    }
    // With other bytes behind it, it takes a whole directory to tell. And a tar file's last entry is not it.
    const TAR_MAGIC_AT: u64 = 257;
    Ok(!source.has_at(TAR_MAGIC_AT, *b"usta")?
        && find(source).is_ok_and(|(_, _, records)| !records.is_empty()))
}

/// The true end, where the directory starts, and its records with their true offsets.
fn find(source: &Source) -> io::Result<(End, u64, Vec<Record>)> {
    let mut first_error = None;
    for end in End::candidates(source)? {
        match read_before(source, &end) {
            Ok((start, records)) => return Ok((end, start, records)),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    Err(first_error.unwrap_or_else(no_end))
}

fn read_before(source: &Source, end: &End) -> io::Result<(u64, Vec<Record>)> {
    if end.is_split {
        return Err(invalid("it is a part of a split .zip, which huff does not read; join it with zip -s 0"));
    }
    let Some(start) = start_of_directory(source, end)? else {
        let first = Record::parse_local(&source.get(0, LOCAL_LEN)?);
        if end.may_be_encrypted
            || first.is_some_and(|(record, ..)| record.flags & DIRECTORY_IS_ENCRYPTED != 0)
        {
            return Err(invalid("its central directory is encrypted, and huff does not decrypt"));
        }
        return Err(damaged("a header is missing"));
    };
    let cut_short = |error: io::Error| match error.kind() {
        ErrorKind::UnexpectedEof => damaged("its records do not fit the file"),
        _ => error,
    };
    let (mut input, mut records) = (source.span(start..end.start), Vec::new());
    while let Some(record) = Record::read_central(&mut input).map_err(cut_short)? {
        records.push(record);
    }
    // Writers that know no Zip64 let the count overflow, or stop at its highest value.
    let (found, stated) = (records.len() as u64, end.count);
    if ![found, found % (1 << 16), found.min(0xFFFF)].contains(&stated) {
        return Err(damaged(&format!("it has {found} entries of {stated}")));
    }
    mend_offsets(source, &mut records, start, end.offset)?;
    // A `.zip` that has lost its end may hold another, whose end must not pass for its own.
    let starts_late = start > 0 && records.iter().all(|record| record.offset > 0);
    if starts_late && end.comment.end < source.len && source.has_at(0, LOCAL)? {
        return Err(no_end());
    }
    Ok((start, records))
}

/// The directory lies just before the end, or else where that says.
fn start_of_directory(source: &Source, end: &End) -> io::Result<Option<u64>> {
    if end.size == 0 && end.count == 0 {
        return Ok(Some(end.start));
    }
    for start in end.start.checked_sub(end.size).into_iter().chain([end.offset]) {
        if start < end.start && source.has_at(start, CENTRAL)? {
            return Ok(Some(start));
        }
    }
    Ok(None)
}

/// The directory is at `start` though it was `stated` to be elsewhere, if a stub was put in front without
/// mending the offsets, or if they have wrapped. The Finder lets them, since it knows no Zip64.
fn mend_offsets(source: &Source, records: &mut [Record], start: u64, stated: u64) -> io::Result<()> {
    let (Some(first), shift) = (records.first(), start.saturating_sub(stated)) else { return Ok(()) };
    let mut stub = shift % WRAP;
    for candidate in [stub, shift, 0] {
        if source.has_at(first.offset.saturating_add(candidate), LOCAL)? {
            stub = candidate;
            break;
        }
    }
    let may_wrap = start - stub >= WRAP && !records.iter().any(|record| record.is_wide);
    let mut least = 0;
    for record in records {
        record.offset = record.offset.saturating_add(stub);
        if may_wrap {
            record.offset = unwrap(source, record.offset, least..start)?;
            least = record.offset + record.packed_size + LOCAL_LEN as u64;
        }
    }
    Ok(())
}

/// The first place `within` these that has a local header, and that `offset` may stand for.
fn unwrap(source: &Source, offset: u64, within: Range<u64>) -> io::Result<u64> {
    let mut candidate = offset + within.start.saturating_sub(offset).next_multiple_of(WRAP);
    while candidate < within.end {
        if source.has_at(candidate, LOCAL)? {
            return Ok(candidate);
        }
        candidate += WRAP;
    }
    Ok(offset)
}

/// Holds each member against its local header, and gives it the bytes up to the next. Entries that share
/// bytes are how a small file is made to unpack to petabytes. Returns where the first starts.
fn allot_room(source: &Source, members: &mut [Member], directory: u64, names: &Names) -> io::Result<u64> {
    let may_wrap = !members.iter().any(|member| member.record.is_wide);
    let mut in_order: Vec<_> = members.iter_mut().collect();
    in_order.sort_by_key(|member| member.record.offset);
    let (mut found, mut free) = (Vec::new(), 0);
    for member in in_order {
        if member.read_header(source, free..directory, names)? {
            free = member.data.start;
            found.push(member);
        }
    }
    let mut next = directory;
    for member in found.into_iter().rev() {
        member.end_at(next, may_wrap);
        next = member.record.offset;
    }
    Ok(next)
}

fn no_end() -> io::Error {
    invalid("truncated, or not in .zip format: there is no central directory at its end")
}

fn damaged(reason: &str) -> io::Error {
    invalid(format!("the central directory is damaged: {reason}"))
}
