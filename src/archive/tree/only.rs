//! The part of an archive that `--only` asks for.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::archive::entry::confined;

/// Paths from the root, each with whether it has been found. None at all stands for everything.
pub struct Only(Vec<(PathBuf, bool)>);

impl Only {
    pub fn new(paths: &[PathBuf]) -> io::Result<Self> {
        let wanted = |path: &PathBuf| Ok((confined(path).ok_or_else(|| not_in_archive(path))?, false));
        paths.iter().map(wanted).collect::<io::Result<_>>().map(Self)
    }

    pub fn wants(&self, path: &Path) -> bool {
        self.0.is_empty() || self.0.iter().any(|(wanted, _)| path.starts_with(wanted))
    }

    /// Notes that the archive has `path`, and tells whether that is wanted or is on the way to what is.
    pub fn meet(&mut self, path: &Path, is_directory: bool) -> bool {
        self.0.iter_mut().for_each(|(wanted, found)| *found |= path.starts_with(wanted));
        self.wants(path) || is_directory && self.0.iter().any(|(wanted, _)| wanted.starts_with(path))
    }

    /// Fails if a path has not been met.
    pub fn check(&self) -> io::Result<()> {
        self.0.iter().find(|(_, found)| !found).map_or(Ok(()), |(path, _)| Err(not_in_archive(path)))
    }
}

fn not_in_archive(path: &Path) -> io::Error {
    io::Error::new(ErrorKind::NotFound, format!("the archive has no entry {path:?}"))
}
