//! An entry as tar headers, in both directions.
//!
//! What does not fit a header goes into an extension before it. A long name takes GNU's `L` or `K`,
//! which unlike a PAX record may hold any bytes. A time that is not a whole second from 1970 to 2242
//! takes a PAX record, `mtime`.

use std::io;

use filetime::FileTime;
use tar::{EntryType, Header, PaxExtensions};

use crate::archive::entry::{Attributes, Entry, Kind};
use crate::archive::error::{invalid, refusal};
use crate::system::disk;

/// The size of a header, and the unit to which contents are padded with zeros.
pub const BLOCK: usize = 512;
/// GNU tar reads and writes this much at a time, and garbles a stream that is no multiple of it.
const RECORD: u64 = 20 * BLOCK as u64;
/// The most that a header's eleven octal digits hold.
const MAX_OCTAL: i64 = (1 << 33) - 1;
const NANOS: i128 = 1_000_000_000;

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
    let mut header = Header::new_gnu();
    let Attributes { mode, modified } = entry.attributes;
    let seconds = modified.unix_seconds().clamp(0, MAX_OCTAL);
    if modified != FileTime::from_unix_time(seconds, 0) {
        write_extension(EntryType::XHeader, time_record(modified).as_bytes(), out);
    }
    let mut name = disk::path_to_bytes(&entry.path);
    match &entry.kind {
        Kind::Directory => {
            header.set_entry_type(EntryType::Directory);
            name.push(b'/');
        }
        Kind::File { .. } => header.set_entry_type(EntryType::Regular),
        Kind::Link { target } => {
            header.set_entry_type(EntryType::Symlink);
            let field = &mut header.as_old_mut().linkname;
            write_name(disk::path_to_bytes(target), field, EntryType::GNULongLink, out);
        }
    }
    write_name(name, &mut header.as_old_mut().name, EntryType::GNULongName, out);
    header.set_mtime(seconds as u64);
    seal(header, mode, entry.kind.size(), out);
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
    seal(header, 0o644, contents.len() as u64, out);
    out.extend_from_slice(contents);
    out.resize(out.len() + padding(contents.len() as u64), 0);
}

fn seal(mut header: Header, mode: u32, size: u64, out: &mut Vec<u8>) {
    header.set_mode(mode);
    header.set_uid(0);
    header.set_gid(0);
    header.set_size(size);
    header.set_cksum();
    out.extend_from_slice(header.as_bytes());
}

fn time_record(time: FileTime) -> String {
    let nanos = i128::from(time.unix_seconds()) * NANOS + i128::from(time.nanoseconds());
    let sign = if nanos < 0 { "-" } else { "" };
    let rest = format!(" mtime={sign}{}.{:09}\n", nanos.abs() / NANOS, nanos.abs() % NANOS);
    // A record starts with its own length, which here always has two digits.
    format!("{}{rest}", rest.len() + 2)
}

fn parse_time(text: &str) -> Option<FileTime> {
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (seconds, fraction) = text.split_once('.').unwrap_or((text, ""));
    let (seconds, fraction) =
        (seconds.parse::<u64>().ok()?, format!("{fraction:0<9.9}").parse::<u32>().ok()?);
    let nanos = sign * (i128::from(seconds) * NANOS + i128::from(fraction));
    Some(FileTime::from_unix_time(nanos.div_euclid(NANOS).try_into().ok()?, nanos.rem_euclid(NANOS) as u32))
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

/// What extensions have said about the next entry.
#[derive(Default, PartialEq)]
pub struct Extensions {
    name: Option<Vec<u8>>,
    target: Option<Vec<u8>>,
    size: Option<u64>,
    modified: Option<FileTime>,
}

impl Extensions {
    pub fn knows(kind: EntryType) -> bool {
        matches!(kind, EntryType::GNULongName | EntryType::GNULongLink | EntryType::XHeader)
    }

    /// Takes in an extension of a kind that it [knows](Self::knows).
    pub fn add(&mut self, kind: EntryType, contents: &[u8]) -> io::Result<()> {
        let name = || contents.split(|&byte| byte == 0).next().map(<[u8]>::to_vec);
        match kind {
            EntryType::GNULongName => self.name = name(),
            EntryType::GNULongLink => self.target = name(),
            _ => {
                for record in PaxExtensions::new(contents) {
                    record
                        .ok()
                        .and_then(|record| self.add_record(&record))
                        .ok_or_else(|| invalid("a PAX record is malformed"))?;
                }
            }
        }
        Ok(())
    }

    fn add_record(&mut self, record: &tar::PaxExtension) -> Option<()> {
        match record.key_bytes() {
            b"path" => self.name = Some(record.value_bytes().to_vec()),
            b"linkpath" => self.target = Some(record.value_bytes().to_vec()),
            b"size" => self.size = Some(record.value().ok()?.parse().ok()?),
            b"mtime" => self.modified = Some(parse_time(record.value().ok()?)?),
            _ => {}
        }
        Some(())
    }

    /// The entry that these extensions and `header` describe together.
    pub fn entry(self, header: &Header) -> io::Result<Entry> {
        let name = self.name.unwrap_or_else(|| header.path_bytes().into_owned());
        let path =
            disk::path_from_bytes(name.strip_suffix(b"/").filter(|name| !name.is_empty()).unwrap_or(&name));
        let refuse = |what: &str| refusal(&path, what);
        let numbers = || {
            let seconds = header.mtime().ok().and_then(|seconds| seconds.try_into().ok());
            let modified = self.modified.or(seconds.map(|seconds| FileTime::from_unix_time(seconds, 0)))?;
            Some((
                self.size.or(header.entry_size().ok())?,
                Attributes { mode: header.mode().ok()? & 0o7777, modified },
            ))
        };
        let (size, attributes) = numbers().ok_or_else(|| refuse("has a malformed number"))?;
        let kind = match header.entry_type() {
            EntryType::Regular => Kind::File { size },
            EntryType::Directory | EntryType::Symlink if size > 0 => {
                return Err(refuse("has contents but is no file"));
            }
            EntryType::Directory => Kind::Directory,
            EntryType::Symlink => {
                let target = self.target.as_deref().map(Into::into).or_else(|| header.link_name_bytes());
                Kind::Link { target: disk::path_from_bytes(&target.unwrap_or_default()) }
            }
            EntryType::Link => return Err(refuse("is a hard link, which huff neither packs nor restores")),
            _ => return Err(refuse("is not a file, a directory or a symbolic link")),
        };
        Ok(Entry::new(path, kind, attributes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_a_signed_decimal_number_of_seconds() {
        assert_eq!(time_record(FileTime::from_unix_time(7, 50)), "21 mtime=7.000000050\n");
        assert_eq!(time_record(FileTime::from_unix_time(-1, 750_000_000)), "22 mtime=-0.250000000\n");
        assert_eq!(parse_time("-0.25"), Some(FileTime::from_unix_time(-1, 750_000_000)));
        assert_eq!(parse_time("7.1234567899"), Some(FileTime::from_unix_time(7, 123_456_789)));
        assert_eq!(parse_time("7"), Some(FileTime::from_unix_time(7, 0)));
        for malformed in ["", ".5", "1.-5", "1.é", "9223372036854775808"] {
            assert_eq!(parse_time(malformed), None, "{malformed}");
        }
    }
}
