//! A `.zip` as a list of entries, and the rules that they must keep among each other.

use std::fs::File;
use std::io;
use std::path::PathBuf;

use filetime::FileTime;
use rawzip::{FileReader, ReaderAt};

use crate::archive::entry::{Attributes, Entry, Kind};
use crate::archive::error::refusal;
use crate::archive::tree::{LIES_BEHIND, REPLACES_DIRECTORY};
use crate::formats::zip::{self, Inflater, LINK, Member, Reader, TYPE};
use crate::frame::Totals;
use crate::system::{disk, permissions};

/// No system takes a longer target for a link.
const MAX_TARGET: u64 = 4096;

/// A `.zip` whose central directory has been read.
pub struct Zip {
    pub(super) reader: Reader,
    pub(super) items: Vec<Item>,
    len: u64,
}

pub(super) struct Item {
    pub entry: Entry,
    pub member: Member,
}

/// Whether `file` ends as a `.zip` does, as one behind a stub still does.
pub fn ends(file: &File) -> bool {
    let is_zip = |file: File| Ok((file.metadata()?.len(), FileReader::from(file)));
    file.try_clone().and_then(is_zip).is_ok_and(|(len, file)| zip::is_at_end_of(&file, len))
}

impl Zip {
    /// Opens a regular file.
    pub fn open(file: File) -> io::Result<Self> {
        let len = file.metadata()?.len();
        Self::of(FileReader::from(file), len)
    }

    /// Opens the `len` bytes of any source, such as a `Vec`.
    pub fn of(source: impl ReaderAt + Send + Sync + 'static, len: u64) -> io::Result<Self> {
        let ((reader, members), mut inflater) = (Reader::open(source, len)?, None);
        let item = |mut member| Ok(Item { entry: entry(&mut member, &reader, &mut inflater)?, member });
        let items = members.into_iter().map(item).collect::<io::Result<_>>()?;
        Ok(Self { reader, items, len })
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.items.iter().map(|item| &item.entry)
    }

    /// The original size is what the files claim.
    pub fn totals(&self) -> Totals {
        let original = self.entries().fold(0_u64, |sum, entry| sum.saturating_add(entry.kind.size()));
        Totals { original, compressed: self.len }
    }

    /// The one entry, if there is nothing but a file.
    pub fn lone_file(&self) -> Option<&Entry> {
        match &self.items[..] {
            [Item { entry, .. }] if matches!(entry.kind, Kind::File { .. }) => Some(entry),
            _ => None,
        }
    }

    /// The entries with their places, sorted, so that each directory comes before what is in it. Of
    /// namesakes only the last is there. Fails unless all of them can be made, in any order.
    pub(super) fn plan(&self) -> io::Result<Vec<(PathBuf, &Item)>> {
        let mut sorted =
            self.items.iter().map(|item| Ok((item.entry.place()?, item))).collect::<io::Result<Vec<_>>>()?;
        sorted.sort_by(|a, b| a.0.cmp(&b.0));
        let mut plan: Vec<(PathBuf, &Item)> = Vec::with_capacity(sorted.len());
        for (path, item) in sorted {
            let is_directory = |item: &Item| item.entry.kind == Kind::Directory;
            let namesake = plan.pop_if(|(last, _)| *last == path);
            let was_directory =
                path.as_os_str().is_empty() || namesake.is_some_and(|(_, old)| is_directory(old));
            if was_directory && !is_directory(item) {
                return Err(refusal(&item.entry.path, REPLACES_DIRECTORY));
            }
            if plan.last().is_some_and(|(last, above)| !is_directory(above) && path.starts_with(last)) {
                return Err(refusal(&item.entry.path, LIES_BEHIND));
            }
            plan.push((path, item));
        }
        Ok(plan)
    }
}

fn entry(member: &mut Member, reader: &Reader, inflater: &mut Option<Inflater>) -> io::Result<Entry> {
    let name = std::mem::take(&mut member.name);
    let path = disk::path_from_bytes(if name.is_empty() { b"." } else { &name });
    if name.contains(&0) {
        return Err(refusal(&path, "has a zero byte in its name"));
    }
    let kind = match member.mode.map(|mode| mode & TYPE) {
        _ if member.is_directory && member.size > 0 => {
            return Err(refusal(&path, "has contents but is no file"));
        }
        _ if member.is_directory => Kind::Directory,
        Some(LINK) if member.size > MAX_TARGET => {
            return Err(refusal(
                &path,
                format!("is a link whose target is over the limit of {MAX_TARGET} bytes"),
            ));
        }
        Some(LINK) => {
            let mut target = Vec::new();
            let keep = |bytes: &[u8]| io::Write::write_all(&mut target, bytes);
            // One that cannot be read is listed as a file. Restoring it meets the fault again, and names it.
            match reader.copy(member, inflater.get_or_insert_default(), keep) {
                Ok(()) => Kind::Link { target: disk::path_from_bytes(&target) },
                Err(zip::Fault::Entry(_)) => Kind::File { size: member.size },
                Err(zip::Fault::Read(cause) | zip::Fault::Write(cause)) => return Err(cause),
            }
        }
        // What `zip` reads from a pipe has the pipe's type, and is a file all the same.
        _ => Kind::File { size: member.size },
    };
    let usual = || permissions::usual(member.is_directory, member.is_read_only);
    let attributes = Attributes {
        mode: member.mode.map_or_else(usual, |mode| mode & !TYPE),
        modified: FileTime::from_unix_time(member.modified.0, member.modified.1),
    };
    Ok(Entry::new(path, kind, attributes))
}
