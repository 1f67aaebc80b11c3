//! The private directory in which a tree is built, and which goes away if the tree does not move in.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::system;

pub struct Staging {
    path: PathBuf,
    /// Once the directory is gone its name is no longer ours, and must be left alone.
    gone: bool,
}

impl Staging {
    /// Makes one in the directory that will hold `destination`.
    pub fn beside(destination: &Path) -> io::Result<Self> {
        Self::inside(destination.parent().ok_or(ErrorKind::NotFound)?)
    }

    /// Makes one from which files can be renamed into the existing directory `destination`. That is
    /// beside it, unless its parent is read-only or it is a mount point.
    pub fn for_merging(destination: &Path) -> io::Result<Self> {
        match Self::beside(destination) {
            Ok(staging) if staging.reaches(destination)? => Ok(staging),
            _ => Self::inside(destination),
        }
    }

    fn inside(parent: &Path) -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        let made =
            builder.prefix(".huff-").disable_cleanup(true).make_in(parent, system::create_private_dir)?;
        Ok(Self { path: made.path().into(), gone: false })
    }

    fn reaches(&self, destination: &Path) -> io::Result<bool> {
        // Two mounts may share a device. Linux then refuses even to rename a file that is not there.
        let probe = fs::rename(self.path.join("absent"), destination.join("absent"));
        Ok(!probe.is_err_and(|error| error.kind() == ErrorKind::CrossesDevices)
            && system::device(&fs::metadata(&self.path)?) == system::device(&fs::metadata(destination)?))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn rename(&mut self, destination: &Path) -> io::Result<()> {
        fs::rename(&self.path, destination).map(|()| self.gone = true)
    }

    pub fn remove(&mut self) -> io::Result<()> {
        remove_tree(&self.path).map(|()| self.gone = true)
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        if !self.gone {
            // The error that brought us here is the one to report.
            let _ = self.remove();
        }
    }
}

/// Removes the directory `root` and all in it, read-only directories too, and follows no link inside.
///
/// Unlike `fs::remove_dir_all`, it needs neither stack nor an open file for each level.
pub fn remove_tree(root: &Path) -> io::Result<()> {
    let mut directories = vec![root.to_path_buf()];
    let mut emptied = 0;
    while let Some(directory) = directories.get(emptied) {
        // Where modes cannot be set they do not hinder either.
        let _ = system::set_mode(directory, 0o700);
        for child in fs::read_dir(directory)? {
            let child = child?;
            if child.file_type()?.is_dir() {
                directories.push(child.path());
            } else {
                fs::remove_file(child.path())?;
            }
        }
        emptied += 1;
    }
    directories.iter().rev().try_for_each(fs::remove_dir)
}
