//! The patterns that leave files out of an archive.

use std::path::Path;
use std::str::FromStr;

use glob::{MatchOptions, Pattern};

use crate::archive::error::Error;
use crate::system::disk;

const OPTIONS: MatchOptions = MatchOptions {
    case_sensitive: true,
    require_literal_separator: true,
    require_literal_leading_dot: false,
};

/// Whether all of `path` matches, with slashes between its names and none around them.
pub fn matches_path(pattern: &Pattern, path: &Path) -> bool {
    let bytes = disk::path_to_bytes(path);
    pattern.matches_with(String::from_utf8_lossy(&bytes).trim_start_matches("./").trim_matches('/'), OPTIONS)
}

/// A pattern for entries to leave out, each with all that is under it. It is made by parsing a string.
///
/// `*`, `?` and `[a-z]` stay within one name, and `**` stands for any number of names. Without a slash,
/// as in `*.o`, it matches a name at any depth. `img/raw` matches paths that end so, `./build` only from
/// the root, and `cache/` only directories.
#[derive(Debug, Clone)]
pub struct Exclude {
    pattern: Pattern,
    scope: Scope,
    only_directories: bool,
}

/// What a pattern is held against.
#[derive(Debug, Clone, Copy)]
enum Scope {
    /// One without a slash: the last name.
    Name,
    /// One that starts with `/` or `./`: the whole path, in the archive or on the disk.
    Whole,
    /// Any other: the last names of the path on the disk.
    End,
}

impl FromStr for Exclude {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |reason: &str| Error::Pattern { pattern: text.into(), reason: reason.into() };
        let trimmed = text.trim_end_matches('/');
        let (scope, pattern) = match trimmed.strip_prefix("./").or(trimmed.strip_prefix('/')) {
            Some(rest) => (Scope::Whole, rest.into()),
            None if trimmed.contains('/') => (Scope::End, format!("**/{trimmed}")),
            None if trimmed.is_empty() => return Err(refuse("the pattern matches no name")),
            None => (Scope::Name, trimmed.into()),
        };
        let pattern = Pattern::new(&pattern).map_err(|error| refuse(error.msg))?;
        Ok(Self { pattern, scope, only_directories: text.ends_with('/') })
    }
}

impl Exclude {
    /// Whether it stands for the file at `on_disk`, which is `path` in the archive.
    pub(super) fn covers(&self, on_disk: &Path, path: &Path, is_directory: impl FnOnce() -> bool) -> bool {
        let matches = |path: &Path| matches_path(&self.pattern, path);
        let matched = match self.scope {
            Scope::Name => path.file_name().is_some_and(|name| matches(name.as_ref())),
            Scope::Whole => matches(path) || matches(on_disk),
            Scope::End => matches(on_disk),
        };
        matched && (!self.only_directories || is_directory())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_covers_what_its_slashes_say() {
        let covers = |pattern: &str| {
            let exclude: Exclude = pattern.parse().unwrap();
            exclude.covers("/home/site/src/.a/x.o".as_ref(), "src/.a/x.o".as_ref(), || false)
        };
        let covering =
            ["x.o", "*.o", "?.[a-z]", ".a/x.o", "*/*.o", "src/**/*.o", "site/src/*/*", "./src/.a/x.o"];
        for pattern in covering.into_iter().chain(["/src/**", "/home/site/src/.a/x.o"]) {
            assert!(covers(pattern), "{pattern}");
        }
        for pattern in ["x", "*.O", "a/x.o", "src/*.o", "./x.o", "/.a/x.o", "x.o/", "site"] {
            assert!(!covers(pattern), "{pattern}");
        }
        for malformed in ["", "/", "[a", "a**"] {
            assert!(malformed.parse::<Exclude>().is_err(), "{malformed}");
        }
    }
}
