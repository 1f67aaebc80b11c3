//! Writes an entry as tar headers, and checks a header's sum.
//!
//! What does not fit a header goes into an extension before it. A long name takes GNU's `L` or `K`,
//! which unlike a PAX record may hold any bytes. A time that is not a whole second from 1970 to 2242
//! takes a PAX record, as do attributes and lists.

use std::io;

use filetime::FileTime;
use tar::{EntryType, Header};

use super::pax;
use crate::archive::entry::{Attributes, Entry, Kind, Owner};
use crate::archive::error::invalid;
use crate::system::disk;

/// The size of a header, and the unit to which contents are padded with zeros.
pub const BLOCK: usize = 512;
/// GNU tar reads and writes this much at a time, and garbles a stream that is no multiple of it.
const RECORD: u64 = 20 * BLOCK as u64;
/// The most that a header's eleven octal digits hold.
const MAX_OCTAL: i64 = (1 << 33) - 1;

/// How many zeros follow `size` bytes of contents.
pub fn padding(size: u64) -> usize {
    (size.wrapping_neg() % BLOCK as u64) as usize
}

/// How many zeros end a stream whose entries take `len` bytes: two blocks, and the rest of their record.
pub fn ending(len: u64) -> usize {
    const MARKER: u64 = 2 * BLOCK as u64;
    (MARKER + (RECORD - (len % RECORD + MARKER) % RECORD) % RECORD) as usize
}

/// Appends the extensions that `entry` needs, and then its header.
pub fn write(entry: &Entry, out: &mut Vec<u8>) {
    let (mut header, mut records) = (unowned(Header::new_gnu()), Vec::new());
    let Attributes { mode, modified } = entry.attributes;
    let seconds = modified.unix_seconds().clamp(0, MAX_OCTAL);
    header.set_mtime(seconds as u64);
    if modified != FileTime::from_unix_time(seconds, 0) {
        pax::write(b"mtime", pax::spell_time(modified).as_bytes(), &mut records);
    }
    if let Some(owner) = &entry.owner {
        set_owner(owner, &mut header, &mut records);
    }
    if let Some(extended) = &entry.extended {
        pax::write_extended(extended, &mut records);
    }
    if !records.is_empty() {
        write_extension(EntryType::XHeader, &records, out);
    }
    set_kind(&entry.kind, &mut header);
    if let Some(target) = entry.kind.target() {
        let field = &mut header.as_old_mut().linkname;
        write_name(disk::path_to_bytes(target), field, EntryType::GNULongLink, out);
    }
    let mut name = disk::path_to_bytes(&entry.path);
    if entry.kind == Kind::Directory {
        name.push(b'/');
    }
    write_name(name, &mut header.as_old_mut().name, EntryType::GNULongName, out);
    seal(header, mode, entry.kind.size(), out);
}

fn unowned(mut header: Header) -> Header {
    header.set_uid(0);
    header.set_gid(0);
    header
}

fn set_owner(owner: &Owner, header: &mut Header, records: &mut Vec<u8>) {
    header.set_uid(owner.user_id.into());
    header.set_gid(owner.group_id.into());
    let fields = header.as_gnu_mut().expect("an entry has a GNU header");
    for (name, field, key) in
        [(&owner.user, &mut fields.uname, b"uname"), (&owner.group, &mut fields.gname, b"gname")]
    {
        if name.len() < field.len() {
            field[..name.len()].copy_from_slice(name.as_bytes());
        } else {
            pax::write(key, name.as_bytes(), records);
        }
    }
}

fn set_kind(kind: &Kind, header: &mut Header) {
    header.set_entry_type(match kind {
        Kind::Directory => EntryType::Directory,
        Kind::File { .. } => EntryType::Regular,
        Kind::Link { .. } => EntryType::Symlink,
        Kind::HardLink { .. } => EntryType::Link,
        Kind::Fifo => EntryType::Fifo,
        Kind::Device { is_block: true, .. } => EntryType::Block,
        Kind::Device { is_block: false, .. } => EntryType::Char,
    });
    if let Kind::Device { major, minor, .. } = *kind {
        let fields = header.as_gnu_mut().expect("an entry has a GNU header");
        fields.set_device_major(major);
        fields.set_device_minor(minor);
    }
}

fn write_name(mut name: Vec<u8>, field: &mut [u8; 100], extension: EntryType, out: &mut Vec<u8>) {
    field.iter_mut().zip(&name).for_each(|(slot, &byte)| *slot = byte);
    if name.len() > field.len() {
        name.push(0);
        write_extension(extension, &name, out);
    }
}

fn write_extension(kind: EntryType, contents: &[u8], out: &mut Vec<u8>) {
    // Only a reader that does not know the extension looks at its name.
    let (mut header, name) = match kind {
        EntryType::XHeader => (Header::new_ustar(), "././@PaxHeader"),
        _ => (Header::new_gnu(), "././@LongLink"),
    };
    header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
    header.set_entry_type(kind);
    seal(unowned(header), 0o644, contents.len() as u64, out);
    out.extend_from_slice(contents);
    out.resize(out.len() + padding(contents.len() as u64), 0);
}

fn seal(mut header: Header, mode: u32, size: u64, out: &mut Vec<u8>) {
    header.set_mode(mode);
    header.set_size(size);
    header.set_cksum();
    out.extend_from_slice(header.as_bytes());
}

/// Returns `block` as a header if its checksum is right.
pub fn checked(block: &[u8]) -> io::Result<&Header> {
    let header = Header::from_byte_slice(block);
    // The sum counts its own field as spaces.
    let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
    let due = sum(block) - sum(&header.as_old().cksum) + sum(&[b' '; 8]);
    if header.cksum().is_ok_and(|found| found == due) {
        Ok(header)
    } else {
        Err(invalid("a tar header of the directory has a wrong checksum"))
    }
}
