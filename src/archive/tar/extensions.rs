//! Reads an entry from its header and the extensions before that.

use std::io;
use std::path::Path;

use filetime::FileTime;
use tar::{EntryType, Header};

use super::pax;
use crate::archive::entry::{Attributes, Entry, Extended, Kind, Owner};
use crate::archive::error::{invalid, refusal};
use crate::system::disk;

/// Enough for the longest path that an entry may have.
pub const MAX_NAME: u64 = 64 << 10;
/// For all of an entry's PAX records. Linux allows one extended attribute 64 KiB.
pub const MAX_RECORDS: u64 = 1 << 20;

/// What extensions have said about the next entry.
#[derive(Default, PartialEq)]
pub struct Extensions {
    name: Option<Vec<u8>>,
    target: Option<Vec<u8>>,
    size: Option<u64>,
    modified: Option<FileTime>,
    user: Option<String>,
    group: Option<String>,
    extended: Extended,
}

impl Extensions {
    /// The size of the extension that `header` starts, or `None` if it is an entry's own header.
    pub fn size_of(header: &Header) -> io::Result<Option<u64>> {
        let (what, limit) = match header.entry_type() {
            EntryType::GNULongName | EntryType::GNULongLink => ("a long name", MAX_NAME),
            EntryType::XHeader => ("a PAX header", MAX_RECORDS),
            _ => return Ok(None),
        };
        match header.entry_size() {
            Ok(size) if size <= limit => Ok(Some(size)),
            _ => Err(invalid(format!("{what} is over the limit of {limit} bytes"))),
        }
    }

    /// Takes in an extension that has a [size](Self::size_of).
    pub fn add(&mut self, kind: EntryType, mut contents: &[u8]) -> io::Result<()> {
        let name = || contents.split(|&byte| byte == 0).next().map(<[u8]>::to_vec);
        match kind {
            EntryType::GNULongName => self.name = name(),
            EntryType::GNULongLink => self.target = name(),
            _ => {
                // One PAX header after another must not add up.
                self.extended = Extended::default();
                while !contents.is_empty() {
                    let added = pax::read(&mut contents).and_then(|(key, value)| self.add_record(key, value));
                    added.ok_or_else(|| invalid("a PAX record is malformed"))?;
                }
            }
        }
        Ok(())
    }

    fn add_record(&mut self, key: &[u8], value: &[u8]) -> Option<()> {
        let name = || (value.len() as u64 <= MAX_NAME && !value.contains(&0)).then_some(value);
        let text = || str::from_utf8(value).ok();
        match key {
            b"path" => self.name = Some(name()?.into()),
            b"linkpath" => self.target = Some(name()?.into()),
            b"size" => self.size = Some(text()?.parse().ok()?),
            b"mtime" => self.modified = Some(pax::parse_time(text()?)?),
            b"uname" => self.user = Some(name().and(text())?.into()),
            b"gname" => self.group = Some(name().and(text())?.into()),
            pax::ACCESS_LIST => self.extended.access_list = Some(text()?.into()),
            pax::DEFAULT_LIST => self.extended.default_list = Some(text()?.into()),
            _ => {
                if let Some(escaped) = key.strip_prefix(pax::ATTRIBUTE) {
                    self.extended.attributes.push((pax::attribute_name(escaped), value.into()));
                }
            }
        }
        Some(())
    }

    /// The entry that these extensions and `header` describe together.
    pub fn entry(mut self, header: &Header) -> io::Result<Entry> {
        let name = self.name.take().unwrap_or_else(|| header.path_bytes().into_owned());
        let without_slash = name.strip_suffix(b"/").filter(|name| !name.is_empty());
        let path = disk::path_from_bytes(without_slash.unwrap_or(&name));
        let kind = self.kind(header, &path)?;
        let attributes = self.attributes(header).ok_or_else(|| malformed(&path))?;
        Ok(Entry { path, kind, attributes, owner: self.owner(header), extended: self.extended.boxed() })
    }

    fn kind(&self, header: &Header, path: &Path) -> io::Result<Kind> {
        let size = self.size.or(header.entry_size().ok()).ok_or_else(|| malformed(path))?;
        let target = || {
            let target = self.target.as_deref().map(Into::into).or_else(|| header.link_name_bytes());
            disk::path_from_bytes(&target.unwrap_or_default())
        };
        let device = |is_block| match (header.device_major(), header.device_minor()) {
            (Ok(Some(major)), Ok(Some(minor))) => Ok(Kind::Device { is_block, major, minor }),
            _ => Err(malformed(path)),
        };
        let kind = match header.entry_type() {
            EntryType::Regular => return Ok(Kind::File { size }),
            EntryType::Directory => Kind::Directory,
            EntryType::Symlink => Kind::Link { target: target() },
            EntryType::Link => Kind::HardLink { target: target() },
            EntryType::Fifo => Kind::Fifo,
            EntryType::Char => device(false)?,
            EntryType::Block => device(true)?,
            _ => return Err(refusal(path, "is not a file, a directory, a link, a FIFO or a device")),
        };
        if size > 0 { Err(refusal(path, "has contents but is no file")) } else { Ok(kind) }
    }

    fn attributes(&self, header: &Header) -> Option<Attributes> {
        let seconds = header.mtime().ok().and_then(|seconds| seconds.try_into().ok());
        let modified = self.modified.or(seconds.map(|seconds| FileTime::from_unix_time(seconds, 0)))?;
        Some(Attributes { mode: header.mode().ok()? & 0o7777, modified })
    }

    /// Zeros without names stand for no owner, and not for root.
    fn owner(&mut self, header: &Header) -> Option<Box<Owner>> {
        let name = |field: Option<&[u8]>| String::from_utf8_lossy(field.unwrap_or_default()).into_owned();
        let owner = Owner {
            user_id: header.uid().ok()?.try_into().ok()?,
            group_id: header.gid().ok()?.try_into().ok()?,
            user: self.user.take().unwrap_or_else(|| name(header.username_bytes())),
            group: self.group.take().unwrap_or_else(|| name(header.groupname_bytes())),
        };
        (owner != Owner::default()).then(|| Box::new(owner))
    }
}

fn malformed(path: &Path) -> io::Error {
    refusal(path, "has a malformed number")
}
