//! Tells which entries are superseded by a later one with the same path.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::entry::key;

/// While paths rise, as they do until something has been appended, none has a namesake before it. So
/// only those after that are remembered.
#[derive(Default)]
pub struct Namesakes {
    count: usize,
    previous: PathBuf,
    /// The number of the last entry with each path.
    last: HashMap<PathBuf, usize>,
}

impl Namesakes {
    /// Takes the path of the next entry. They are numbered from 0.
    pub fn add(&mut self, path: &Path) {
        let path = key(path);
        if self.count == 0 || self.last.is_empty() && *path > *self.previous {
            path.clone_into(&mut self.previous);
        } else {
            self.last.insert(path.into(), self.count);
        }
        self.count += 1;
    }

    /// Whether the entry with this `number` and `path` is the last of that path.
    pub fn is_current(&self, number: usize, path: &Path) -> bool {
        self.last.get(key(path)).is_none_or(|&last| last == number)
    }
}
