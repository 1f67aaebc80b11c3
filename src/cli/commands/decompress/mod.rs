//! `huff decompress`.

mod places;
mod reading;
mod salvage;
mod stored_name;
mod zip;

use std::path::Path;

use anyhow::{Result, anyhow, bail};

use crate::cli::files::input::Input;
use crate::cli::format::{Format, has_suffix, without_suffix};
use crate::cli::job::Job;
use crate::cli::message::usage;
use crate::cli::options::names::{Batch, Names, Writing};
use crate::cli::options::running::Running;
use crate::cli::original_size;
use crate::cli::recursion;
use crate::cli::restore::Restore;
use places::{pass_through, restore_directory, restore_file, target};
pub use reading::Reading;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    names: Names,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    running: Running,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(Args { names, writing, running, reading }: Args) -> Result<()> {
    restore(&names.batch(writing)?, running, &reading)
}

pub fn restore(batch: &Batch, running: Running, reading: &Reading) -> Result<()> {
    if let Some(format) = reading.format.filter(|&format| format != Format::Huf) {
        if reading.range.is_some() {
            return Err(usage(format!("--range needs the .huf format, not --format {format}")));
        }
        if format != Format::Zip && (reading.salvage || !reading.only.is_empty()) {
            return Err(usage(format!("--only and --salvage need .huf or .zip, not --format {format}")));
        }
    }
    match &reading.code_table {
        Some(table) => {
            super::code_table::run(batch, running, |job| super::code_table::decompress(job, table))
        }
        None if batch.recursive => {
            let wanted = |path: &Path| {
                reading.passes_others
                    || recursion::is_named_compressed(path, reading.format, batch.suffix.as_ref())
            };
            recursion::with_files(&batch.inputs, wanted, running, |inputs| {
                Job::each(&Batch { inputs, ..batch.clone() }, running, |job| one(job, reading))
            })
        }
        None => Job::each(batch, running, |job| one(job, reading)),
    }
}

fn one(job: &Job, reading: &Reading) -> Result<()> {
    let mut input = Input::open_compressed(job.input)?;
    if reading.passes_others && Format::is_other(&mut input, reading.format)? {
        return pass_through(job, input);
    }
    // What is to be salvaged may have lost the bytes that tell its format.
    let may_be_huf = |input: &mut Input| match reading.format {
        Some(stated) => Ok(stated == Format::Huf),
        None => Format::may_be_huf(input),
    };
    if reading.salvage && may_be_huf(&mut input)? {
        return salvage::restore(job, input, reading);
    }
    let format = Format::of(&mut input, reading.format)?;
    if reading.salvage && format != Format::Zip {
        bail!(
            "{}: --salvage needs the separate checksums of a .huf or a .zip, and this is {format}",
            input.name
        );
    }
    if reading.range.is_some() && format != Format::Huf {
        bail!("{}: --range needs the blocks of a .huf file, and this is {format}", input.name);
    }
    let range = reading.range.map(|range| range.resolve(|| original_size::of(&mut input))).transpose()?;
    let restore = Restore {
        range,
        only: reading.only.clone(),
        names: reading.names.encoding,
        options: job.bases.for_restoring(reading.allowance.options()),
        ..Restore::new(&mut input, format, reading.allowance, Some(job.running))?
    };
    if format == Format::Zip {
        return zip::restore(job, input, &restore, reading.salvage);
    }
    // A range is cut from a directory's tar stream like from any other bytes.
    let is_directory = restore.holds_directory(&mut input)? && reading.range.is_none();
    if !is_directory && !reading.only.is_empty() {
        return Err(has_no_entries(&input, format));
    }
    if job.keeps_name && format == Format::Gzip {
        return stored_name::restore(job, input, &restore);
    }
    let target = target(job, format, is_directory)?;
    match target.directory() {
        Some(path) if is_directory => restore_directory(job, input, &restore, path, reading),
        _ if reading.only.is_empty() => {
            let heritage = input.heritage()?;
            restore_file(job, input, &restore, &target, &heritage)
        }
        _ => Err(usage("--only restores into a directory; name one as OUT")),
    }
}

/// Why `--only` cannot be used on `input`, which is one compressed file.
fn has_no_entries(input: &Input, format: Format) -> anyhow::Error {
    let name = &input.name;
    let restored = input.path.as_ref().and_then(|path| without_suffix(path, format.extension()).ok());
    if restored.is_some_and(|path| has_suffix(&path, "tar")) {
        anyhow!(
            "{name}: holds a tar file, which --only does not look into; use huff -dc {name} | tar -xf - PATH"
        )
    } else {
        anyhow!("{name}: holds a file, and --only is for the entries of a directory")
    }
}
