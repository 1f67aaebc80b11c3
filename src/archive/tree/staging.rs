//! The private directory in which a tree is built, and which goes away with all that has not moved out.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::system::disk::{self, Type};
use crate::system::permissions::{self, Inheritance};

pub struct Staging {
    path: PathBuf,
    /// Whether it is still to be removed. Once it is gone, its name is no longer ours.
    is_ours: bool,
    /// Held so that there is a descriptor to empty it with, however few the process may have.
    reserve: Option<File>,
    announce: fn(Option<&Path>),
}

impl Staging {
    /// Makes one in the directory that will hold `destination`.
    pub fn beside(destination: &Path) -> io::Result<Self> {
        let parent = destination.parent().ok_or(ErrorKind::NotFound)?;
        Self::inside(parent).map_err(|cause| match cause.kind() {
            ErrorKind::NotFound if !parent.as_os_str().is_empty() => {
                io::Error::new(cause.kind(), format!("the directory {parent:?} does not exist"))
            }
            _ => cause,
        })
    }

    /// Makes one from which files can be renamed into the existing directory `destination`, and in
    /// which they inherit what they would there. That is beside it if possible, and else inside.
    pub fn for_merging(destination: &Path) -> io::Result<Self> {
        match Self::beside(destination) {
            Ok(beside) if beside.reaches(destination)? => {
                let is_alike = Inheritance::of(&beside.path)? == Inheritance::of(destination)?;
                Ok(if is_alike { beside } else { Self::inside(destination).unwrap_or(beside) })
            }
            _ => Self::inside(destination),
        }
    }

    fn inside(parent: &Path) -> io::Result<Self> {
        let make = |path: &Path| permissions::make_directory(path, 0o700);
        let made = tempfile::Builder::new().prefix(".huff-").disable_cleanup(true).make_in(parent, make)?;
        let path = made.path().to_path_buf();
        match disk::open_directory(&path) {
            Ok(reserve) => Ok(Self { path, is_ours: true, reserve: Some(reserve), announce: |_| {} }),
            Err(cause) => disk::remove_directory(&path).and(Err(cause)),
        }
    }

    fn reaches(&self, destination: &Path) -> io::Result<bool> {
        // Two mounts may share a device. Linux then refuses even to rename a file that is not there.
        let probe = disk::rename(&self.path.join("absent"), &destination.join("absent"));
        Ok(!probe.is_err_and(|error| error.kind() == ErrorKind::CrossesDevices)
            && disk::status(&self.path)?.device == disk::status(destination)?.device)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Tells `announce` where it is, and later when it is no longer to be removed by others.
    pub fn announce_to(&mut self, announce: fn(Option<&Path>)) {
        self.announce = announce;
        announce(Some(&self.path));
    }

    /// Says that it may now come to hold files of the user's.
    pub fn withdraw(&self) {
        (self.announce)(None);
    }

    /// Leaves it where it is, for good.
    pub fn keep(&mut self) {
        self.is_ours = false;
    }

    pub fn remove(&mut self) -> io::Result<()> {
        self.withdraw();
        self.reserve = None;
        if std::mem::take(&mut self.is_ours) { remove_tree(&self.path) } else { Ok(()) }
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        // The error that brought us here is the one to report.
        let _ = self.remove();
    }
}

/// Removes the directory `root` and all in it, read-only directories too, and follows no link inside.
///
/// Unlike `fs::remove_dir_all`, it needs neither stack nor an open file for each level.
pub fn remove_tree(root: &Path) -> io::Result<()> {
    let mut path = root.to_path_buf();
    let mut levels = vec![remove_files(&path)?];
    while let Some(directories) = levels.last_mut() {
        if let Some(name) = directories.pop() {
            path.push(name);
            levels.push(remove_files(&path)?);
        } else {
            disk::remove_directory(&path)?;
            path.pop();
            levels.pop();
        }
    }
    Ok(())
}

/// Removes all but the directories from `directory`, and returns their names.
fn remove_files(directory: &Path) -> io::Result<Vec<OsString>> {
    permissions::open_up(directory, &disk::status(directory)?);
    let mut directories = Vec::new();
    for (name, is_directory) in children(directory)? {
        if is_directory {
            directories.push(name);
        } else {
            disk::remove_file(&directory.join(name))?;
        }
    }
    Ok(directories)
}

/// The names in `directory`, in order, each with whether it is a directory.
pub fn children(directory: &Path) -> io::Result<Vec<(OsString, bool)>> {
    let mut children = Vec::new();
    for (name, kind) in disk::list(directory, disk::open_directory(directory)?)? {
        let kind = kind.map_or_else(|| disk::status(&directory.join(&name)).map(|status| status.kind), Ok)?;
        children.push((name, kind == Type::Directory));
    }
    children.sort_unstable();
    Ok(children)
}
