//! Moves a staged tree into a directory that exists.
//!
//! The whole move is planned first, so that a conflict changes nothing. The plan goes down only
//! where both sides have a real directory, so no link that stands in the destination is followed.

use std::collections::BTreeMap;
use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::error::about;
use super::system;

/// What must be removed before a rename can take a name. A rename itself replaces a file by a file.
enum Obstacle {
    None,
    FileOrLink,
    EmptyDirectory,
}

/// A merge under way. When dropped, it closes the directories that it had to open.
pub struct Merge<'a> {
    destination: &'a Path,
    /// The directories that both sides have, by path from the root, with the mode to give back, if any.
    shared: BTreeMap<PathBuf, Option<u32>>,
}

impl<'a> Merge<'a> {
    pub fn new(destination: &'a Path) -> Self {
        Self { destination, shared: BTreeMap::new() }
    }

    /// Moves all of `staging` in, but for the directories that are there already.
    pub fn take_from(&mut self, staging: &Path) -> io::Result<()> {
        for (path, obstacle) in self.plan(staging)? {
            let target = self.destination.join(&path);
            let cleared = match obstacle {
                Obstacle::None => Ok(()),
                Obstacle::FileOrLink => fs::remove_file(&target),
                Obstacle::EmptyDirectory => fs::remove_dir(&target),
            };
            cleared
                .and_then(|()| fs::rename(staging.join(path), &target))
                .map_err(|cause| about(&target, cause))?;
        }
        Ok(())
    }

    /// Whether the directory at `path` was there before.
    pub fn found(&self, path: &Path) -> bool {
        self.shared.contains_key(path)
    }

    /// Gives the directory at `path` its old mode back, if it had to be opened.
    pub fn close(&mut self, path: &Path) -> io::Result<()> {
        let mode = self.shared.get_mut(path).and_then(Option::take);
        mode.map_or(Ok(()), |mode| system::set_mode(&self.destination.join(path), mode))
    }

    fn plan(&mut self, staging: &Path) -> io::Result<Vec<(PathBuf, Obstacle)>> {
        let (mut moves, mut waiting) = (Vec::new(), vec![(PathBuf::new(), true)]);
        while let Some((path, is_directory)) = waiting.pop() {
            let target = self.destination.join(&path);
            let mut place = || {
                // Joining the root's empty path adds a slash, by which the root alone may be a link.
                let obstacle = match fs::symlink_metadata(&target) {
                    Err(error) if error.kind() == ErrorKind::NotFound => Obstacle::None,
                    Err(error) => return Err(error),
                    Ok(there) if there.is_dir() && is_directory => {
                        self.shared.insert(path.clone(), open_up(&target, &there));
                        for child in fs::read_dir(staging.join(&path))? {
                            let child = child?;
                            waiting.push((path.join(child.file_name()), child.file_type()?.is_dir()));
                        }
                        return Ok(());
                    }
                    Ok(there) if there.is_dir() && is_empty(&target)? => Obstacle::EmptyDirectory,
                    Ok(there) if there.is_dir() => {
                        let reason = "a directory that is not empty has the name of a file in the archive; move it away";
                        return Err(io::Error::new(ErrorKind::DirectoryNotEmpty, reason));
                    }
                    Ok(_) if is_directory => Obstacle::FileOrLink,
                    Ok(_) => Obstacle::None,
                };
                moves.push((path.clone(), obstacle));
                Ok(())
            };
            place().map_err(|cause| about(&target, cause))?;
        }
        Ok(moves)
    }
}

impl Drop for Merge<'_> {
    fn drop(&mut self) {
        // Any that are still open are so because of an error, which is the one to report.
        for (path, mode) in self.shared.iter().rev() {
            let _ = mode.map(|mode| system::set_mode(&self.destination.join(path), mode));
        }
    }
}

pub fn is_empty(directory: &Path) -> io::Result<bool> {
    Ok(fs::read_dir(directory)?.next().is_none())
}

/// Lets the owner into a read-only directory, and returns the old mode if it was changed.
fn open_up(directory: &Path, metadata: &Metadata) -> Option<u32> {
    let mode = system::mode(metadata);
    // Somebody else's directory cannot be changed, and may be open to us all the same.
    (mode & 0o700 != 0o700 && system::set_mode(directory, mode | 0o700).is_ok()).then_some(mode)
}
