//! Builds the tree of a tar stream in a staging directory, and moves it into place once it is whole.
//!
//! Nothing is written outside, because of three rules. A path has only plain names. Each directory
//! on its way is one that was made here, and those are never replaced. And its last name is
//! created anew, never opened.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Component, Path, PathBuf};

use filetime::FileTime;

use super::entry::{Attributes, Entry, Kind};
use super::error::{about, invalid};
use super::merge::{self, Merge};
use super::parse::{Parser, Visitor};
use super::staging::Staging;
use super::system;

/// All permission bits but set-user-id and set-group-id.
const KEPT_BITS: u32 = 0o1777;

/// Restores the tar stream that is written to it. The destination is untouched until [`Self::finish`].
pub struct Unpacker {
    parser: Parser,
    tree: StagedTree,
    merging: bool,
}

impl Unpacker {
    /// Prepares to make `destination` a copy of the archive's directory.
    ///
    /// A destination that is not empty needs `force`. Then entries replace their namesakes, and
    /// nothing else is removed. If `only` has paths, as the archive spells them, just those are
    /// restored, with all under them and the directories above them; each must be found.
    pub fn new(destination: &Path, force: bool, only: &[PathBuf]) -> io::Result<Self> {
        let wanted = |path: &PathBuf| Ok((confined(path).ok_or_else(|| not_in_archive(path))?, false));
        let only = only.iter().map(wanted).collect::<io::Result<_>>()?;
        let (staging, merging) = stage(destination, force).map_err(|cause| about(destination, cause))?;
        let directories = BTreeMap::from([(PathBuf::new(), None)]);
        let tree = StagedTree { file: None, staging, destination: destination.into(), directories, only };
        Ok(Self { parser: Parser::new(), tree, merging })
    }

    /// Moves the tree into place. Call it only when the stream has been verified to its end.
    pub fn finish(mut self) -> io::Result<()> {
        self.parser.finish()?;
        if let Some((path, _)) = self.tree.only.iter().find(|(_, found)| !found) {
            return Err(not_in_archive(path));
        }
        if self.merging { self.tree.merge() } else { self.tree.rename() }
    }
}

impl Write for Unpacker {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.parser.push(bytes, &mut self.tree).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Returns a staging directory for `destination`, and whether that exists.
fn stage(destination: &Path, force: bool) -> io::Result<(Staging, bool)> {
    let refuse = |reason| Err(io::Error::new(ErrorKind::AlreadyExists, reason));
    match fs::symlink_metadata(destination) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok((Staging::beside(destination)?, false)),
        Err(error) => Err(error),
        Ok(_) if !destination.is_dir() => refuse("exists and is not a directory"),
        Ok(_) if force || merge::is_empty(destination)? => {
            Ok((Staging::for_merging(&destination.canonicalize()?)?, true))
        }
        Ok(_) => refuse("exists and is not empty; use -f to unpack into it"),
    }
}

/// `path` as plain names from the root, unless it is absolute or has `..`.
fn confined(path: &Path) -> Option<PathBuf> {
    let names = path.components().filter(|&component| component != Component::CurDir);
    names.map(|component| matches!(component, Component::Normal(_)).then_some(component)).collect()
}

fn not_in_archive(path: &Path) -> io::Error {
    io::Error::new(ErrorKind::NotFound, format!("the archive has no entry {path:?}"))
}

/// Paths are from the root, whose own is empty.
struct StagedTree {
    /// The file that is being written. It comes first so that it is closed before it is removed.
    file: Option<(File, PathBuf, Attributes)>,
    staging: Staging,
    destination: PathBuf,
    /// Every directory made so far. Attributes wait, since filling a directory needs its write
    /// permission and changes its time.
    directories: BTreeMap<PathBuf, Option<Attributes>>,
    /// The paths asked for, each with whether it has been found.
    only: Vec<(PathBuf, bool)>,
}

impl Visitor for StagedTree {
    fn begin(&mut self, Entry { path: spelled, kind, attributes }: Entry) -> io::Result<()> {
        let refuse = |what| invalid(format!("the entry {spelled:?} {what}"));
        let path = confined(&spelled).ok_or_else(|| refuse("leads out of the directory"))?;
        let leads_to_wanted =
            kind == Kind::Directory && self.only.iter().any(|(wanted, _)| wanted.starts_with(&path));
        if !self.is_wanted(&path) && !leads_to_wanted {
            return Ok(());
        }
        self.only.iter_mut().for_each(|(wanted, found)| *found |= path.starts_with(wanted));
        if let Some(known) = self.directories.get_mut(&path) {
            *known = Some(attributes);
            return if kind == Kind::Directory { Ok(()) } else { Err(refuse("would replace a directory")) };
        }
        match self.make_parents(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                return Err(refuse("lies behind a link or a file, and so may lead out of the directory"));
            }
            made => made.and_then(|()| self.create(&path, &kind, attributes)),
        }
        .map_err(|cause| self.blame(&path, cause))
    }

    fn contents(&mut self, bytes: &[u8]) -> io::Result<()> {
        let Some((file, path, _)) = &self.file else { return Ok(()) };
        Write::write_all(&mut &*file, bytes).map_err(|cause| self.blame(path, cause))
    }

    fn end(&mut self) -> io::Result<()> {
        let Some((file, path, Attributes { mode, modified })) = self.file.take() else { return Ok(()) };
        filetime::set_file_handle_times(&file, None, Some(modified))
            .and_then(|()| system::set_file_mode(&file, mode & KEPT_BITS))
            .map_err(|cause| self.blame(&path, cause))
    }
}

impl StagedTree {
    fn is_wanted(&self, path: &Path) -> bool {
        self.only.is_empty() || self.only.iter().any(|(wanted, _)| path.starts_with(wanted))
    }

    /// Errors name the file as the user will know it, not as it is staged.
    fn blame(&self, path: &Path, cause: io::Error) -> io::Error {
        about(&self.destination.join(path), cause)
    }

    /// Makes the directories above `path` that had no entry. Anything in their place is an error.
    fn make_parents(&mut self, path: &Path) -> io::Result<()> {
        let missing = path.ancestors().skip(1).take_while(|&parent| !self.directories.contains_key(parent));
        for parent in missing.collect::<Vec<_>>().into_iter().rev() {
            fs::create_dir(self.staging.path().join(parent))?;
            self.directories.insert(parent.into(), None);
        }
        Ok(())
    }

    fn create(&mut self, path: &Path, kind: &Kind, attributes: Attributes) -> io::Result<()> {
        let staged = self.staging.path().join(path);
        match kind {
            Kind::Directory => {
                replacing(&staged, || system::create_private_dir(&staged))?;
                self.directories.insert(path.into(), Some(attributes));
            }
            Kind::File { .. } => {
                self.file =
                    Some((replacing(&staged, || File::create_new(&staged))?, path.into(), attributes));
            }
            Kind::Link { target } => {
                replacing(&staged, || system::symlink(target, &staged))?;
                set_time(&staged, attributes.modified)?;
            }
        }
        Ok(())
    }

    /// Makes the staging directory the destination.
    fn rename(&mut self) -> io::Result<()> {
        let mut children_first = self.directories.iter().rev();
        // The root keeps the tree private to the last, and some systems rename only what is writable.
        let root = children_first.next_back().and_then(|(_, attributes)| *attributes);
        for (path, &attributes) in children_first {
            settle(&self.staging.path().join(path), attributes).map_err(|cause| self.blame(path, cause))?;
        }
        let destination: PathBuf = self.destination.components().collect();
        self.staging
            .rename(&destination)
            .and_then(|()| settle(&destination, root))
            .map_err(|cause| about(&destination, cause))
    }

    fn merge(&mut self) -> io::Result<()> {
        let mut merge = Merge::new(&self.destination);
        merge.take_from(self.staging.path())?;
        // Now, because it may lie in the destination, whose time is about to be set.
        self.staging.remove().map_err(|cause| about(self.staging.path(), cause))?;
        for (path, &attributes) in self.directories.iter().rev() {
            // A directory that was there and only leads to what was asked for stays as it is.
            let attributes = attributes.filter(|_| self.is_wanted(path) || !merge.found(path));
            merge
                .close(path)
                .and_then(|()| settle(&self.destination.join(path), attributes))
                .map_err(|cause| self.blame(path, cause))?;
        }
        Ok(())
    }
}

/// Runs `create`, which never opens what exists. As in tar, a later entry replaces an earlier one.
fn replacing<T>(path: &Path, create: impl Fn() -> io::Result<T>) -> io::Result<T> {
    match create() {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            fs::remove_file(path).and_then(|()| create())
        }
        created => created,
    }
}

/// Gives a directory that has been filled its attributes, if it has any.
fn settle(directory: &Path, attributes: Option<Attributes>) -> io::Result<()> {
    let Some(Attributes { mode, modified }) = attributes else { return Ok(()) };
    set_time(directory, modified)?;
    system::set_mode(directory, mode & KEPT_BITS)
}

fn set_time(path: &Path, modified: FileTime) -> io::Result<()> {
    filetime::set_symlink_file_times(path, FileTime::now(), modified)
}
