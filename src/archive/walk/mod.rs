//! Walks the inputs of an archive, for either format, and gives their entries and contents in turn.
//!
//! The order is preorder, with each directory sorted by the bytes of its names. The tree may be in use:
//! what changes or goes meanwhile gets a warning. Memory depends on the widest directories, not on any file.

mod contents;
mod exclude;
mod inputs;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::entry::{self, Attributes, Entry, Kind};
use super::error::{Warning, about, wording};
use crate::system::disk::{self, Identity, Status, Type};
use crate::system::permissions::{self, Access};
use contents::Contents;
pub use exclude::Exclude;
use inputs::Place;

/// What goes into an archive.
#[derive(Default)]
pub struct Sources<'a> {
    /// One directory, which becomes the root; or several names of any kind, which go into the root.
    pub inputs: &'a [PathBuf],
    pub exclude: &'a [Exclude],
    /// Files that are not packed under any of their names: the archive and its temporary file, or
    /// `/dev/stdout`. Those that do not exist are ignored.
    pub leave_out: &'a [PathBuf],
    /// Whether a file that cannot be read gets a warning instead of an error.
    pub skip_unreadable: bool,
}

/// Reading from it gives the contents of the entry that it gave last.
pub struct Walker<W> {
    exclude: Vec<Exclude>,
    left_out: Vec<Identity>,
    skip_unreadable: bool,
    warn: W,
    /// The inputs that are still to come, the next one last.
    inputs: Vec<Place>,
    /// The directories from an input down to where the walk is.
    walk: Vec<Listing>,
    contents: Contents,
    /// Where those contents are.
    on_disk: PathBuf,
    access: Access,
}

/// A directory and its names that are still to come, the next one last.
struct Listing {
    place: Place,
    names: Vec<(OsString, Option<Type>)>,
}

impl<W: FnMut(Warning)> Walker<W> {
    pub fn new(sources: &Sources, warn: W) -> io::Result<Self> {
        let identity = |path: &PathBuf| disk::identity(path, &disk::status_behind(path).ok()?);
        Ok(Self {
            exclude: sources.exclude.to_vec(),
            left_out: sources.leave_out.iter().filter_map(identity).collect(),
            skip_unreadable: sources.skip_unreadable,
            warn,
            inputs: inputs::places(sources.inputs)?.into_iter().rev().collect(),
            walk: Vec::new(),
            contents: Contents::default(),
            on_disk: PathBuf::new(),
            access: Access::unlimited(),
        })
    }

    /// Who may read an archive of the entries so far.
    pub fn access(&self) -> Access {
        self.access.clone()
    }

    pub fn next_entry(&mut self) -> io::Result<Option<Entry>> {
        while let Some((place, kind)) = self.next_place() {
            let is_directory =
                || disk::status(&place.on_disk).is_ok_and(|status| status.kind == Type::Directory);
            let is_root = place.path.as_os_str().is_empty();
            if !is_root
                && self.exclude.iter().any(|glob| glob.covers(&place.on_disk, &place.path, is_directory))
            {
                continue;
            }
            self.on_disk.clone_from(&place.on_disk);
            if let Some(excess) = entry::excess(&place.path) {
                return Err(about(&self.on_disk, io::Error::other(format!("its path {excess}"))));
            }
            match self.visit(place, kind) {
                Ok(None) => {}
                Ok(entry) => return Ok(entry),
                Err(cause) if is_root => return Err(about(&self.on_disk, cause)),
                Err(cause) if has_gone(&cause) => {
                    self.say("skipped, because it went while the directory was read")
                }
                Err(cause) if self.skip_unreadable => self.say(format!("skipped: {}", wording(&cause))),
                Err(cause) => return Err(self.unreadable(&cause)),
            }
        }
        Ok(None)
    }

    fn next_place(&mut self) -> Option<(Place, Option<Type>)> {
        while let Some(Listing { place, names }) = self.walk.last_mut() {
            if let Some((name, kind)) = names.pop() {
                return Some((
                    Place { on_disk: place.on_disk.join(&name), path: place.path.join(name) },
                    kind,
                ));
            }
            self.walk.pop();
        }
        self.inputs.pop().map(|place| (place, None))
    }

    /// A small file costs five system calls: open, stat, ask for its access control list, read, close.
    fn visit(&mut self, place: Place, listed_as: Option<Type>) -> io::Result<Option<Entry>> {
        let (file, status) = match listed_as.map(|kind| open(&place.on_disk, kind)) {
            Some(Ok(opened)) => opened,
            // It may have been replaced by another kind of file, or be one that need not be opened.
            _ => match disk::status(&place.on_disk)? {
                status if self.is_left_out(&status) => return Ok(None),
                status => open(&place.on_disk, status.kind)?,
            },
        };
        if self.is_left_out(&status) {
            return Ok(None);
        }
        // Only what is really packed makes the archive more private.
        let mut access = self.access();
        file.iter().for_each(|file| access.narrow(file, &status, self.walk.is_empty()));
        let path = if place.path.as_os_str().is_empty() { ".".into() } else { place.path.clone() };
        let kind = match (status.kind, file) {
            (Type::File, Some(file)) => Kind::File { size: self.contents.start(file, status.size)? },
            (Type::Directory, Some(directory)) => {
                let mut names = disk::list(&place.on_disk, directory)?;
                names.sort_unstable_by(|a, b| b.0.cmp(&a.0));
                self.walk.push(Listing { place, names });
                Kind::Directory
            }
            (Type::Link, _) => Kind::Link { target: disk::read_link(&place.on_disk)? },
            _ => {
                self.say("skipped, because it is a socket, a FIFO or a device");
                return Ok(None);
            }
        };
        self.access = access;
        self.pass_on_remark();
        let attributes = Attributes { mode: permissions::kept(status.mode), modified: status.modified };
        Ok(Some(Entry { path, kind, attributes }))
    }

    fn is_left_out(&self, status: &Status) -> bool {
        disk::identity(&self.on_disk, status).is_some_and(|identity| self.left_out.contains(&identity))
    }

    fn say(&mut self, reason: impl Into<String>) {
        (self.warn)(Warning::new(&self.on_disk, reason));
    }

    fn pass_on_remark(&mut self) {
        if let Some(remark) = self.contents.remark.take() {
            self.say(remark);
        }
    }

    fn unreadable(&self, cause: &io::Error) -> io::Error {
        let reason = format!("{}; use --skip-unreadable to go on without it", wording(cause));
        about(&self.on_disk, io::Error::new(cause.kind(), reason))
    }
}

impl<W: FnMut(Warning)> Read for Walker<W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = match self.contents.read(buffer) {
            Err(cause) if self.skip_unreadable || has_gone(&cause) => self.contents.read(buffer)?,
            read => read.map_err(|cause| self.unreadable(&cause))?,
        };
        self.pass_on_remark();
        Ok(len)
    }
}

/// Opens what has contents. If it is not of that `kind`, the one that was has gone.
fn open(path: &Path, kind: Type) -> io::Result<(Option<File>, Status)> {
    let file = match kind {
        Type::File => Some(disk::open_file(path)?),
        Type::Directory => Some(disk::open_directory(path)?),
        Type::Link | Type::Special => None,
    };
    let status = file.as_ref().map_or_else(|| disk::status(path), disk::status_of)?;
    if status.kind == kind { Ok((file, status)) } else { Err(ErrorKind::NotFound.into()) }
}

fn has_gone(error: &io::Error) -> bool {
    // A process that ends takes its files under `/proc` along.
    #[cfg(unix)]
    if error.raw_os_error() == Some(libc::ESRCH) {
        return true;
    }
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::StaleNetworkFileHandle)
}
