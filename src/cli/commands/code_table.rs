//! `--code-table FILE`: a list of integers, whose codewords and table are two files.

use std::path::Path;

use anyhow::Result;

use crate::cli::files::input::Input;
use crate::cli::files::output::{Output, Rules};
use crate::cli::files::target::{Target, named};
use crate::cli::format::objection_to_restoring;
use crate::cli::job::{Doubt, Job};
use crate::cli::message::{blame_layout, usage};
use crate::cli::options::names::Batch;
use crate::cli::options::running::Running;
use crate::formats::course::{CodeTable, integers, verified};
use crate::frame::Totals;

/// What a name that is derived for the codewords ends in.
const EXTENSION: &str = "bits";

/// Runs `work` on the one input that a table can belong to.
pub fn run(batch: &Batch, running: Running, work: impl Fn(&Job) -> Result<()>) -> Result<()> {
    if batch.remove {
        return Err(usage("--code-table keeps a list's values but not their spelling, so it refuses --rm"));
    }
    if batch.inputs.len() > 1 || batch.recursive {
        return Err(usage("--code-table is for one input"));
    }
    Job::each(batch, running, work)
}

pub fn compress(job: &Job, table_path: &Path, verify: bool) -> Result<()> {
    let mut input = Input::open(job.input)?;
    let target = job.target(|path| job.compressed_name(path, EXTENSION))?;
    let table_target = job.admit(Target::of(Some(table_path)))?;
    if target.coincides_with(&table_target) {
        return Err(usage("the codewords and the code table cannot go to the same place"));
    }
    let rules = Rules {
        inputs: &[input.metadata.as_ref()],
        heritage: &input.heritage()?,
        binary: true,
        force: job.force,
        objection: &|_| Ok(Some("bare codewords cannot be told from other data".into())),
    };
    let mut output = Output::create(&target, &rules)?;
    let objection = |file: &mut Input| Ok(CodeTable::read(file).err().map(|_| "is not a code table".into()));
    let mut table_output =
        Output::create(&table_target, &Rules { binary: false, objection: &objection, ..rules })?;

    if let Some(old) = [&output, &table_output].into_iter().find(|output| output.replaces().is_some())
        && input.peek(1)?.is_empty()
    {
        job.confirm_replacing(old, Doubt::EmptyInput)?;
    }
    input.show_progress(job.shows_progress(&output) && job.shows_progress(&table_output));
    input.make_seekable()?;
    let table = if verify {
        verified::compress_integers(&mut input, &mut output)
    } else {
        integers::compress(&mut input, &mut output)
    };
    let table = table.map_err(|error| blame_layout(error, &input.name, &output.name))?;
    table.write(&mut table_output).map_err(|error| blame_layout(error, &input.name, &table_output.name))?;
    input.show_progress(false);

    let totals = Totals { original: input.position(), compressed: output.written() + table_output.written() };
    Output::commit_together([output, table_output], false)?;
    job.running.summarize(&input.name, totals, job.started);
    Ok(())
}

pub fn decompress(job: &Job, table_path: &Path) -> Result<()> {
    if job.input.is_none() && named(Some(table_path)).is_none() {
        return Err(usage("the codewords and the code table cannot both come from standard input"));
    }
    let mut input = Input::open_compressed(job.input)?;
    let mut table_input = Input::open(Some(table_path))?;
    let mut heritage = input.heritage()?;
    heritage.access = table_input.narrow(heritage.access)?;
    let table = CodeTable::read(&mut table_input)
        .map_err(|error| blame_layout(error, &table_input.name, &table_input.name))?;
    let rules = Rules {
        inputs: &[input.metadata.as_ref(), table_input.metadata.as_ref()],
        heritage: &heritage,
        binary: false,
        force: job.force,
        objection: &|file| objection_to_restoring(file, None),
    };
    let mut output = Output::create(&job.target(|path| job.restored_name(path, EXTENSION))?, &rules)?;

    input.show_progress(job.shows_progress(&output));
    integers::decompress(&table, &mut input, &mut output)
        .map_err(|error| blame_layout(error, &input.name, &output.name))?;
    let totals = Totals { original: output.written(), compressed: input.position() + table_input.position() };
    job.finish(input, output, totals, None)
}
