//! Entries to the bytes of an index.

use super::*;
use crate::archive::entry::{Entry, Kind, Owner};
use crate::archive::tar::Listed;
use crate::archive::tar::header::{self, BLOCK};
use crate::bits::varint;
use crate::system::disk;

/// A page ends once it has this many bytes. An entry's four names have at most 64 KiB each, so it stays
/// within [`MAX_PAGE`].
const FULL_PAGE: usize = MAX_PAGE / 2;

#[derive(Default)]
pub struct IndexWriter {
    pages: Vec<u8>,
    columns: Columns<Vec<u8>>,
    previous: Previous,
    /// Where the last entry ends.
    end: u64,
}

impl IndexWriter {
    /// Adds the entry that follows the last one in the stream.
    pub fn add(&mut self, Listed { entry, range }: &Listed) {
        let contents = entry.size().saturating_add(header::padding(entry.size()) as u64);
        let headers = (range.end - range.start).saturating_sub(contents);
        put_number(headers / BLOCK as u64, &mut self.columns.header_blocks);
        self.end = range.end;
        self.add_path(entry);
        self.add_kind(&entry.kind);
        self.add_attributes(entry);
        self.add_owner(entry.owner());
        if self.columns.each().iter().map(|column| column.len()).sum::<usize>() >= FULL_PAGE {
            self.end_page();
        }
    }

    /// The index of a stream of `len` bytes, unless that has no entry or ends in more zeros than may.
    pub fn finish(mut self, len: u64) -> Option<Vec<u8>> {
        if !self.columns.kinds.is_empty() {
            self.end_page();
        }
        (self.end > 0 && ENDING.contains(&len.checked_sub(self.end)?)).then_some(self.pages)
    }

    fn add_path(&mut self, entry: &Entry) {
        let path = disk::path_to_bytes(&entry.path);
        let shared = path.iter().zip(&self.previous.path).take_while(|(a, b)| a == b).count();
        put_number(shared as u64, &mut self.columns.shared);
        put_name(&path[shared..], &mut self.columns.names);
        self.previous.path = path;
    }

    fn add_kind(&mut self, kind: &Kind) {
        let Columns { kinds, names, sizes, .. } = &mut self.columns;
        kinds.push(match *kind {
            Kind::File { size } => {
                put_number(size, sizes);
                FILE
            }
            Kind::Device { is_block, major, minor } => {
                put_number(major.into(), sizes);
                put_number(minor.into(), sizes);
                if is_block { BLOCK_DEVICE } else { CHARACTER_DEVICE }
            }
            Kind::HardLink { .. } => HARD_LINK,
            Kind::Link { .. } => LINK,
            Kind::Directory => DIRECTORY,
            Kind::Fifo => FIFO,
        });
        if let Some(target) = kind.target() {
            put_name(&disk::path_to_bytes(target), names);
        }
    }

    fn add_attributes(&mut self, entry: &Entry) {
        let time = entry.attributes.modified;
        put_number(entry.mode().into(), &mut self.columns.modes);
        put_change(time.unix_seconds(), &mut self.previous.seconds, &mut self.columns.seconds);
        put_change(time.nanoseconds().into(), &mut self.previous.nanoseconds, &mut self.columns.nanoseconds);
    }

    fn add_owner(&mut self, owner: Option<&Owner>) {
        let column = &mut self.columns.owners;
        column.push(owner.is_some().into());
        if let Some(owner) = owner {
            put_number(owner.user_id.into(), column);
            put_number(owner.group_id.into(), column);
            put_name(owner.user.as_bytes(), column);
            put_name(owner.group.as_bytes(), column);
        }
    }

    fn end_page(&mut self) {
        for column in self.columns.each() {
            self.pages.extend((column.len() as u32).to_le_bytes());
        }
        for column in self.columns.each() {
            self.pages.append(column);
        }
        self.previous = Previous::default();
    }
}

fn put_number(number: u64, column: &mut Vec<u8>) {
    column.extend(varint::bytes(number));
}

/// Writes how `value` differs from the `previous` one, which it then replaces.
fn put_change(value: i64, previous: &mut i64, column: &mut Vec<u8>) {
    let change = value.wrapping_sub(std::mem::replace(previous, value));
    put_number(((change << 1) ^ (change >> 63)) as u64, column);
}

fn put_name(name: &[u8], column: &mut Vec<u8>) {
    column.extend_from_slice(name);
    column.push(0);
}
