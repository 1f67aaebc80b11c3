//! Makes the files and links of a staged tree, on any thread.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::extras::Extras;
use crate::archive::entry::{Entry, Kind};
use crate::archive::error::about;
use crate::archive::left_out::Feature;
use crate::system::disk::{self, Handle, Holes, Type};
use crate::system::permissions;

/// An entry that [`Tree::admit`](super::Tree::admit) has allowed, and whose directory exists. Its path,
/// and the target of a hard link, are plain names from the root.
pub struct Admitted(pub(super) Entry);

impl Admitted {
    pub fn size(&self) -> u64 {
        self.0.size()
    }

    /// Whether it can be made only after the entries before it.
    pub fn is_hard_link(&self) -> bool {
        matches!(self.0.kind, Kind::HardLink { .. })
    }
}

/// A file that is being written.
pub struct Draft {
    file: File,
    holes: Holes,
    entry: Entry,
}

/// The root of a staged tree. Paths are from there.
pub struct Site {
    pub(super) staged: PathBuf,
    pub(super) destination: PathBuf,
    /// The permission bits that a new file gets here if it asks for them.
    pub(super) given_bits: u32,
    /// How many entries the system has refused their modes or times.
    pub(super) refused: AtomicU64,
    pub(super) extras: Extras,
}

impl Site {
    /// Makes a link, a special file, or a file whose contents are at hand.
    pub fn put(&self, admitted: &Admitted, contents: &[u8]) -> io::Result<()> {
        let entry = &admitted.0;
        if !matches!(entry.kind, Kind::File { .. }) {
            return self.put_without_contents(entry).map_err(|cause| self.blame(&entry.path, cause));
        }
        let mut draft = self.create(admitted)?;
        self.write(&mut draft, contents)?;
        self.complete(draft)
    }

    fn put_without_contents(&self, entry: &Entry) -> io::Result<()> {
        let staged = self.staged.join(&entry.path);
        let special = |kind, node| replacing(&staged, || disk::create_special(&staged, kind, node));
        let made = match entry.kind {
            Kind::HardLink { ref target } => {
                return replacing(&staged, || disk::create_hard_link(&staged, &self.staged.join(target)));
            }
            Kind::Link { ref target } => Ok(replacing(&staged, || disk::create_link(&staged, target))?),
            Kind::Device { is_block: true, major, minor } => special(Type::BlockDevice, (major, minor)),
            Kind::Device { is_block: false, major, minor } => special(Type::CharacterDevice, (major, minor)),
            _ => special(Type::Fifo, (0, 0)),
        };
        match made {
            // Only root may make a device.
            Err(error) if permissions::is_refusal(&error) => self.extras.miss(Feature::Special),
            made => {
                made?;
                let has_mode = !matches!(entry.kind, Kind::Link { .. });
                let is_due = has_mode || self.extras.are_due(entry);
                let moded = if is_due { self.extras.give(Handle::Named(&staged), entry) } else { Ok(()) };
                self.tolerate([disk::set_time(&staged, entry.attributes.modified), moded])?;
            }
        }
        Ok(())
    }

    pub fn create(&self, Admitted(entry): &Admitted) -> io::Result<Draft> {
        let staged = self.staged.join(&entry.path);
        // Giving it attributes takes the right to write.
        let mode = if self.extras.are_due(entry) { 0o600 } else { entry.attributes.mode & 0o777 };
        let file = replacing(&staged, || disk::create_file(&staged, mode))
            .map_err(|cause| self.blame(&entry.path, cause))?;
        Ok(Draft { file, holes: Holes::default(), entry: entry.clone() })
    }

    pub fn write(&self, draft: &mut Draft, bytes: &[u8]) -> io::Result<()> {
        draft.holes.write_all(&draft.file, bytes).map_err(|cause| self.blame(&draft.entry.path, cause))
    }

    pub fn complete(&self, Draft { file, mut holes, entry }: Draft) -> io::Result<()> {
        let sealed = holes.finish(&file).and_then(|()| {
            let timed = filetime::set_file_handle_times(&file, None, Some(entry.attributes.modified));
            self.tolerate([timed, self.give_mode(&file, &entry)])
        });
        sealed.and_then(|()| disk::close(file)).map_err(|cause| self.blame(&entry.path, cause))
    }

    fn give_mode(&self, file: &File, entry: &Entry) -> io::Result<()> {
        if self.extras.are_due(entry) {
            return self.extras.give(Handle::Open(file), entry);
        }
        let mode = permissions::kept(entry.attributes.mode);
        if mode & !self.given_bits == 0 { Ok(()) } else { disk::set_file_mode(file, mode) }
    }

    /// Gives a `directory` that has been filled the time and the mode of its entry, if it has had one.
    pub(super) fn settle(&self, directory: &Path, entry: Option<&Entry>) -> [io::Result<()>; 2] {
        let Some(entry) = entry else { return [Ok(()), Ok(())] };
        let timed = disk::set_time(directory, entry.attributes.modified);
        let moded = if self.extras.are_due(entry) {
            disk::open_directory(directory).and_then(|opened| self.extras.give(Handle::Open(&opened), entry))
        } else {
            permissions::settle_directory(directory, entry.attributes.mode)
        };
        [timed, moded]
    }

    /// Removes a file that cannot be completed.
    pub fn discard(&self, Draft { file, entry, .. }: Draft) -> io::Result<()> {
        drop(file);
        disk::remove_file(&self.staged.join(&entry.path)).map_err(|cause| self.blame(&entry.path, cause))
    }

    /// Where the user will look for `entry`.
    pub fn name_of(&self, Admitted(entry): &Admitted) -> PathBuf {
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
