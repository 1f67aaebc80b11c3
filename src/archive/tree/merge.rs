//! Moves a staged tree into a directory that exists: all of it, or none.
//!
//! The whole move is planned first, so that a conflict changes nothing. The plan goes down only where
//! both sides have a real directory, so no link that stands in the destination is followed. What is
//! replaced waits in the staging directory, so that a move that fails can be taken back, and
//! until what replaces it is on the disk.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::durable;
use super::staging::children;
use crate::archive::error::about;
use crate::system::disk::{self, Handle, Status, Type};
use crate::system::permissions;

/// A directory that both sides have.
struct Shared {
    before: Status,
    /// Whether its mode has been changed to let us in.
    is_opened: bool,
}

/// A change to the destination, at a path from the root.
enum Step {
    MovedIn,
    Exchanged,
    MovedAside(PathBuf),
    RemovedEmpty(Status),
}

/// A merge under way. When dropped, it closes the directories that it had to open.
pub struct Merge<'a> {
    staged: &'a Path,
    /// An empty directory beside the staged tree.
    aside: &'a Path,
    destination: &'a Path,
    shared: BTreeMap<PathBuf, Shared>,
    done: Vec<(PathBuf, Step)>,
}

impl<'a> Merge<'a> {
    pub fn new(staged: &'a Path, aside: &'a Path, destination: &'a Path) -> Self {
        Self { staged, aside, destination, shared: BTreeMap::new(), done: Vec::new() }
    }

    /// Moves all in, but for the directories that are there already. If it fails, call [`Self::undo`].
    pub fn run(&mut self) -> io::Result<()> {
        let moves = self.plan()?;
        let is_file = |obstacle: &Status| obstacle.kind != Type::Directory;
        let replacing = moves.iter().filter(|(_, obstacle)| obstacle.as_ref().is_some_and(is_file));
        let replacing: Vec<&Path> = replacing.map(|(path, _)| path.as_path()).collect();
        let blame = |cause| about(self.destination, cause);
        durable::sync_contents(self.staged, &replacing).map_err(blame)?;
        for (path, obstacle) in &moves {
            self.move_in(path, *obstacle).map_err(|cause| about(&self.destination.join(path), cause))?;
        }
        durable::sync_names(self.destination, &replacing, self.aside).map_err(blame)
    }

    /// Takes back what has been done, and tells whether all that was replaced is in its place again.
    pub fn undo(&mut self) -> bool {
        let (mut is_whole, is_touched) = (true, !self.done.is_empty());
        while let Some((path, step)) = self.done.pop() {
            let (staged, target) = (self.staged.join(&path), self.destination.join(path));
            let undone = match step {
                Step::MovedIn => disk::rename(&target, &staged),
                Step::Exchanged => disk::exchange(&staged, &target),
                Step::MovedAside(aside) => disk::rename(&aside, &target),
                Step::RemovedEmpty(Status { mode, group, modified, .. }) => {
                    disk::create_directory(&target, mode).map(|()| {
                        let _ = disk::set_owner(Handle::Named(&target), None, Some(group));
                        let _ = disk::set_mode(&target, mode);
                        let _ = disk::set_time(&target, modified);
                    })
                }
            };
            is_whole &= undone.is_ok();
        }
        for (path, shared) in self.shared.iter().filter(|_| is_touched) {
            let _ = disk::set_time(&self.destination.join(path), shared.before.modified);
        }
        is_whole
    }

    /// Whether the directory at `path` was there before.
    pub fn found(&self, path: &Path) -> bool {
        self.shared.contains_key(path)
    }

    /// Gives the directory at `path` its old mode back, if it had to be opened.
    pub fn close(&mut self, path: &Path) {
        if let Some(shared) = self.shared.get_mut(path) {
            shared.close(&self.destination.join(path));
        }
    }

    /// The paths to move, each with what is in its way.
    fn plan(&mut self) -> io::Result<Vec<(PathBuf, Option<Status>)>> {
        let (mut moves, mut waiting) = (Vec::new(), vec![(PathBuf::new(), true)]);
        // The directory that was last found to take new names.
        let mut writable = None;
        while let Some((path, is_directory)) = waiting.pop() {
            // Joining the root's empty path adds a slash, by which the root alone may be a link.
            let target = self.destination.join(&path);
            let blame = |cause| about(&target, cause);
            let there = disk::find(&target).map_err(blame)?;
            if let Some(before) = there.filter(|there| there.kind == Type::Directory) {
                if is_directory {
                    let is_opened = permissions::open_up(&target, &before);
                    self.shared.insert(path.clone(), Shared { before, is_opened });
                    let children = children(&self.staged.join(&path)).map_err(blame)?.into_iter().rev();
                    waiting.extend(children.map(|(name, is_directory)| (path.join(name), is_directory)));
                    continue;
                }
                if !children(&target).map_err(blame)?.is_empty() {
                    let reason =
                        "a directory that is not empty has the name of a file in the archive; move it away";
                    return Err(blame(io::Error::new(ErrorKind::DirectoryNotEmpty, reason)));
                }
            }
            if let Some(parent) = target.parent().filter(|&parent| writable.as_deref() != Some(parent)) {
                // Where the system cannot tell, the move itself will.
                match disk::check_writable(parent) {
                    Err(cause) if cause.kind() == ErrorKind::PermissionDenied => {
                        return Err(about(parent, cause));
                    }
                    _ => writable = Some(parent.to_path_buf()),
                }
            }
            moves.push((path, there));
        }
        Ok(moves)
    }

    fn move_in(&mut self, path: &Path, obstacle: Option<Status>) -> io::Result<()> {
        let (staged, target) = (self.staged.join(path), self.destination.join(path));
        match obstacle {
            None => {}
            Some(empty) if empty.kind == Type::Directory => {
                disk::remove_directory(&target)?;
                self.done.push((path.into(), Step::RemovedEmpty(empty)));
            }
            // This way the name is never missing.
            Some(_) if disk::exchange(&staged, &target).is_ok() => {
                self.done.push((path.into(), Step::Exchanged));
                return refuse_directory(&staged);
            }
            Some(_) => {
                let aside = self.aside.join(self.done.len().to_string());
                disk::rename(&target, &aside)?;
                self.done.push((path.into(), Step::MovedAside(aside.clone())));
                refuse_directory(&aside)?;
            }
        }
        disk::rename(&staged, &target).map(|()| self.done.push((path.into(), Step::MovedIn)))
    }
}

/// A directory that has taken a file's place since the plan was made must not be removed in its stead.
fn refuse_directory(replaced: &Path) -> io::Result<()> {
    if disk::status(replaced)?.kind == Type::Directory { Err(ErrorKind::IsADirectory.into()) } else { Ok(()) }
}

impl Shared {
    fn close(&mut self, path: &Path) {
        if std::mem::take(&mut self.is_opened) {
            // It could be changed a moment ago, and there is nothing better to do if now it cannot.
            let _ = disk::set_mode(path, self.before.mode);
        }
    }
}

impl Drop for Merge<'_> {
    fn drop(&mut self) {
        for (path, shared) in self.shared.iter_mut().rev() {
            shared.close(&self.destination.join(path));
        }
    }
}
