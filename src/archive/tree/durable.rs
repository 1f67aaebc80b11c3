//! Brings new files to the disk before the old ones that they replace are removed, so that a crash
//! leaves the one or the other.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use super::staging::children;
use crate::system::disk::{self, Type};
use crate::system::permissions::is_refusal;

/// Up to this many files are synced one by one. Each waits for the disk once, while syncing the whole
/// file system also waits for all that other programs have written.
const FEW: usize = 32;

/// Syncs what is at each of `paths` below `staged`, with all that is under it.
pub fn sync_contents(staged: &Path, paths: &[&Path]) -> io::Result<()> {
    let mut waiting: Vec<PathBuf> = paths.iter().map(|path| staged.join(path)).collect();
    let mut found = Vec::new();
    while let Some(path) = waiting.pop() {
        match disk::status(&path)?.kind {
            Type::File => found.push(path),
            Type::Directory => {
                waiting.extend(children(&path)?.into_iter().map(|(name, _)| path.join(name)));
                found.push(path);
            }
            // These have no contents, and reach the disk with their names.
            _ => {}
        }
    }
    sync(&found, staged)
}

/// Syncs the directories that hold `paths` below `destination`. `neighbour` is a directory on the
/// same file system that we may read.
pub fn sync_names(destination: &Path, paths: &[&Path], neighbour: &Path) -> io::Result<()> {
    let parents: BTreeSet<_> = paths.iter().filter_map(|path| path.parent()).collect();
    sync(&Vec::from_iter(parents.into_iter().map(|parent| destination.join(parent))), neighbour)
}

fn sync(paths: &[PathBuf], neighbour: &Path) -> io::Result<()> {
    // What the system cannot do at all is no reason to give up. A write that failed is one.
    let is_done = |synced: io::Result<()>| match synced {
        Ok(()) => Ok(true),
        Err(error) if is_refusal(&error) => Ok(false),
        Err(error) => Err(error),
    };
    if paths.len() > FEW && is_done(disk::sync_file_system(neighbour))? {
        return Ok(());
    }
    let mut are_all_done = true;
    for path in paths {
        are_all_done &= is_done(disk::sync_path(path))?;
    }
    // A file whose mode keeps even its owner from opening it can be reached only this way.
    if are_all_done { Ok(()) } else { is_done(disk::sync_file_system(neighbour)).map(drop) }
}
