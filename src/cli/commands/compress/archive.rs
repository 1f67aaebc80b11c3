//! Packing a directory, or several inputs, into one archive, and adding to one.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::recipe::Recipe;
use crate::archive::{self, PackOptions, Task, Warning};
use crate::cli::files::progress::Progress;
use crate::cli::files::target::{Target, is_stream, named};
use crate::cli::format::{Format, has_suffix};
use crate::cli::job::Job;
use crate::cli::message::{Name, blame_archive, blame_entries, usage};
use crate::cli::options::names::Batch;
use crate::cli::options::running::Running;
use crate::cli::options::selection::Selection;
use crate::cli::replacing::check_names;
use crate::system::permissions::Access;
use crate::system::signals;

/// `inputs` are one directory, or several names of any kind.
pub fn pack(job: &Job, inputs: &[PathBuf], recipe: &Recipe, selection: &Selection) -> Result<()> {
    check(job, inputs, recipe.format, selection)?;
    let metadata = Vec::from_iter(inputs.iter().map(|input| fs::metadata(input).ok()));
    let metadata = Vec::from_iter(metadata.iter().map(Option::as_ref));
    let mut output = recipe.create(job, &metadata, &Access::private().into())?;
    let (to, leave_out) = (output.name.clone(), output.paths());
    let name = job.input.map_or_else(|| to.clone(), Name::of);
    let names = archive::names(inputs, &selection.exclude).map_err(blame_archive(&name))?;
    check_names(job, &output, names)?;

    let options = options(job, recipe, selection).format(archive_format(recipe.format));
    let progress = Progress::when(job.shows_progress(&output), &name, None);
    let packed = observed(job, inputs, &options, progress, |task| task.write(&mut output, &leave_out, 0));
    let (totals, access) = packed.map_err(|error| blame_entries(error, &name, &to))?;
    output.set_access(access);
    output.commit(false)?;
    job.running.summarize(&name, totals, job.started);
    Ok(())
}

/// `--append`. The archive keeps its format, which must be the `stated` one.
pub fn append(
    batch: &Batch,
    running: Running,
    stated: Option<Format>,
    recipe: &Recipe,
    selection: &Selection,
) -> Result<()> {
    if batch.remove || batch.recursive {
        return Err(usage("--rm and -r are for single files, not for the inputs of an archive"));
    }
    if batch.inputs.len() > 1 && !batch.each {
        return append_to_one(&Job::new(None, batch, running), &batch.inputs, stated, recipe, selection);
    }
    Job::each(batch, running, |job| match job.input {
        Some(path) if path.is_dir() || batch.output.is_some() => {
            append_to_one(job, &[path.to_owned()], stated, recipe, selection)
        }
        Some(_) => Err(usage("--append needs an archive to add to; name it with -o OUT")),
        None => Err(usage("standard input has no name, so it cannot be added to an archive")),
    })
}

fn append_to_one(
    job: &Job,
    inputs: &[PathBuf],
    stated: Option<Format>,
    recipe: &Recipe,
    selection: &Selection,
) -> Result<()> {
    if !matches!(recipe.format, Format::Huf | Format::Zip) {
        return Err(usage(format!("--append needs .huf or .zip, not --format {}", recipe.format)));
    }
    check(job, inputs, recipe.format, selection)?;
    let path = match job.target(|path| job.compressed_name(path, recipe.format.extension()))? {
        Target::Named(path) | Target::Derived(path) if !is_stream(&path) => path,
        _ => return Err(usage("--append needs a file as OUT, and cannot add to a stream")),
    };
    let mut options = options(job, recipe, selection);
    if let Some(format) = stated.or_else(|| format_of_new(&path)) {
        options = options.format(archive_format(format));
    }
    let (name, _deferral) = (Name::of(&path), signals::defer()?);
    let progress = Progress::when(!job.running.quiet, &name, None);
    let appended = observed(job, inputs, &options, progress, |task| task.append(&path));
    job.running.summarize(&name, appended.map_err(|error| blame_entries(error, &name, &name))?, job.started);
    Ok(())
}

/// The format that its name asks for, if the archive at `path` is still to be made.
fn format_of_new(path: &Path) -> Option<Format> {
    let is_new = !fs::metadata(path).is_ok_and(|old| old.len() > 0);
    (is_new && has_suffix(path, Format::Zip.extension())).then_some(Format::Zip)
}

fn archive_format(format: Format) -> archive::Format {
    if format == Format::Zip { archive::Format::Zip } else { archive::Format::Huf }
}

fn options(job: &Job, recipe: &Recipe, selection: &Selection) -> PackOptions {
    let compression = match recipe.format {
        Format::Zip => recipe.options.clone().level(recipe.deflate_level),
        _ => recipe.options.clone(),
    };
    let options = PackOptions::new()
        .compression(compression)
        .threads(job.running.threads(None, recipe.memory))
        .skip_unreadable(selection.skip_unreadable)
        .preserve(selection.preserve);
    selection.exclude.iter().cloned().fold(options, PackOptions::exclude)
}

/// Does `work` with a task that prints its warnings, shows its `progress` and heeds signals.
fn observed<T>(
    job: &Job,
    inputs: &[PathBuf],
    options: &PackOptions,
    progress: Progress,
    work: impl FnOnce(Task) -> T,
) -> T {
    let warn = |mut warning: Warning| {
        if warning.is_preservable {
            warning.reason += "; a .huf made with --preserve keeps such things";
        }
        progress.suspend(|| job.running.warn_of(warning));
    };
    work(Task { inputs, options, warn: &warn, watch: &|done| progress.watch(done) })
}

fn check(job: &Job, inputs: &[PathBuf], format: Format, selection: &Selection) -> Result<()> {
    let holds_many = matches!(format, Format::Huf | Format::Zip);
    match job.input.map(Name::of) {
        _ if selection.preserve && format != Format::Huf => {
            Err(usage(format!("--preserve needs the .huf format, not --format {format}")))
        }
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
