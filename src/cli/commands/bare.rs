//! `huff` without a command, which has gzip's habits: every name is an input, and with none it is a
//! filter, as `tar -I huff` runs it.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{compress, decompress, list, test};
use crate::cli::files::target::named;
use crate::cli::format::{Format, with_suffix};
use crate::cli::message::Name;
use crate::cli::options::coding::Coding;
use crate::cli::options::names::{Batch, Writing};
use crate::cli::options::running::Running;
use crate::cli::options::selection::Selection;
use crate::cli::options::sizes::Allowance;
use crate::cli::options::zip_names::ZipNames;
use crate::cli::recursion;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Decompress; with -cf, copy what is not compressed
    #[arg(short, long, alias = "uncompress")]
    decompress: bool,
    /// Check compressed files, as huff test does
    #[arg(short, long)]
    test: bool,
    /// Describe compressed files, as huff list does
    #[arg(short, long)]
    list: bool,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    running: Running,
    // Taken with `-d` too, because tar adds `-d` to the options that it compresses with.
    #[command(flatten)]
    coding: Coding,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    names: ZipNames,
    /// With -d, restore every sound block of a damaged file
    #[arg(long, requires = "decompress", conflicts_with_all = ["test", "list"])]
    salvage: bool,
    #[arg(hide = true)]
    files: Vec<PathBuf>,
}

impl Args {
    /// The first file that would be read.
    pub fn first_file(&self) -> Option<PathBuf> {
        self.files.first().map(|file| self.completed(file))
    }

    /// `huff -d notes` means `notes.huf` if there is no `notes`.
    fn completed(&self, file: &Path) -> PathBuf {
        let reads_compressed = self.decompress || self.test || self.list;
        if !reads_compressed || named(Some(file)).is_none() || file.symlink_metadata().is_ok() {
            return file.to_owned();
        }
        let longer = match &self.writing.suffix {
            Some(suffix) => suffix.add_to(file),
            None => with_suffix(file, self.coding.format.unwrap_or(Format::Huf).extension()).ok(),
        };
        longer.filter(|longer| longer.is_file()).unwrap_or_else(|| file.to_owned())
    }
}

pub fn run(args: Args) -> Result<()> {
    let mut files = Vec::from_iter(args.files.iter().map(|file| args.completed(file)));
    if files.iter().all(|file| named(Some(file)).is_none()) {
        files.clear();
    }
    let Args { decompress, test, list, writing, running, coding, selection, names, salvage, .. } = args;
    let (format, allowance) = (coding.format, Allowance { long: coding.effort.long });
    if list || test {
        let read = |files| {
            if list {
                return list::run(list::Args { files, json: false, format, allowance, names });
            }
            let base = writing.base.clone();
            test::run(test::Args { files, running, format, allowance, names, base, recursive: false })
        };
        if !writing.recursive {
            return read(files);
        }
        let wanted = |path: &Path| recursion::is_named_compressed(path, format, writing.suffix.as_ref());
        return recursion::with_files(&files, wanted, running, read);
    }
    let each = writing.output.is_none() && !files.is_empty();
    if decompress {
        let passes_others = writing.stdout && writing.force && !salvage;
        let reading =
            decompress::Reading { format, allowance, names, salvage, passes_others, ..Default::default() };
        return decompress::restore(&Batch::new(files, each, writing)?, running, &reading);
    }
    if each && !writing.stdout && !writing.force {
        leave_compressed(&mut files, format.unwrap_or(Format::Huf), &writing, running);
        if files.is_empty() {
            return Ok(());
        }
    }
    compress::write(&Batch::new(files, each, writing)?, running, &coding, &selection)
}

/// Keeps `huff *` from compressing what it wrote the last time.
fn leave_compressed(files: &mut Vec<PathBuf>, format: Format, writing: &Writing, running: Running) {
    files.retain(|file| {
        let is_compressed = recursion::is_named_as(file, format, writing.suffix.as_ref()) && file.is_file();
        if is_compressed {
            running.warn(format!(
                "{}: left alone, because of its suffix; use -f to compress it",
                Name::of(file)
            ));
        }
        !is_compressed
    });
}
