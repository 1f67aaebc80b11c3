//! Builds the tree of an archive, of either format, in a staging directory, and moves it into place
//! once it is whole.
//!
//! Nothing is written outside, because of three rules. A path has only plain names. Each directory
//! on its way is one that was made here, and those are never replaced. And its last name is
//! created anew, never opened. They hold in whatever order threads make the files.

mod durable;
mod files;
mod finish;
mod merge;
mod only;
mod outline;
pub mod staging;

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::entry::{Attributes, Entry, Kind};
use super::error::{Warning, about, refusal};
use crate::system::disk::{self, Type};
use crate::system::permissions::{self, Access, Inheritance};
pub use files::{Admitted, Draft, Site};
pub use only::Only;
use outline::Outline;
use staging::Staging;

pub const REPLACES_DIRECTORY: &str = "would replace a directory";
pub const LIES_BEHIND: &str = "lies behind a link or a file, and so may lead out of the directory";

/// Where an archive is restored, and how.
pub struct Destination<'a> {
    /// What becomes a copy of the archive's root.
    pub path: &'a Path,
    /// Allows a directory that is not empty. Entries then replace their namesakes, and nothing else goes.
    pub force: bool,
    /// If there are any, just these paths are restored, as the archive spells them, with all under them
    /// and the directories above them. Each must be found.
    pub only: &'a [PathBuf],
    pub threads: usize,
    /// Who can read the archive. A root that has no entry of its own is open to nobody else.
    pub access: &'a Access,
    /// Hears the path of the staging directory, and `None` once that must be left alone.
    pub staged: fn(Option<&Path>),
}

/// What was said while a damaged archive was restored.
pub struct Salvaged {
    /// The entries that are not whole, and the places where unknown ones are missing.
    pub lost: Vec<Warning>,
    pub warnings: Vec<Warning>,
}

/// The destination is untouched until [`Self::finish`]. Dropped before, it removes all that it made.
pub struct Tree {
    pub site: Site,
    staging: Staging,
    /// An empty directory beside the staged root.
    aside: PathBuf,
    is_merging: bool,
    outline: Outline,
    only: Only,
    /// The modes to ask for when the root, and when any other directory, has had no entry.
    implied_modes: (u32, u32),
}

impl Tree {
    pub fn new(to: &Destination) -> io::Result<Self> {
        let only = Only::new(to.only)?;
        let blame = |cause| about(to.path, cause);
        let (mut staging, is_merging) = stage(to.path, to.force).map_err(blame)?;
        staging.announce_to(to.staged);
        // What this gets shows what the umask or an access control list lets through.
        let aside = staging.path().join("old");
        let made =
            permissions::make_directory(&aside, 0o777).and_then(|()| disk::status(&aside)).map_err(blame)?;
        let site = Site {
            staged: staging.path().join("new"),
            destination: to.path.into(),
            given_bits: made.mode & 0o777 & !(disk::umask() & 0o700),
            refused: 0.into(),
        };
        let implied_modes = (to.access.directory_mode(made.group), 0o777);
        Ok(Self { site, staging, aside, is_merging, outline: Outline::default(), only, implied_modes })
    }

    /// A directory on the destination's disk that nobody else can read.
    pub fn scratch(&self) -> &Path {
        self.staging.path()
    }

    /// From now on a directory that has had no entry may have lost it, and is made private.
    pub fn expect_losses(&mut self) {
        self.implied_modes = (0o700, 0o700);
    }

    /// Checks `entry` and makes the directories that it needs. Returns it if it is a file or a link
    /// that is still to be made, by [`Self::site`].
    pub fn admit(&mut self, entry: &Entry) -> io::Result<Option<Admitted>> {
        let (path, is_directory) = (entry.place()?, entry.kind == Kind::Directory);
        if !self.only.meet(&path, is_directory) {
            return Ok(None);
        }
        let (mut last, known) = self.outline.follow(&path);
        let mut unknown: Vec<&Path> = path.ancestors().collect();
        unknown.truncate(unknown.len() - known);
        if !is_directory && (unknown.is_empty() || path.as_os_str().is_empty()) {
            return Err(refusal(&entry.path, REPLACES_DIRECTORY));
        }
        for &parent in unknown.iter().skip(1).rev() {
            last = Some(self.make_directory(parent, last, None).map_err(|cause| match cause.kind() {
                ErrorKind::AlreadyExists => refusal(&entry.path, LIES_BEHIND),
                _ => self.site.blame(parent, cause),
            })?);
        }
        if !is_directory {
            return Ok(Some(Admitted::new(path, entry)));
        }
        let number = match last.filter(|_| unknown.is_empty()) {
            Some(number) => number,
            None => self
                .make_directory(&path, last, Some(entry.attributes))
                .map_err(|cause| self.site.blame(&path, cause))?,
        };
        self.outline.get(number).attributes = Some(entry.attributes);
        Ok(None)
    }

    /// Only a directory with an entry of its own, which gives it `attributes`, may replace a file.
    fn make_directory(
        &mut self,
        path: &Path,
        parent: Option<usize>,
        attributes: Option<Attributes>,
    ) -> io::Result<usize> {
        let staged = self.site.staged.join(path);
        let make = |mode| permissions::make_directory(&staged, mode);
        match (attributes, parent) {
            (Some(Attributes { mode, .. }), _) => files::replacing(&staged, || make(mode))?,
            (None, None) => make(self.implied_modes.0)?,
            (None, Some(_)) => make(self.implied_modes.1)?,
        }
        let may_be_there = parent.map_or(self.is_merging, |parent| self.outline.get(parent).is_there);
        let there = may_be_there.then(|| disk::status(&self.site.destination.join(path)).ok()).flatten();
        let there = there.filter(|there| there.kind == Type::Directory);
        there.iter().try_for_each(|there| Inheritance::lend(there, &staged))?;
        Ok(self.outline.add(parent, path.file_name().unwrap_or_default(), there.is_some()))
    }
}

/// Returns a staging directory for `destination`, and whether that exists.
fn stage(destination: &Path, force: bool) -> io::Result<(Staging, bool)> {
    let refuse = |reason| Err(io::Error::new(ErrorKind::AlreadyExists, reason));
    match disk::find(destination)? {
        None => Ok((Staging::beside(destination)?, false)),
        Some(_) if !destination.is_dir() => refuse("exists and is not a directory"),
        Some(_) if force || destination.read_dir()?.next().is_none() => {
            Ok((Staging::for_merging(&destination.canonicalize()?)?, true))
        }
        Some(_) => refuse("exists and is not empty; use -f to unpack into it"),
    }
}
