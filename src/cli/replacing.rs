//! Noticing that `compress` is about to replace a file by something that cannot stand for it.

use std::collections::HashSet;
use std::io;
use std::path::{Component, Path, PathBuf};

use anyhow::Result;

use super::files::input::Input;
use super::files::output::Output;
use super::format::Format;
use super::job::{Doubt, Job};
use super::options::sizes::Allowance;
use super::restore::Restore;
use crate::archive::{Entry, huf};
use crate::options::Options;

/// For an `input` that is one file or stream, and is to have `name` if it goes into an archive.
/// Waits for its first byte if something is at stake.
pub fn check_file(job: &Job, input: &mut Input, output: &Output, format: Format, name: &Path) -> Result<()> {
    let Some(old) = output.replaces() else { return Ok(()) };
    if input.peek(1)?.is_empty() && !restores_to_nothing(old, format) {
        return job.confirm_replacing(output, Doubt::EmptyInput);
    }
    check_names(job, output, (format == Format::Zip).then(|| name.to_owned()).into_iter())
}

/// For an `output` that is to hold `names`.
pub fn check_names(job: &Job, output: &Output, names: impl Iterator<Item = PathBuf> + Send) -> Result<()> {
    match output.replaces() {
        Some(old) if shares_no_name(old, names) => job.confirm_replacing(output, Doubt::OtherNames),
        _ => Ok(()),
    }
}

fn open(path: &Path, format: Option<Format>) -> Result<(Input, Restore)> {
    let mut input = Input::open(Some(path))?;
    let format = Format::of(&mut input, format)?;
    let restore = Restore::new(&mut input, format, Allowance { long: Some(Options::MAX_WINDOW) }, None)?;
    Ok((input, restore))
}

fn restores_to_nothing(path: &Path, format: Format) -> bool {
    open(path, Some(format)).is_ok_and(|(mut input, restore)| {
        let (name, no_room): (_, &mut [u8]) = (input.name.clone(), &mut []);
        restore.run(&mut input, no_room, &name).is_ok()
    })
}

/// Whether `old` is an archive with entries, of which none has one of the `new` names.
///
/// The two lists are read in step, so tonight's backup and last night's agree after a few names.
fn shares_no_name(old: &Path, mut new: impl Iterator<Item = PathBuf> + Send) -> bool {
    let mut names = Names::default();
    // A shared name stops the reading with an error. After any other, the names so far decide.
    let _ = each_name(old, |name| {
        names.add_old(name);
        if let Some(name) = new.next() {
            names.add_new(&name);
        }
        if names.overlap { Err(io::ErrorKind::Other.into()) } else { Ok(()) }
    });
    !names.old.is_empty() && !names.overlap && !new.any(|name| names.old.contains(&plain(&name)))
}

#[derive(Default)]
struct Names {
    old: HashSet<PathBuf>,
    new: HashSet<PathBuf>,
    overlap: bool,
}

impl Names {
    fn add_old(&mut self, name: PathBuf) {
        self.overlap |= self.new.contains(&name);
        self.old.insert(name);
    }

    fn add_new(&mut self, name: &Path) {
        let name = plain(name);
        self.overlap |= self.old.contains(&name);
        self.new.insert(name);
    }
}

/// Visits the names in the archive at `path`, but for its root. Any other file has none.
fn each_name(path: &Path, mut visit: impl FnMut(PathBuf) -> io::Result<()> + Send) -> Result<()> {
    let (mut input, restore) = open(path, None)?;
    let mut visit = |entry: Entry| match plain(&entry.path) {
        root if root.as_os_str().is_empty() => Ok(()),
        name => visit(name),
    };
    if restore.format == Format::Zip {
        Restore { quiet: true, ..restore }.open_zip(&mut input)?.entries().cloned().try_for_each(visit)?;
    } else if restore.holds_directory(&mut input)? {
        huf::list(&mut input, &restore.options, 1, &|_| Ok(()), |listed| visit(listed.entry))?;
    }
    Ok(())
}

/// `name` without a leading `./` or `/`.
fn plain(name: &Path) -> PathBuf {
    name.components().filter(|part| matches!(part, Component::Normal(_))).collect()
}
