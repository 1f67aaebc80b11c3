//! The part of an archive that is asked for, by paths and patterns.

use std::io;
use std::path::{Path, PathBuf};

use glob::Pattern;

use crate::archive::entry::confined;
use crate::archive::error::Error;
use crate::archive::walk::matches_path;

/// None at all stands for everything.
pub struct Only(Vec<Wanted>);

/// A path from the root, with all that is under it.
struct Wanted {
    path: PathBuf,
    /// What it also stands for, if it has a wildcard and no entry is known to have just this path.
    pattern: Option<Pattern>,
    is_found: bool,
}

impl Only {
    pub fn new(paths: &[PathBuf]) -> io::Result<Self> {
        let wanted = |given: &PathBuf| {
            let path = confined(given).ok_or_else(|| Error::NoEntry { path: given.clone() })?;
            Ok(Wanted { pattern: pattern_of(given, &path), path, is_found: false })
        };
        paths.iter().map(wanted).collect::<io::Result<_>>().map(Self)
    }

    pub fn has_patterns(&self) -> bool {
        self.0.iter().any(|wanted| wanted.pattern.is_some())
    }

    /// Learns ahead that the archive has `path`. What names it, such as `[id].js`, is no pattern then.
    pub fn foresee(&mut self, path: &Path) {
        for wanted in self.0.iter_mut().filter(|wanted| wanted.pattern.is_some()) {
            wanted.pattern.take_if(|_| path.starts_with(&wanted.path));
        }
    }

    pub fn wants(&self, path: &Path) -> bool {
        self.0.is_empty() || self.0.iter().any(|wanted| wanted.covers(path))
    }

    /// Notes that the archive has `path`, and tells whether that is wanted.
    pub fn select(&mut self, path: &Path) -> bool {
        let mut is_wanted = self.0.is_empty();
        for wanted in self.0.iter_mut().filter(|wanted| wanted.covers(path)) {
            (wanted.is_found, is_wanted) = (true, true);
        }
        is_wanted
    }

    /// Fails if a path or a pattern has selected nothing.
    pub fn check(&self) -> io::Result<()> {
        match self.0.iter().find(|wanted| !wanted.is_found) {
            Some(wanted) => Err(Error::NoEntry { path: wanted.path.clone() }.into()),
            None => Ok(()),
        }
    }
}

impl Wanted {
    fn covers(&self, path: &Path) -> bool {
        let mut way_up = path.ancestors().filter(|above| !above.as_os_str().is_empty());
        path.starts_with(&self.path)
            || self.pattern.as_ref().is_some_and(|pattern| way_up.any(|above| matches_path(pattern, above)))
    }
}

/// A pattern of one name holds at any depth, and one with a slash from the root.
fn pattern_of(given: &Path, path: &Path) -> Option<Pattern> {
    let names: Vec<_> = path.iter().map(|name| name.to_string_lossy()).collect();
    let text = Some(names.join("/")).filter(|text| text.contains(['*', '?', '[']))?;
    let is_one_name = given.components().count() == 1;
    Pattern::new(&if is_one_name { format!("**/{text}") } else { text }).ok()
}
