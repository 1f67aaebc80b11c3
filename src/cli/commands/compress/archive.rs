//! Packing a directory, or several inputs, into one archive.

use std::fs;
use std::io::{self, Read};
use std::path::PathBuf;

use anyhow::{Result, bail};

use super::recipe::Recipe;
use crate::archive::{self, Packer, Sources, zip};
use crate::cli::files::progress::Progress;
use crate::cli::files::target::named;
use crate::cli::format::Format;
use crate::cli::job::Job;
use crate::cli::message::{Name, blame, blame_archive, usage};
use crate::cli::options::selection::Selection;
use crate::cli::replacing::check_names;
use crate::error::Error;
use crate::frame::compress_stream;
use crate::system::permissions::Access;

/// `inputs` are one directory, or several names of any kind.
pub fn pack(job: &Job, inputs: &[PathBuf], recipe: &Recipe, selection: &Selection) -> Result<()> {
    check(job, inputs, recipe.format)?;
    let metadata = Vec::from_iter(inputs.iter().map(|input| fs::metadata(input).ok()));
    let mut output = recipe.create(
        job,
        &Vec::from_iter(metadata.iter().map(Option::as_ref)),
        &Access::private().into(),
    )?;
    let to = output.name.clone();
    let name = job.input.map_or_else(|| to.clone(), Name::of);
    let names = archive::names(inputs, &selection.exclude).map_err(blame_archive(&name))?;
    check_names(job, &output, names)?;
    let progress = Progress::when(job.shows_progress(&output), &name, None);
    let warn = |warning| progress.suspend(|| job.running.warn_of(warning));
    let (exclude, skip_unreadable) = (&selection.exclude[..], selection.skip_unreadable);
    let sources = Sources { inputs, exclude, leave_out: &output.paths(), skip_unreadable };
    let threads = job.running.threads(None, recipe.memory);

    let packed = if recipe.format == Format::Zip {
        zip::pack(&sources, warn, &mut output, recipe.deflate_level, threads, &|done| progress.watch(done))
    } else {
        Packer::of(&sources, warn).map_err(Error::Read).and_then(|mut packer| {
            let mut options = recipe.options.clone();
            options.directory = true;
            let source = Watched { source: &mut packer, position: 0, progress: &progress };
            Ok((compress_stream(source, &mut output, &options, threads)?, packer.access()))
        })
    };
    let (totals, access) = packed.map_err(|error| blame(error, &name, &to))?;
    drop(progress);
    output.set_access(access);
    output.commit(false)?;
    job.running.summarize(&name, totals, job.started);
    Ok(())
}

fn check(job: &Job, inputs: &[PathBuf], format: Format) -> Result<()> {
    let holds_many = matches!(format, Format::Huf | Format::Zip);
    match job.input.map(Name::of) {
        Some(name) if job.remove => bail!("{name}: is a directory, which --rm does not remove"),
        Some(name) if !holds_many => Err(usage(format!(
            "{name}: is a directory, which only .huf and .zip can hold; pipe it through tar"
        ))),
        None if job.remove => Err(usage("--rm is for single files, not for the inputs of an archive")),
        None if !holds_many => {
            Err(usage(format!("--format {format} holds one input; use --each, or --format zip")))
        }
        None if inputs.iter().any(|input| named(Some(input)).is_none()) => {
            Err(usage("standard input has no name, so it cannot be one of several inputs"))
        }
        _ => Ok(()),
    }
}

/// Gives a source that is no `Input` the same progress bar and the same regard for signals.
struct Watched<'a, R> {
    source: R,
    position: u64,
    progress: &'a Progress,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.progress.watch(self.position)?;
        self.source.read(buffer).inspect(|&len| self.position += len as u64)
    }
}
