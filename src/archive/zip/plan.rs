//! The rules that the entries of a `.zip` must keep among each other.

use std::io;
use std::path::PathBuf;

use super::open::Item;
use crate::archive::entry::Kind;
use crate::archive::error::refusal;
use crate::archive::tree::{LIES_BEHIND, REPLACES_DIRECTORY};

/// An entry that is to be made.
pub(super) struct Planned<'a> {
    pub place: PathBuf,
    /// Among the items that were given.
    pub number: usize,
    pub item: &'a Item,
}

impl Planned<'_> {
    #[cfg(feature = "query")]
    pub fn is_file(&self) -> bool {
        matches!(self.item.entry.kind, Kind::File { .. })
    }

    fn is_directory(&self) -> bool {
        self.item.entry.kind == Kind::Directory
    }
}

#[cfg(feature = "query")]
impl super::Zip {
    /// The files that unpacking would make, in the order of the archive, each with its number among
    /// the [entries](Self::entries).
    pub fn files(&self) -> io::Result<Vec<(&crate::archive::Entry, usize)>> {
        let plan = plan_all(&self.items)?;
        let files = plan.iter().filter(|planned| planned.is_file());
        let mut files: Vec<_> = files.map(|planned| (&planned.item.entry, planned.number)).collect();
        files.sort_by_key(|&(_, number)| number);
        Ok(files)
    }
}

/// Sorts `items`, so that each directory comes before what is in it. Of namesakes only the last is there.
/// All can be made, in any order: one that cannot goes to `refuse`, and is left out unless that fails.
pub(super) fn plan<'a>(
    items: impl IntoIterator<Item = &'a Item>,
    mut refuse: impl FnMut(&Item, io::Error) -> io::Result<()>,
) -> io::Result<Vec<Planned<'a>>> {
    let mut sorted = Vec::new();
    for (number, item) in items.into_iter().enumerate() {
        match item.entry.place() {
            Ok(place) => sorted.push(Planned { place, number, item }),
            Err(error) => refuse(item, error)?,
        }
    }
    sorted.sort_by(|a, b| a.place.cmp(&b.place));
    let mut plan: Vec<Planned> = Vec::with_capacity(sorted.len());
    for next in sorted {
        if let Some(rule) = broken_rule(plan.last(), &next) {
            refuse(next.item, refusal(&next.item.entry.path, rule))?;
            continue;
        }
        plan.pop_if(|last| last.place == next.place);
        plan.push(next);
    }
    Ok(plan)
}

/// Like [`plan`], but fails unless all can be made.
pub(super) fn plan_all<'a>(items: impl IntoIterator<Item = &'a Item>) -> io::Result<Vec<Planned<'a>>> {
    plan(items, |_, error| Err(error))
}

fn broken_rule(last: Option<&Planned>, next: &Planned) -> Option<&'static str> {
    let is_root = next.place.as_os_str().is_empty();
    let was_directory = is_root || last.is_some_and(|last| last.place == next.place && last.is_directory());
    if was_directory && !next.is_directory() {
        return Some(REPLACES_DIRECTORY);
    }
    let above = last.filter(|last| last.place != next.place && next.place.starts_with(&last.place))?;
    (!above.is_directory()).then_some(LIES_BEHIND)
}
