//! Builds the tree of an archive, of either format, in a staging directory, and moves it into place
//! once it is whole.
//!
//! Nothing is written outside, because of three rules. A path has only plain names. Each directory
//! on its way is one that was made here, and those are never replaced. And its last name is
//! created anew, never opened. They hold in whatever order threads make the files. The target of a
//! hard link keeps the first two.

mod durable;
mod extras;
mod files;
mod finish;
mod merge;
mod only;
mod outline;
pub mod staging;

use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::entry::{Entry, Kind, confined};
use super::error::{Error, about, refusal, tidy};
use crate::system::disk::{self, Type};
use crate::system::permissions::{self, Access, Inheritance};
use extras::Extras;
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
    /// If there are any, just these paths or patterns are restored, with all under them
    /// and the directories above them. Each must be found.
    pub only: &'a [PathBuf],
    /// Whether owners, set-id bits, attributes, lists and special files are restored.
    pub preserve: bool,
    pub threads: usize,
    /// Who can read the archive. A root that has no entry of its own is open to nobody else.
    pub access: &'a Access,
    /// Hears the path of the staging directory, and `None` once that must be left alone.
    pub staged: fn(Option<&Path>),
}

/// What was said while a damaged archive was restored.
#[cfg(feature = "cli")]
pub struct Salvaged {
    /// The entries that are not whole, and the places where unknown ones are missing.
    pub lost: Vec<super::Warning>,
    pub warnings: Vec<super::Warning>,
}

/// The destination is untouched until [`Self::finish`]. Dropped before, it removes all that it made.
pub struct Tree {
    pub site: Site,
    staging: Staging,
    /// An empty directory beside the staged root.
    aside: PathBuf,
    is_merging: bool,
    outline: Outline,
    pub only: Only,
    /// The directories that were not asked for, in case they turn out to lead to what is.
    passed: HashMap<PathBuf, Entry>,
    /// The modes to ask for when the root, and when any other directory, has had no entry.
    implied_modes: (u32, u32),
}

impl Tree {
    pub fn new(to: &Destination) -> io::Result<Self> {
        let only = Only::new(to.only)?;
        let blame = |cause| about(to.path, cause);
        let (mut staging, is_merging) = stage(to.path, to.force)?;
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
            extras: Extras::new(to.preserve),
        };
        let implied_modes = (to.access.directory_mode(made.group), 0o777);
        Ok(Self {
            site,
            staging,
            aside,
            is_merging,
            outline: Outline::default(),
            only,
            passed: HashMap::new(),
            implied_modes,
        })
    }

    /// A directory on the destination's disk that nobody else can read.
    #[cfg(feature = "cli")]
    pub fn scratch(&self) -> &Path {
        self.staging.path()
    }

    /// From now on a directory that has had no entry may have lost it, and is made private.
    #[cfg(feature = "cli")]
    pub fn expect_losses(&mut self) {
        self.implied_modes = (0o700, 0o700);
    }

    /// Checks `entry` and makes the directories that it needs. Returns it if it is still to be made,
    /// by [`Self::site`].
    pub fn admit(&mut self, entry: &Entry) -> io::Result<Option<Admitted>> {
        let (path, is_directory) = (entry.place()?, entry.kind == Kind::Directory);
        if !self.only.select(&path) {
            if is_directory {
                self.pass(path, entry);
            }
            return Ok(None);
        }
        if !self.site.extras.admit(entry) {
            return Ok(None);
        }
        let (mut last, known) = self.outline.follow(&path);
        let mut unknown: Vec<&Path> = path.ancestors().collect();
        unknown.truncate(unknown.len() - known);
        if !is_directory && (unknown.is_empty() || path.as_os_str().is_empty()) {
            return Err(refusal(&entry.path, REPLACES_DIRECTORY));
        }
        for &parent in unknown.iter().skip(1).rev() {
            let passed = self.passed.remove(parent);
            last = Some(self.make_directory(parent, last, passed).map_err(|cause| match cause.kind() {
                ErrorKind::AlreadyExists => refusal(&entry.path, LIES_BEHIND),
                _ => self.site.blame(parent, cause),
            })?);
        }
        match last.filter(|_| unknown.is_empty()) {
            Some(number) => self.outline.get(number).entry = Some(without_path(entry)),
            None if is_directory => {
                let made = self.make_directory(&path, last, Some(without_path(entry)));
                made.map_err(|cause| self.site.blame(&path, cause))?;
            }
            None => {
                let kind = confined_kind(entry, &path)?;
                return Ok(Some(Admitted(Entry { path, kind, ..without_path(entry) })));
            }
        }
        Ok(None)
    }

    /// Keeps the entry of a directory that is not asked for. It may lead to what is.
    pub fn pass(&mut self, path: PathBuf, entry: &Entry) {
        match self.outline.find(&path) {
            Some(number) => self.outline.get(number).entry = Some(without_path(entry)),
            None => drop(self.passed.insert(path, without_path(entry))),
        }
    }

    /// Makes a hard link, after all entries before it have been made. The inner error is for one whose
    /// target is not among those.
    pub fn link(&self, link: &Admitted) -> io::Result<Result<(), io::Error>> {
        let target = link.0.kind.target().unwrap_or(&link.0.path);
        // On the way to it there must be no symbolic link.
        let is_in_tree = target.parent().is_some_and(|parent| self.outline.find(parent).is_some());
        let is_file =
            || disk::status(&self.site.staged.join(target)).is_ok_and(|it| it.kind != Type::Directory);
        if is_in_tree && is_file() {
            return self.site.put(link, &[]).map(Ok);
        }
        let why = if self.only.wants(target) { "is no file before it" } else { "was not asked for" };
        Ok(Err(refusal(&link.0.path, format!("is a hard link to {target:?}, which {why}"))))
    }

    /// Only a directory with an `entry` of its own may replace a file.
    fn make_directory(
        &mut self,
        path: &Path,
        parent: Option<usize>,
        entry: Option<Entry>,
    ) -> io::Result<usize> {
        let staged = self.site.staged.join(path);
        let make = |mode| permissions::make_directory(&staged, mode);
        match (&entry, parent) {
            (Some(entry), _) => files::replacing(&staged, || make(entry.attributes.mode))?,
            (None, None) => make(self.implied_modes.0)?,
            (None, Some(_)) => make(self.implied_modes.1)?,
        }
        let may_be_there = parent.map_or(self.is_merging, |parent| self.outline.get(parent).is_there);
        let there = may_be_there.then(|| disk::status(&self.site.destination.join(path)).ok()).flatten();
        let there = there.filter(|there| there.kind == Type::Directory);
        there.iter().try_for_each(|there| Inheritance::lend(there, &staged))?;
        let number = self.outline.add(parent, path.file_name().unwrap_or_default(), there.is_some());
        self.outline.get(number).entry = entry;
        Ok(number)
    }
}

fn without_path(entry: &Entry) -> Entry {
    let Entry { kind, attributes, owner, extended, .. } = entry;
    Entry {
        owner: owner.clone(),
        extended: extended.clone(),
        ..Entry::new(PathBuf::new(), kind.clone(), *attributes)
    }
}

/// The kind of `entry`, which goes to `path`, with the target of a hard link as plain names.
fn confined_kind(entry: &Entry, path: &Path) -> io::Result<Kind> {
    let Kind::HardLink { target } = &entry.kind else { return Ok(entry.kind.clone()) };
    match confined(target) {
        None => Err(refusal(&entry.path, "is a hard link that leads out of the directory")),
        Some(target) if target == path => Err(refusal(&entry.path, "is a hard link to itself")),
        Some(target) => Ok(Kind::HardLink { target }),
    }
}

/// Returns a staging directory for `destination`, and whether that exists.
fn stage(destination: &Path, force: bool) -> io::Result<(Staging, bool)> {
    let blame = |cause| about(destination, cause);
    if disk::find(destination).map_err(blame)?.is_none() {
        return Ok((Staging::beside(destination).map_err(blame)?, false));
    }
    if !destination.is_dir() {
        return Err(blame(io::Error::new(ErrorKind::AlreadyExists, "exists and is not a directory")));
    }
    if !force && destination.read_dir().map_err(blame)?.next().is_some() {
        return Err(Error::NotEmpty { path: tidy(destination) }.into());
    }
    Ok((destination.canonicalize().and_then(|path| Staging::for_merging(&path)).map_err(blame)?, true))
}
