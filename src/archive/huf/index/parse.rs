//! The bytes of an index, in pieces of any size, back to entries.

use std::io;
use std::ops::Range;

use filetime::FileTime;

use super::*;
use crate::archive::entry::{Attributes, Entry, Kind, Owner};
use crate::archive::error::invalid;
use crate::archive::tar::Listed;
use crate::archive::tar::header::BLOCK;
use crate::bits::Cursor;
use crate::error::{Damage, damage};
use crate::system::disk;

/// A page starts with the size of each column, as a u32.
const PAGE_HEADER: usize = 4 * COLUMNS;

pub struct IndexParser {
    /// What has come of pages that are not whole yet.
    pending: Vec<u8>,
    /// The part of the stream that no entry has claimed so far.
    rest: Range<u64>,
}

impl IndexParser {
    /// For the index of the stream that lies at `stream`.
    pub fn new(stream: Range<u64>) -> Self {
        Self { pending: Vec::new(), rest: stream }
    }

    pub fn push(&mut self, bytes: &[u8], mut each: impl FnMut(Listed) -> io::Result<()>) -> io::Result<()> {
        self.pending.extend_from_slice(bytes);
        let mut unread = &self.pending[..];
        while let Some(mut page) = Page::take(&mut unread).map_err(damaged)? {
            while let Some(listed) = page.next_entry(&mut self.rest).map_err(damaged)? {
                each(listed)?;
            }
        }
        self.pending.drain(..self.pending.len() - unread.len());
        Ok(())
    }

    /// Fails unless the entries so far are all of the stream.
    pub fn finish(&self) -> io::Result<()> {
        if !self.pending.is_empty() {
            return Err(damaged(damage!("it ends inside a page")));
        }
        match self.rest.end - self.rest.start {
            left if ENDING.contains(&left) => Ok(()),
            left => Err(damaged(damage!("{left} bytes follow its last entry"))),
        }
    }
}

fn damaged(damage: Damage) -> io::Error {
    invalid(format!("the archive's index is damaged: {damage}"))
}

struct Page<'a> {
    /// What is still to be read of each.
    columns: Columns<&'a [u8]>,
    previous: Previous,
}

impl<'a> Page<'a> {
    /// Takes the first page off `bytes`, if all of it is there.
    fn take(bytes: &mut &'a [u8]) -> Result<Option<Self>, Damage> {
        let Some((header, mut body)) = bytes.split_first_chunk::<PAGE_HEADER>() else { return Ok(None) };
        let sizes = header.as_chunks().0.iter().map(|&size| u32::from_le_bytes(size));
        let total: u64 = sizes.clone().map(u64::from).sum();
        if total > MAX_PAGE as u64 {
            return Err(damage!("a page has {total} bytes, over the limit of {MAX_PAGE}"));
        }
        if total > body.len() as u64 {
            return Ok(None);
        }
        let mut columns = Columns::default();
        for (column, size) in columns.each().into_iter().zip(sizes) {
            (*column, body) = body.split_at(size as usize);
        }
        if columns.kinds.is_empty() {
            return Err(damage!("a page has no entry"));
        }
        *bytes = body;
        Ok(Some(Self { columns, previous: Previous::default() }))
    }

    /// The next entry, which takes its place off the start of `rest`.
    fn next_entry(&mut self, rest: &mut Range<u64>) -> Result<Option<Listed>, Damage> {
        let Some(&flag) = self.columns.kinds.split_off_first() else {
            let is_used_up = self.columns.each().iter().all(|column| column.is_empty());
            return if is_used_up {
                Ok(None)
            } else {
                Err(damage!("a column is longer than its page's entries"))
            };
        };
        self.next_path()?;
        let kind = self.next_kind(flag)?;
        let mut entry = Entry::new(disk::path_from_bytes(&self.previous.path), kind, self.next_attributes()?);
        entry.owner = self.next_owner()?;

        let headers = number::<u64>(&mut self.columns.header_blocks)?.saturating_mul(BLOCK as u64);
        // So shared prefixes cannot make an index stand for more than its stream holds.
        if headers <= self.previous.path.len() as u64 {
            return Err(damage!("the headers of an entry have no room for its path"));
        }
        let contents = entry.size().checked_next_multiple_of(BLOCK as u64);
        let len = contents.and_then(|contents| contents.checked_add(headers));
        let Some(len) = len.filter(|&len| len <= rest.end - rest.start) else {
            return Err(damage!("{:?} reaches past the end of the stream", entry.path));
        };
        let range = rest.start..rest.start + len;
        rest.start = range.end;
        Ok(Some(Listed { entry, range }))
    }

    fn next_path(&mut self) -> Result<(), Damage> {
        let (path, shared) = (&mut self.previous.path, number(&mut self.columns.shared)?);
        if shared > path.len() {
            return Err(damage!("a path shares {shared} bytes with one of {}", path.len()));
        }
        path.truncate(shared);
        path.extend_from_slice(name(&mut self.columns.names)?);
        Ok(())
    }

    fn next_kind(&mut self, flag: u8) -> Result<Kind, Damage> {
        let Columns { names, sizes, .. } = &mut self.columns;
        Ok(match flag {
            FILE => Kind::File { size: number(sizes)? },
            HARD_LINK => Kind::HardLink { target: disk::path_from_bytes(name(names)?) },
            LINK => Kind::Link { target: disk::path_from_bytes(name(names)?) },
            CHARACTER_DEVICE | BLOCK_DEVICE => {
                Kind::Device { is_block: flag == BLOCK_DEVICE, major: number(sizes)?, minor: number(sizes)? }
            }
            DIRECTORY => Kind::Directory,
            FIFO => Kind::Fifo,
            _ => return Err(damage!("{flag:#04x} is no kind of entry")),
        })
    }

    fn next_attributes(&mut self) -> Result<Attributes, Damage> {
        let mode = number(&mut self.columns.modes)?;
        let seconds = change(&mut self.columns.seconds, &mut self.previous.seconds)?;
        let nanoseconds = change(&mut self.columns.nanoseconds, &mut self.previous.nanoseconds)?;
        if mode > 0o7777 || !(0..1_000_000_000).contains(&nanoseconds) {
            return Err(damage!("a mode or a time is out of range"));
        }
        Ok(Attributes { mode, modified: FileTime::from_unix_time(seconds, nanoseconds as u32) })
    }

    fn next_owner(&mut self) -> Result<Option<Box<Owner>>, Damage> {
        let column = &mut self.columns.owners;
        let text =
            |bytes: &[u8]| String::from_utf8(bytes.into()).map_err(|_| damage!("an owner is not UTF-8"));
        match number::<u8>(column)? {
            0 => Ok(None),
            1 => {
                let (user_id, group_id) = (number(column)?, number(column)?);
                let (user, group) = (text(name(column)?)?, text(name(column)?)?);
                Ok(Some(Box::new(Owner { user_id, group_id, user, group })))
            }
            count => Err(damage!("an entry has {count} owners")),
        }
    }
}

fn number<T: TryFrom<u64>>(column: &mut &[u8]) -> Result<T, Damage> {
    let mut cursor = Cursor::new(column);
    let number = cursor.varint()?;
    *column = cursor.rest();
    number.try_into().map_err(|_| damage!("the number {number} is out of range"))
}

/// Reads how a value differs from the `previous` one, and makes that the new value.
fn change(column: &mut &[u8], previous: &mut i64) -> Result<i64, Damage> {
    let zigzag: u64 = number(column)?;
    *previous = previous.wrapping_add((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64));
    Ok(*previous)
}

fn name<'a>(column: &mut &'a [u8]) -> Result<&'a [u8], Damage> {
    let len = memchr::memchr(0, column).ok_or_else(|| damage!("a name has no end"))?;
    let name = &column[..len];
    *column = &column[len + 1..];
    Ok(name)
}
