//! The directories that have been made in a staged tree. Each holds only its own name, so that memory
//! does not grow with the square of the depth.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use crate::archive::entry::Entry;

/// The root comes first, and every directory after its parent.
#[derive(Default)]
pub struct Outline(Vec<Directory>);

pub struct Directory {
    parent: Option<usize>,
    name: OsString,
    children: BTreeMap<OsString, usize>,
    /// Its entry, if it has had one, without the path. That waits, since filling a directory needs its
    /// write permission and changes its time.
    pub entry: Option<Entry>,
    /// Whether the destination has it already.
    pub is_there: bool,
}

impl Outline {
    /// The number of the last directory on the way to `path` that is known, and how many are, the root too.
    pub fn follow(&self, path: &Path) -> (Option<usize>, usize) {
        let mut names = path.iter();
        let child = |&number: &usize| self.0[number].children.get(names.next()?).copied();
        let way = std::iter::successors((!self.0.is_empty()).then_some(0), child);
        way.fold((None, 0), |(_, known), number| (Some(number), known + 1))
    }

    /// The number of the directory at `path`.
    pub fn find(&self, path: &Path) -> Option<usize> {
        let (last, known) = self.follow(path);
        last.filter(|_| known == path.iter().count() + 1)
    }

    /// Adds a directory, and returns its number.
    pub fn add(&mut self, parent: Option<usize>, name: &OsStr, is_there: bool) -> usize {
        let number = self.0.len();
        if let Some(parent) = parent {
            self.0[parent].children.insert(name.into(), number);
        }
        self.0.push(Directory {
            parent,
            name: name.into(),
            children: BTreeMap::new(),
            entry: None,
            is_there,
        });
        number
    }

    pub fn get(&mut self, number: usize) -> &mut Directory {
        &mut self.0[number]
    }

    /// All paths with their entries, each directory before its parent.
    pub fn children_first(&self) -> impl Iterator<Item = (PathBuf, Option<&Entry>)> {
        self.0.iter().rev().map(|directory| {
            let way_up = std::iter::successors(Some(directory), |directory| Some(&self.0[directory.parent?]));
            let names: Vec<_> = way_up.map(|directory| &directory.name).collect();
            (names.into_iter().rev().collect(), directory.entry.as_ref())
        })
    }
}
