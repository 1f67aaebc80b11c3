//! Makes the files and links of a staged tree, on any thread.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::archive::entry::{Attributes, Entry, Kind};
use crate::archive::error::about;
use crate::system::disk::{self, Holes};
use crate::system::permissions;

/// A file or a link that [`Tree::admit`](super::Tree::admit) has allowed, and whose directory exists.
pub struct Admitted {
    pub(super) path: PathBuf,
    pub(super) kind: Kind,
    pub(super) attributes: Attributes,
}

impl Admitted {
    pub(super) fn new(path: PathBuf, entry: &Entry) -> Self {
        Self { path, kind: entry.kind.clone(), attributes: entry.attributes }
    }

    pub fn size(&self) -> u64 {
        self.kind.size()
    }
}

/// A file that is being written.
pub struct Draft {
    file: File,
    holes: Holes,
    path: PathBuf,
    attributes: Attributes,
}

/// The root of a staged tree. Paths are from there.
pub struct Site {
    pub(super) staged: PathBuf,
    pub(super) destination: PathBuf,
    /// The permission bits that a new file gets here if it asks for them.
    pub(super) given_bits: u32,
    /// How many entries the system has refused their modes or times.
    pub(super) refused: AtomicU64,
}

impl Site {
    /// Makes a link, or a file whose contents are at hand.
    pub fn put(&self, entry: &Admitted, contents: &[u8]) -> io::Result<()> {
        if let Kind::Link { target } = &entry.kind {
            let staged = self.staged.join(&entry.path);
            return replacing(&staged, || disk::create_link(&staged, target))
                .and_then(|()| self.tolerate([disk::set_time(&staged, entry.attributes.modified), Ok(())]))
                .map_err(|cause| self.blame(&entry.path, cause));
        }
        let mut draft = self.create(entry)?;
        self.write(&mut draft, contents)?;
        self.complete(draft)
    }

    pub fn create(&self, Admitted { path, attributes, .. }: &Admitted) -> io::Result<Draft> {
        let staged = self.staged.join(path);
        let file = replacing(&staged, || disk::create_file(&staged, attributes.mode & 0o777))
            .map_err(|cause| self.blame(path, cause))?;
        Ok(Draft { file, holes: Holes::default(), path: path.clone(), attributes: *attributes })
    }

    pub fn write(&self, draft: &mut Draft, bytes: &[u8]) -> io::Result<()> {
        draft.holes.write_all(&draft.file, bytes).map_err(|cause| self.blame(&draft.path, cause))
    }

    pub fn complete(&self, Draft { file, mut holes, path, attributes }: Draft) -> io::Result<()> {
        let mode = permissions::kept(attributes.mode);
        let sealed = holes.finish(&file).and_then(|()| {
            self.tolerate([
                filetime::set_file_handle_times(&file, None, Some(attributes.modified)),
                if mode & !self.given_bits == 0 { Ok(()) } else { disk::set_file_mode(&file, mode) },
            ])
        });
        sealed.and_then(|()| disk::close(file)).map_err(|cause| self.blame(&path, cause))
    }

    /// Removes a file that cannot be completed.
    pub fn discard(&self, Draft { file, path, .. }: Draft) -> io::Result<()> {
        drop(file);
        disk::remove_file(&self.staged.join(&path)).map_err(|cause| self.blame(&path, cause))
    }

    /// Where the user will look for `entry`.
    pub fn name_of(&self, entry: &Admitted) -> PathBuf {
        self.destination.join(&entry.path)
    }

    /// Errors name the file as the user will know it, not as it is staged.
    pub(super) fn blame(&self, path: &Path, cause: io::Error) -> io::Error {
        about(&self.destination.join(path), cause)
    }

    /// Takes the results of setting one entry's time and mode. A refusal is no reason to lose the data.
    pub(super) fn tolerate(&self, results: [io::Result<()>; 2]) -> io::Result<()> {
        if results.iter().any(Result::is_err) {
            self.refused.fetch_add(1, Relaxed);
        }
        results
            .into_iter()
            .filter_map(Result::err)
            .find(|error| !permissions::is_refusal(error))
            .map_or(Ok(()), Err)
    }
}

/// Runs `create`, which never opens what exists. As in tar, a later entry replaces an earlier one.
pub fn replacing<T>(path: &Path, create: impl Fn() -> io::Result<T>) -> io::Result<T> {
    match create() {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            disk::remove_file(path).and_then(|()| create())
        }
        created => created,
    }
}
