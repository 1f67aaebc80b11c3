//! The value of `--suffix`.

use std::path::{Path, PathBuf, is_separator};
use std::str::FromStr;

use crate::system::disk;

/// An ending for names, with or without a dot, as gzip takes it.
#[derive(Clone)]
pub struct Suffix(String);

impl Suffix {
    /// `None` if `path` has no last name.
    pub fn add_to(&self, path: &Path) -> Option<PathBuf> {
        let mut name = path.file_name()?.to_owned();
        name.push(&self.0);
        Some(path.with_file_name(name))
    }

    /// `None` unless the last name ends in the suffix, and is a name without it too.
    pub fn remove_from(&self, path: &Path) -> Option<PathBuf> {
        let name = disk::path_to_bytes(path.file_name()?.as_ref());
        let stem = disk::path_from_bytes(name.strip_suffix(self.0.as_bytes())?);
        Some(path.with_file_name(stem.file_name()?))
    }
}

impl FromStr for Suffix {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.is_empty() || text.contains(is_separator) {
            return Err("a suffix is the end of a file's name, such as .z");
        }
        Ok(Self(text.into()))
    }
}
