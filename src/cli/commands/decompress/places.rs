//! Where what is restored goes: its name, and the file or the directory that is made there.

use std::fs::Metadata;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};

use super::reading::Reading;
use crate::archive::{Archive, Destination, Joiner, Salvaged, Warning, huf};
use crate::cli::files::draft::Heritage;
use crate::cli::files::input::Input;
use crate::cli::files::leftovers;
use crate::cli::files::output::{Output, Rules};
use crate::cli::files::progress::Progress;
use crate::cli::files::target::Target;
use crate::cli::format::{Format, objection_to_restoring};
use crate::cli::job::Job;
use crate::cli::message::{Name, blame_entries};
use crate::cli::outcome::for_each;
use crate::cli::restore::Restore;
use crate::frame::Totals;
use crate::system::permissions::Access;
use crate::system::signals;

/// A directory that is OUT stands for the one in an archive, unless several inputs have to share it.
pub fn target(job: &Job, format: Format, is_directory: bool) -> Result<Target> {
    let derive = |path: &Path| job.restored_name(path, format.extension());
    if is_directory && !job.is_one_of_several { job.place(derive) } else { job.target(derive) }
}

pub fn create_file(
    job: &Job,
    input: Option<&Metadata>,
    format: Format,
    target: &Target,
    heritage: &Heritage,
) -> Result<Output> {
    let objection = |file: &mut Input| objection_to_restoring(file, Some(format));
    let inputs = &[input];
    let rules = Rules { inputs, heritage, binary: false, force: job.force, objection: &objection };
    let mut output = Output::create(target, &rules)?;
    output.leave_holes();
    Ok(output)
}

pub fn restore_file(
    job: &Job,
    mut input: Input,
    restore: &Restore,
    target: &Target,
    heritage: &Heritage,
) -> Result<()> {
    let mut output = create_file(job, input.metadata.as_ref(), restore.format, target, heritage)?;
    input.show_progress(job.shows_progress(&output));
    let name = output.name.clone();
    let restored = if restore.range.is_none() && restore.holds_directory(&mut input)? {
        let mut tar = Joiner::new(&mut output);
        let restored = restore.run(&mut input, &mut tar, &name)?;
        tar.finish().context(name)?;
        restored
    } else {
        restore.run(&mut input, &mut output, &name)?
    };
    input.show_progress(false);
    restored.report(&input.name, job.running);
    let is_part = restore.range.is_some() || restored.ignored_from.is_some();
    job.finish(input, output, restored.totals, is_part.then_some("only a part of it was restored"))
}

/// Unpacks a `.huf` into the directory `path`.
pub fn restore_directory(
    job: &Job,
    mut input: Input,
    restore: &Restore,
    path: &Path,
    reading: &Reading,
) -> Result<()> {
    let name = input.name.clone();
    let site = Site::new(job, &name, input.privacy()?, path, &reading.only, restore.threads)?;
    let to = Destination { preserve: reading.preserve, ..site.destination() };
    // Only a file lets us hop to the entries that are asked for.
    let file = if to.only.is_empty() { None } else { input.regular_file() };
    let unpacked = if let Some(file) = file {
        let progress = Progress::when(!job.running.quiet, &name, None);
        let archive = Archive::from_file(file, &restore.options);
        archive.and_then(|archive| archive.unpack_to(&to, &|done| progress.watch(done)))
    } else {
        input.show_progress(!job.running.quiet);
        huf::unpack(input.impatient(), &restore.options, &to, &|_| signals::check())
    };
    input.show_progress(false);
    let report = unpacked.map_err(|error| blame_entries(error, &name, &name))?;
    report_warnings(job, report.warnings);
    job.running.summarize(&name, report.totals, job.started);
    Ok(())
}

/// Copies what is not compressed to standard output.
pub fn pass_through(job: &Job, mut input: Input) -> Result<()> {
    let mut output =
        create_file(job, input.metadata.as_ref(), Format::Huf, &Target::Stdout, &input.heritage()?)?;
    let name = output.name.clone();
    let len = input.copy_to(&mut output, &name)?;
    job.finish(input, output, Totals { original: len, compressed: len }, None)
}

/// The place for a directory. It holds signals back, so it must outlive whatever unpacks into it.
pub struct Site<'a> {
    path: &'a Path,
    force: bool,
    only: &'a [PathBuf],
    threads: usize,
    access: Access,
    _deferral: signals::Deferral,
}

impl<'a> Site<'a> {
    pub fn new(
        job: &Job,
        name: &Name,
        access: Access,
        path: &'a Path,
        only: &'a [PathBuf],
        threads: usize,
    ) -> Result<Self> {
        if job.remove {
            bail!("{name}: holds a directory, and --rm is for single files");
        }
        Ok(Self { path, force: job.force, only, threads, access, _deferral: signals::defer()? })
    }

    pub fn destination(&self) -> Destination<'_> {
        let Self { path, force, only, threads, ref access, .. } = *self;
        Destination { path, force, only, preserve: false, threads, access, staged: leftovers::staged }
    }
}

fn report_warnings(job: &Job, warnings: Vec<Warning>) {
    for mut warning in warnings {
        if warning.is_preservable {
            warning.reason += "; --preserve restores them";
        }
        job.running.warn_of(warning);
    }
}

/// Says what became of a salvage. It fails if there are `losses`, which even `-q` does not hide.
pub fn report_losses(losses: impl IntoIterator<Item = String>) -> Result<()> {
    for_each(losses, |loss| Err(anyhow!(loss)))
}

/// The same for the entries of a directory.
pub fn report_entries(job: &Job, Salvaged { lost, warnings }: Salvaged) -> Result<()> {
    report_warnings(job, warnings);
    report_losses(lost.into_iter().map(|entry| format!("{}: {}", Name::of(entry.path), entry.reason)))
}
