//! An entry together with its place in a tar stream, which is what an index has of it.

use std::hash::{Hash, Hasher};
use std::io;
use std::ops::Range;
use std::path::PathBuf;

use crate::archive::entry::{Entry, Kind};
use crate::archive::error::invalid;

#[derive(Debug, Clone)]
pub struct Listed {
    pub entry: Entry,
    /// From the end of the entry before, over its own headers and contents, to the end of their padding.
    pub range: Range<u64>,
}

impl Listed {
    /// All that an index knows, but for where the entry starts.
    fn facts(&self) -> impl Hash + PartialEq + '_ {
        let Entry { path, kind, attributes, owner, .. } = &self.entry;
        (path, kind, attributes, owner, self.range.end - self.range.start)
    }

    pub fn add_to(&self, hasher: &mut impl Hasher) {
        self.facts().hash(hasher);
    }

    /// Fails unless this, which is from an index, is what was `found` in its place.
    pub fn confirm(&self, found: &Self) -> io::Result<()> {
        if self.facts() == found.facts() { Ok(()) } else { Err(self.contradicted()) }
    }

    pub fn contradicted(&self) -> io::Error {
        invalid(format!("the archive is damaged: its index is wrong about {:?}", self.entry.path))
    }
}

/// An entry that is to be read out of a stream by itself.
#[derive(Debug, Clone)]
pub struct Chosen {
    pub listed: Listed,
    /// The path and the kind that it is given. They differ from the listed ones where a hard link is
    /// chosen and its target is not: then the target takes the link's path.
    pub path: PathBuf,
    pub kind: Kind,
}

impl Chosen {
    pub fn as_listed(listed: &Listed) -> Self {
        Self { listed: listed.clone(), path: listed.entry.path.clone(), kind: listed.entry.kind.clone() }
    }
}
