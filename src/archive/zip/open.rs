//! A `.zip` as a list of entries.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use filetime::FileTime;

use super::NameEncoding;
use super::read::{damage, pour};
use crate::archive::entry::{Attributes, Entry, Kind};
use crate::archive::error::{Error, refusal};
use crate::formats::zip::{self, Contents, Directory, Flaw, LINK, Member, Name, ReadAt, Source, TYPE};
use crate::frame::Totals;
use crate::options::DecodeOptions;
use crate::system::{disk, permissions};

/// No system takes a longer target for a link.
const MAX_TARGET: u64 = 4096;

/// How a `.zip` is read.
#[derive(Clone, Default)]
pub struct Reading {
    /// For the names that do not say which encoding they are in. Without it, that is guessed.
    pub names: Option<NameEncoding>,
    /// Its limit on the window holds for each entry.
    pub options: DecodeOptions,
    /// Whether it opens even though some entries are amiss, for a salvage to name them.
    pub is_lenient: bool,
}

/// A `.zip` whose central directory has been read, and held against the local headers.
pub struct Zip {
    pub(super) source: Source,
    /// Without its members, which are in the items.
    pub(super) directory: Directory,
    pub(super) items: Vec<Item>,
    pub(super) window_limit: u64,
    /// What a lenient reading has left out, by its name, and why.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command salvages"))]
    pub(super) left_out: Vec<(PathBuf, String)>,
}

pub(super) struct Item {
    pub entry: Entry,
    pub member: Member,
}

/// Whether `file` ends as a `.zip` does, as one behind a stub still does.
pub fn ends(mut file: &File) -> bool {
    let mut is_zip = || {
        // On Windows, reading at an offset moves the position.
        let position = file.stream_position()?;
        let is_zip = zip::is_at_end_of(&Source::new(file.try_clone()?, file.metadata()?.len()));
        file.seek(SeekFrom::Start(position)).and(is_zip)
    };
    is_zip().unwrap_or(false)
}

impl Zip {
    /// Opens a regular file.
    pub fn open(file: File) -> io::Result<Self> {
        Self::open_with(file, &Reading::default())
    }

    /// Like [`Self::open`], with the given settings.
    pub fn open_with(file: File, reading: &Reading) -> io::Result<Self> {
        let len = file.metadata()?.len();
        Self::of(file, len, reading)
    }

    /// Opens the `len` bytes of any source, such as a `Vec`.
    pub fn of(source: impl ReadAt + 'static, len: u64, reading: &Reading) -> io::Result<Self> {
        let (source, window_limit) = (Source::new(source, len), reading.options.window_limit);
        let mut directory = Directory::read(&source, reading.names)?;
        let mut members = std::mem::take(&mut directory.members);
        if reading.is_lenient {
            choose_names(&mut members);
        }
        let mut contents = Contents::new(&source, window_limit);
        let (mut items, mut left_out) = (Vec::with_capacity(members.len()), Vec::new());
        for member in members {
            match entry(&member, &mut contents, reading.is_lenient).map_err(Error::from) {
                Ok(entry) => items.push(Item { entry, member }),
                Err(Error::DamagedEntry { path, reason } | Error::RefusedEntry { path, reason })
                    if reading.is_lenient =>
                {
                    left_out.push((path, reason));
                }
                Err(error) => return Err(error.into()),
            }
        }
        Ok(Self { source, directory, items, window_limit, left_out })
    }

    /// In the order of the archive, with all namesakes.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.items.iter().map(|item| &item.entry)
    }

    /// The encoding that the names were taken to be in, if that was a guess.
    #[cfg_attr(not(feature = "query"), expect(dead_code, reason = "only searches and the command say so"))]
    pub fn guessed_encoding(&self) -> Option<NameEncoding> {
        self.directory.guess
    }

    /// The paths from which a leading slash or a drive has been dropped.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command says so"))]
    pub fn made_relative(&self) -> impl Iterator<Item = &Path> {
        self.items.iter().filter(|item| item.member.name.was_absolute).map(|item| &*item.entry.path)
    }

    /// The original size is what the files claim.
    pub fn totals(&self) -> Totals {
        let original = self.entries().fold(0_u64, |sum, entry| sum.saturating_add(entry.kind.size()));
        Totals { original, compressed: self.source.len }
    }
}

/// Of an entry's two names, takes the local one unless another entry has it, and then the central one.
/// Its flaw keeps the name that was not taken. If both are in use, it gets one of its own.
fn choose_names(members: &mut [Member]) {
    let has_two = |member: &Member| matches!(member.flaw, Some(Flaw::OtherName(_)));
    let sound = members.iter().filter(|member| !has_two(member));
    let mut taken: HashSet<_> = sound.map(|member| member.name.bytes.clone()).collect();
    for (member, number) in members.iter_mut().zip(1..) {
        let Some(Flaw::OtherName(local)) = &mut member.flaw else { continue };
        if !taken.contains(&local.bytes) && !local.bytes.contains(&0) {
            std::mem::swap(&mut member.name, local);
            member.is_directory = member.name.had_last_slash && member.size == 0;
        }
        while !taken.insert(member.name.bytes.clone()) {
            member.name.bytes.extend(format!("~{number}").bytes());
        }
    }
}

pub(super) fn path_of(name: &Name) -> PathBuf {
    disk::path_from_bytes(if name.bytes.is_empty() { b"." } else { &name.bytes })
}

fn entry(member: &Member, contents: &mut Contents, is_lenient: bool) -> io::Result<Entry> {
    let path = path_of(&member.name);
    match &member.flaw {
        Some(Flaw::OtherName(_)) if is_lenient => {}
        Some(flaw) => return Err(damage(&path, flaw.reason())),
        None => {}
    }
    if let Some(encoding) = member.name.misfit {
        return Err(refusal(&path, format!("has a name that is not in {encoding}")));
    }
    if member.name.bytes.contains(&0) {
        return Err(refusal(&path, "has a zero byte in its name"));
    }
    let kind = match member.mode.map(|mode| mode & TYPE) {
        _ if member.is_directory && member.size > 0 => {
            return Err(refusal(&path, "has contents but is no file"));
        }
        _ if member.is_directory => Kind::Directory,
        Some(LINK) => link(&path, member, contents)?,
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

fn link(path: &Path, member: &Member, contents: &mut Contents) -> io::Result<Kind> {
    if member.size > MAX_TARGET {
        return Err(refusal(path, format!("is a link whose target is over the limit of {MAX_TARGET} bytes")));
    }
    let mut target = vec![0; member.size as usize];
    let mut room = &mut target[..];
    match pour(contents, path, member, |bytes| room.write_all(bytes)).map_err(Error::from) {
        Ok(()) => Ok(Kind::Link { target: disk::path_from_bytes(&target) }),
        // One that cannot be read is listed as a file. Restoring it meets the fault again, and names it.
        Err(Error::DamagedEntry { .. } | Error::RefusedEntry { .. }) => Ok(Kind::File { size: member.size }),
        Err(error) => Err(error.into()),
    }
}
