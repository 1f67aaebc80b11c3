//! `-r`: the files under a directory, each as an input of its own.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::files::draft;
use super::format::{Format, has_suffix};
use super::message::Name;
use super::options::running::Running;
use super::options::suffix::Suffix;
use super::outcome::for_each;

/// Runs `work` on `inputs`, in which each directory has given way to the `wanted` files under it.
///
/// All are found first, so none that `work` writes is among them. A directory that cannot be read
/// fails the run, but only after the work on the others.
pub fn with_files(
    inputs: &[PathBuf],
    wanted: impl Fn(&Path) -> bool,
    running: Running,
    work: impl FnOnce(Vec<PathBuf>) -> Result<()>,
) -> Result<()> {
    let (mut files, mut failures) = (Vec::new(), Vec::new());
    for input in inputs {
        if !input.is_dir() {
            files.push(input.clone());
            continue;
        }
        let start = files.len();
        let mut directories = vec![input.clone()];
        while let Some(directory) = directories.pop() {
            let read = read_directory(&directory, &wanted, running, &mut files, &mut directories);
            failures.extend(read.context(Name::of(directory)).err());
        }
        files[start..].sort();
    }
    let walked = for_each(failures, Err);
    // To the commands, no input at all means standard input.
    if files.is_empty() && !inputs.is_empty() { walked } else { work(files).and(walked) }
}

fn read_directory(
    directory: &Path,
    wanted: impl Fn(&Path) -> bool,
    running: Running,
    files: &mut Vec<PathBuf>,
    directories: &mut Vec<PathBuf>,
) -> io::Result<()> {
    for child in fs::read_dir(directory)? {
        let child = child?;
        let (path, kind) = (child.path(), child.file_type()?);
        if draft::is_temporary(&child.file_name()) {
            continue;
        }
        if kind.is_dir() {
            directories.push(path);
        } else if wanted(&path) && kind.is_file() {
            files.push(path);
        } else if wanted(&path) {
            running.warn(format!("{}: skipped, because it is not a regular file", Name::of(path)));
        }
    }
    Ok(())
}

/// Whether `path` is named like the output of `compress` in `format`.
pub fn is_named_as(path: &Path, format: Format, suffix: Option<&Suffix>) -> bool {
    suffix.map_or_else(|| has_suffix(path, format.extension()), |suffix| suffix.remove_from(path).is_some())
}

/// Whether `path` is named like a compressed file. A zip counts only if that format is `stated`.
pub fn is_named_compressed(path: &Path, stated: Option<Format>, suffix: Option<&Suffix>) -> bool {
    match stated {
        Some(format) => is_named_as(path, format, suffix),
        None if suffix.is_some() => is_named_as(path, Format::Huf, suffix),
        None => Format::of_suffix(path).is_some_and(|format| format != Format::Zip),
    }
}
