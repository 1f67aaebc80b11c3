//! The patterns of `--exclude`.

use std::path::Path;
use std::str::FromStr;

use glob::{MatchOptions, Pattern};

use crate::system::disk;

const OPTIONS: MatchOptions = MatchOptions {
    case_sensitive: true,
    require_literal_separator: true,
    require_literal_leading_dot: false,
};

/// A pattern for entries to leave out, each with all that is under it.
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
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let trimmed = text.trim_end_matches('/');
        let (scope, pattern) = match trimmed.strip_prefix("./").or(trimmed.strip_prefix('/')) {
            Some(rest) => (Scope::Whole, rest.into()),
            None if trimmed.contains('/') => (Scope::End, format!("**/{trimmed}")),
            None if trimmed.is_empty() => return Err("the pattern matches no name".into()),
            None => (Scope::Name, trimmed.into()),
        };
        let pattern = Pattern::new(&pattern).map_err(|error| error.msg)?;
        Ok(Self { pattern, scope, only_directories: text.ends_with('/') })
    }
}

impl Exclude {
    /// Whether it stands for the file at `on_disk`, which is `path` in the archive.
    pub(super) fn covers(&self, on_disk: &Path, path: &Path, is_directory: impl FnOnce() -> bool) -> bool {
        let matches = |path: &Path| {
            let bytes = disk::path_to_bytes(path);
            let text = String::from_utf8_lossy(&bytes);
            self.pattern.matches_with(text.trim_start_matches("./").trim_matches('/'), OPTIONS)
        };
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
