//! Walks the inputs of an archive, for either format, and gives their entries and contents in turn.
//!
//! The tree may be in use: what changes or goes meanwhile gets a warning. Memory
//! depends on the widest directories, not on any file.

mod contents;
mod exclude;
mod extras;
mod inputs;
mod traversal;

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::entry::{self, Attributes, Entry, Kind};
use super::error::{Error, Warning, about, tidy, wording};
use crate::system::disk::{self, Handle, Identity, Status, Type};
use crate::system::permissions::Access;
use contents::Contents;
pub use exclude::{Exclude, matches_path};
use extras::{Extras, Found};
use inputs::{Order, Place};
use traversal::Traversal;
#[cfg(feature = "cli")]
pub use traversal::names;

/// What goes into an archive.
#[derive(Default)]
pub struct Sources<'a> {
    /// One directory, which becomes the root; or several names of any kind, which go into the root.
    pub inputs: &'a [PathBuf],
    /// What is left out, with all that is under it.
    pub exclude: &'a [Exclude],
    /// Files that are not packed under any of their names: the archive and its temporary file, or
    /// `/dev/stdout`. Those that do not exist are ignored.
    pub leave_out: &'a [PathBuf],
    /// Whether a file that cannot be read gets a warning instead of an error.
    pub skip_unreadable: bool,
    /// Whether owners, hard links, attributes and special files are packed.
    pub preserve: bool,
}

/// Reading from it gives the contents of the entry that it gave last.
pub struct Walker<W> {
    traversal: Traversal,
    left_out: Vec<Identity>,
    skip_unreadable: bool,
    warn: W,
    extras: Extras,
    /// What a warning about all of the inputs names, until that has been given.
    subject: Option<PathBuf>,
    has_several_inputs: bool,
    contents: Contents,
    /// Where those contents are.
    on_disk: PathBuf,
    access: Access,
}

impl<W: FnMut(Warning)> Walker<W> {
    pub fn new(sources: &Sources, warn: W) -> io::Result<Self> {
        Self::in_order(sources, Order::Sorted, warn)
    }

    /// Like [`Self::new`], but the inputs are not sorted among each other.
    pub fn in_given_order(sources: &Sources, warn: W) -> io::Result<Self> {
        Self::in_order(sources, Order::Given, warn)
    }

    fn in_order(sources: &Sources, order: Order, warn: W) -> io::Result<Self> {
        let identity = |path: &PathBuf| disk::identity(path, &disk::status_behind(path).ok()?);
        Ok(Self {
            traversal: Traversal::new(sources.inputs, sources.exclude, order)?,
            left_out: sources.leave_out.iter().filter_map(identity).collect(),
            skip_unreadable: sources.skip_unreadable,
            warn,
            extras: Extras::new(sources.preserve),
            subject: sources.inputs.first().cloned(),
            has_several_inputs: sources.inputs.len() > 1,
            contents: Contents::default(),
            on_disk: PathBuf::new(),
            access: Access::unlimited(),
        })
    }

    /// Who may read an archive of the entries so far.
    pub fn access(&self) -> Access {
        self.access.clone()
    }

    /// Whether it is sure that no further entry will come.
    pub fn is_exhausted(&self) -> bool {
        self.traversal.is_exhausted()
    }

    pub fn next_entry(&mut self) -> io::Result<Option<Entry>> {
        while let Some((place, kind)) = self.traversal.next_place() {
            let is_root = place.is_root();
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
                Err(cause) => return Err(self.unreadable(cause)),
            }
        }
        self.warn_of_left_out();
        Ok(None)
    }

    fn warn_of_left_out(&mut self) {
        let warning = self.subject.take().and_then(|path| self.extras.left_out.warning(&path, false));
        if let Some(mut warning) = warning {
            if self.has_several_inputs {
                warning.reason += " of this and the other inputs";
            }
            (self.warn)(warning);
        }
    }

    /// A small file costs five system calls: open, stat, list its attributes, read, close.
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
        let Some(kind) = self.kind_of(&place, &status)? else { return Ok(None) };
        let path = if place.is_root() { ".".into() } else { place.path.clone() };
        let mut entry = Entry::new(path, kind, Attributes { mode: status.mode, modified: status.modified });
        let found = Found::of(file.as_ref().map_or(Handle::Named(&place.on_disk), Handle::Open));
        self.extras.complete(&mut entry, &status, &found)?;
        // Only what is really packed makes the archive more private.
        let mut access = self.access();
        if self.extras.preserve && found.has_secret() {
            access = Access::private();
        } else if file.is_some() {
            access.narrow(&status, found.list.as_ref(), self.traversal.is_at_input());
        }

        let has_other_names = status.links > 1 && status.kind != Type::Directory;
        let identity = has_other_names.then(|| disk::identity(&place.on_disk, &status)).flatten();
        let earlier = identity.as_ref().and_then(|identity| self.extras.earlier_name(identity));
        let is_first_name = earlier.is_none();
        match (earlier.filter(|_| self.extras.preserve), file) {
            (Some(target), _) => (entry.kind, entry.extended) = (Kind::HardLink { target }, None),
            (None, Some(directory)) if status.kind == Type::Directory => {
                self.traversal.enter(place, directory)?
            }
            (None, Some(file)) => entry.kind = Kind::File { size: self.contents.start(file, status.size)? },
            (None, None) => {}
        }
        if let Some(identity) = identity.filter(|_| is_first_name) {
            self.extras.add_first_name(identity, &entry.path, &status);
        }
        self.access = access;
        self.pass_on_remark();
        Ok(Some(entry))
    }

    /// What the file is as an entry, with the size that it states, unless it is skipped.
    fn kind_of(&mut self, place: &Place, status: &Status) -> io::Result<Option<Kind>> {
        let (major, minor) = status.node;
        Ok(Some(match status.kind {
            Type::File => Kind::File { size: status.size },
            Type::Directory => Kind::Directory,
            Type::Link => Kind::Link { target: disk::read_link(&place.on_disk)? },
            Type::Fifo if self.extras.preserve => Kind::Fifo,
            Type::BlockDevice | Type::CharacterDevice if self.extras.preserve => {
                Kind::Device { is_block: status.kind == Type::BlockDevice, major, minor }
            }
            _ => {
                let what = if self.extras.preserve { "a socket" } else { "a socket, a FIFO or a device" };
                let warning = Warning::new(&self.on_disk, format!("skipped, because it is {what}"));
                (self.warn)(Warning { is_preservable: status.kind != Type::Other, ..warning });
                return Ok(None);
            }
        }))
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

    fn unreadable(&self, cause: io::Error) -> io::Error {
        Error::Unreadable { path: tidy(&self.on_disk), cause }.into()
    }
}

impl<W: FnMut(Warning)> Read for Walker<W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = match self.contents.read(buffer) {
            Err(cause) if self.skip_unreadable || has_gone(&cause) => self.contents.read(buffer)?,
            read => read.map_err(|cause| self.unreadable(cause))?,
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
        _ => None,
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
