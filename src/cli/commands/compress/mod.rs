//! `huff compress`: its options, and whether its inputs make an archive or a file each.

mod archive;
mod file;
mod recipe;

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::code_table;
use crate::cli::job::Job;
use crate::cli::options::coding::Coding;
use crate::cli::options::names::{Batch, Names, Writing};
use crate::cli::options::running::Running;
use crate::cli::options::selection::Selection;
use crate::cli::recursion;
use recipe::Recipe;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    names: Names,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    running: Running,
    #[command(flatten)]
    coding: Coding,
    #[command(flatten)]
    selection: Selection,
    /// Code a list of integers, one a line: bare codewords go to OUT and their table to FILE
    #[arg(long, value_name = "FILE", conflicts_with_all = ["format", "each", "append", "base"])]
    code_table: Option<PathBuf>,
}

pub fn run(Args { names, writing, running, coding, selection, code_table }: Args) -> Result<()> {
    let batch = names.batch(writing)?;
    let Some(table) = code_table else { return write(&batch, running, &coding, &selection) };
    coding.refuse_extras("--code-table", false)?;
    code_table::run(&batch, running, |job| code_table::compress(job, &table, coding.verify))
}

pub fn write(batch: &Batch, running: Running, coding: &Coding, selection: &Selection) -> Result<()> {
    let recipe = Recipe::of(coding, batch)?;
    if selection.append {
        return archive::append(batch, running, coding.format, &recipe, selection);
    }
    let compress_file = |job: &Job| {
        if selection.preserve {
            job.running.warn("--preserve is for archives, and adds nothing to what a single file keeps");
        }
        file::compress(job, &recipe)
    };
    if batch.recursive {
        let is_plain = |path: &Path| !recursion::is_named_as(path, recipe.format, batch.suffix.as_ref());
        return recursion::with_files(&batch.inputs, is_plain, running, |inputs| {
            Job::each(&Batch { inputs, ..batch.clone() }, running, compress_file)
        });
    }
    if batch.inputs.len() > 1 && !batch.each {
        return archive::pack(&Job::new(None, batch, running), &batch.inputs, &recipe, selection);
    }
    Job::each(batch, running, |job| match job.input {
        Some(path) if path.is_dir() => archive::pack(job, &[path.to_owned()], &recipe, selection),
        _ => compress_file(job),
    })
}
