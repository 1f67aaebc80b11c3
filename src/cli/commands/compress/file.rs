//! Compressing one file or stream.

use std::path::Path;

use anyhow::{Result, bail};

use super::recipe::Recipe;
use crate::archive::zip;
use crate::cli::files::input::Input;
use crate::cli::format::Format;
use crate::cli::job::Job;
use crate::cli::message::{blame, blame_layout};
use crate::cli::options::running::SMALL;
use crate::cli::replacing;
use crate::formats::{course, gzip};
use crate::frame::{Totals, compress_expecting};
use crate::system::disk;

pub fn compress(job: &Job, recipe: &Recipe) -> Result<()> {
    let mut input = Input::open(job.input)?;
    let mut output = recipe.create(job, &[input.metadata.as_ref()], &input.heritage()?)?;
    // `zip` too calls what comes from standard input `-`.
    let name = job.input.and_then(Path::file_name).unwrap_or("-".as_ref()).as_ref();
    replacing::check_file(job, &mut input, &output, recipe.format, name)?;
    let was_compressed = is_other_stream(&mut input)?;
    let (mut options, mut size) = (recipe.options.clone(), input.size());
    // A regular file never keeps us waiting, so its output need not depend on the clock.
    let is_regular = input.metadata.as_ref().is_some_and(|file| file.is_file());
    if let Some(timeout) = recipe.flush_timeout.filter(|_| !is_regular) {
        options = options.flush_timeout(timeout);
        input.hurry(timeout);
        output.publish()?;
    } else if size.is_none() {
        size = input.size_up_to(SMALL)?;
    }
    input.show_progress(job.shows_progress(&output));
    let threads = job.running.threads(size, recipe.memory);
    let (from, to) = (input.name.clone(), output.name.clone());
    let blame = |error| blame(error, &from, &to);
    match recipe.format {
        Format::Huf => {
            compress_expecting(input.impatient(), size, &mut output, &options, threads).map_err(blame)?;
        }
        Format::Gzip => {
            let options = gzip::Options::new().level(recipe.deflate_level).verify(recipe.verify);
            let options = if job.keeps_name { options.header(gzip_header(&input, name)) } else { options };
            gzip::compress_stream(input.impatient(), &mut output, &options, threads).map_err(blame)?;
        }
        Format::Zip => {
            let (original, mode) = (input.original().cloned(), input.heritage()?.access.packed_mode());
            let packing = zip::Packing { level: recipe.deflate_level, threads, verify: recipe.verify };
            packing.pack_one(input.impatient(), name, original.as_ref(), mode, &mut output).map_err(blame)?;
        }
        Format::Course(layout) => {
            input.make_seekable()?;
            let written = if recipe.verify {
                course::verified::compress(layout, &mut input, &mut output)
            } else {
                course::compress(layout, &mut input, &mut output)
            };
            written.map_err(|error| blame_layout(error, &from, &to))?;
        }
        Format::Foreign(codec) => bail!("{codec} is read, but not written"),
    }
    let totals = Totals { original: input.position(), compressed: output.written() };
    let is_worth_a_hint = recipe.format == Format::Huf && output.is_file() && was_compressed;
    job.finish(input, output, totals, None)?;
    if is_worth_a_hint {
        job.running.warn(format!(
            "{from}: was compressed already; huff recompress unpacks it first, and gains more"
        ));
    }
    Ok(())
}

/// Whether `input` is a `.gz` or the like, by both its name and its bytes.
fn is_other_stream(input: &mut Input) -> Result<bool> {
    match input.original().and(input.path.as_deref()).and_then(Format::of_suffix) {
        Some(format @ (Format::Gzip | Format::Foreign(_))) => format.fits(input),
        _ => Ok(false),
    }
}

/// What `gzip --name` stores, which for a stream is nothing.
fn gzip_header(input: &Input, name: &Path) -> gzip::Header {
    let mut header = gzip::Header::new();
    if let Some(original) = input.original() {
        header.name = Some(disk::path_to_bytes(name));
        header.modified = original.modified().ok();
    }
    header
}
