//! `huff decompress`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use crate::archive::Unpacker;
use crate::cli::files::input::Input;
use crate::cli::files::os::signals;
use crate::cli::files::output::{Output, Rules};
use crate::cli::files::target::Target;
use crate::cli::format::{Format, objection_to_restoring, without_suffix};
use crate::cli::job::Job;
use crate::cli::message::{blame, usage};
use crate::cli::options::names::{Batch, Names, Writing};
use crate::cli::options::range;
use crate::cli::options::running::Running;
use crate::cli::restore::Restore;
use crate::error::Error;
use crate::frame::Totals;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub names: Names,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub running: Running,
    #[command(flatten)]
    pub reading: Reading,
}

// How the input is read, and how much of it.
#[derive(clap::Args, Default)]
pub struct Reading {
    /// Restore only these bytes; K, M, G and T are powers of 1024, and no LENGTH means to the end
    #[arg(long, value_name = "START:LENGTH", value_parser = range::parse)]
    range: Option<Range<u64>>,
    /// Restore only this entry of a directory, as huff list names it; may be repeated
    #[arg(long, value_name = "PATH", conflicts_with = "range")]
    only: Vec<PathBuf>,
    /// The format to read; huf and gzip are recognised without it
    #[arg(long, value_name = "NAME")]
    format: Option<Format>,
    /// Decode bare codewords to a list of integers, with the table in FILE
    #[arg(long, value_name = "FILE", conflicts_with_all = ["format", "each", "range", "only"])]
    code_table: Option<PathBuf>,
    /// Whether input that is not compressed is copied, as by `gzip -dcf`.
    #[arg(skip)]
    passes_others: bool,
}

impl Reading {
    pub fn of(format: Option<Format>, passes_others: bool) -> Self {
        Self { format, passes_others, ..Self::default() }
    }
}

pub fn run(Args { names, writing, running, reading }: Args) -> Result<()> {
    restore(&names.batch(writing)?, running, &reading)
}

pub fn restore(batch: &Batch, running: Running, reading: &Reading) -> Result<()> {
    if let Some(format) = reading.format.filter(|&format| format != Format::Huf)
        && (reading.range.is_some() || !reading.only.is_empty())
    {
        return Err(usage(format!("--range and --only need the .huf format, not --format {format}")));
    }
    match &reading.code_table {
        Some(table) => {
            super::code_table::run(batch, running, |job| super::code_table::decompress(job, table))
        }
        None => Job::each(batch, running, |job| one(job, reading, batch.inputs.len() > 1)),
    }
}

fn one(job: &Job, reading: &Reading, is_one_of_several: bool) -> Result<()> {
    let mut input = Input::open_compressed(job.input)?;
    if reading.passes_others && Format::is_other(&mut input, reading.format)? {
        return pass_through(job, input);
    }
    let format = Format::of(&mut input, reading.format)?;
    let restore = Restore { format, range: reading.range.clone(), threads: job.running.threads() };
    // A range is cut from a directory's tar stream like from any other bytes.
    let is_directory = restore.holds_directory(&mut input)? && reading.range.is_none();
    // A directory that is OUT stands for the one in the archive, unless several have to share it.
    let derive = |path: &Path| without_suffix(path, format.extension());
    let target = if is_directory && !is_one_of_several { job.place(derive) } else { job.target(derive) }?;
    match target.directory() {
        Some(path) if is_directory => directory(job, input, &restore, path, &reading.only),
        _ if reading.only.is_empty() => file(job, input, &restore, &target),
        _ if is_directory => Err(usage("--only restores into a directory; name one as OUT")),
        _ => bail!("{}: holds a file, and --only is for the entries of a directory", input.name),
    }
}

fn file(job: &Job, mut input: Input, restore: &Restore, target: &Target) -> Result<()> {
    let objection = |file: &mut Input| objection_to_restoring(file, Some(restore.format));
    let (inputs, heritage) = (&[input.metadata.as_ref()], &input.heritage()?);
    let rules = Rules { inputs, heritage, binary: false, force: job.force, objection: &objection };
    let mut output = Output::create(target, &rules)?;
    output.leave_holes();
    input.show_progress(job.shows_progress(&output));
    let name = output.name.clone();
    let restored = restore.run(&mut input, &mut output, &name)?;
    input.show_progress(false);
    restored.report(&input.name, job.running);
    let is_part = restore.range.is_some() || restored.ignored_from.is_some();
    job.finish(input, output, restored.totals, is_part.then_some("only a part of it was restored"))
}

fn pass_through(job: &Job, mut input: Input) -> Result<()> {
    let (inputs, heritage) = (&[input.metadata.as_ref()], &input.heritage()?);
    let rules = Rules { inputs, heritage, binary: false, force: true, objection: &|_| Ok(None) };
    let mut output = Output::create(&Target::Stdout, &rules)?;
    let name = output.name.clone();
    let len = input.copy_to(&mut output, &name)?;
    job.finish(input, output, Totals { original: len, compressed: len }, None)
}

fn directory(job: &Job, mut input: Input, restore: &Restore, path: &Path, only: &[PathBuf]) -> Result<()> {
    // The unpacker names the files that it cannot write. Its other errors are about the archive.
    let name = input.name.clone();
    let blame = |cause| blame(Error::Write(cause), &name, &name);
    if job.remove {
        bail!("{name}: holds a directory, and --rm is for single files");
    }
    let _deferral = signals::defer()?;
    let mut unpacker = Unpacker::new(path, job.force, only).map_err(blame)?;
    input.show_progress(!job.running.quiet);
    let totals = restore.run(&mut input, &mut unpacker, &name)?.totals;
    input.show_progress(false);
    signals::check().and_then(|()| unpacker.finish()).map_err(blame)?;
    job.running.summarize(&name, totals, job.started);
    Ok(())
}
