//! `huff decompress --salvage` for a `.huf` file: all that is sound, and a line for all that is not.

use std::io::{self, Read, Write};
use std::ops::Range;

use anyhow::{Result, bail};

use super::places::{Site, create_file, report_entries, report_losses, target};
use super::reading::Reading;
use crate::archive::{self, Destination, looks_like_directory};
use crate::cli::files::input::Input;
use crate::cli::format::Format;
use crate::cli::job::Job;
use crate::cli::message::{Name, blame, blame_archive};
use crate::cli::restore::Restore;
use crate::frame::{Piece, Salvaged, Salvager};
use crate::system::signals;

pub fn restore(job: &Job, mut input: Input, reading: &Reading) -> Result<()> {
    let restore = Restore::new(&mut input, Format::Huf, reading.allowance, Some(job.running))?;
    let restore = Restore { options: job.bases.for_restoring(reading.allowance.options()), ..restore };
    let (name, metadata) = (input.name.clone(), input.metadata.clone());
    let (heritage, privacy) = (input.heritage()?, input.privacy()?);
    input.show_progress(!job.running.quiet && target(job, Format::Huf, true)?.directory().is_some());
    let salvager =
        Salvager::open(input.impatient(), &restore.options).map_err(|error| blame(error, &name, &name))?;
    let guess = || salvager.first_sound().is_some_and(|(offset, bytes)| looks_like_directory(offset, bytes));
    let is_directory = salvager.directory().unwrap_or_else(guess);
    let target = target(job, Format::Huf, is_directory)?;

    if let Some(path) = target.directory().filter(|_| is_directory) {
        let site = Site::new(job, &name, privacy, path, &reading.only, restore.threads)?;
        let (blame_tree, watch) = (blame_archive(&name), &|_| signals::check());
        let to = Destination { preserve: reading.preserve, ..site.destination() };
        let mut tree = archive::Salvager::to(&to).map_err(blame_tree)?;
        let salvaged = run(salvager, restore.threads, |piece| match piece {
            Piece::Sound(bytes) => tree.sound(bytes),
            Piece::Lost(range) => tree.lost(range.end - range.start),
            Piece::Gap(_) => tree.gap(watch),
        });
        let (salvaged, losses) = salvaged.map_err(|error| blame(error, &name, &name))?;
        input.show_progress(false);
        let entries = tree.finish(watch).map_err(blame_tree)?;
        job.running.summarize(&name, salvaged.totals, job.started);
        // With `--only`, what is lost elsewhere is no failure.
        let whole = if reading.only.is_empty() { report(job, &name, &salvaged, losses) } else { Ok(()) };
        return report_entries(job, entries).and(whole);
    }

    if !reading.only.is_empty() {
        bail!("{name}: --only needs an archive of a directory, and a directory as OUT");
    }
    let mut output = create_file(job, metadata.as_ref(), Format::Huf, &target, &heritage)?;
    let salvaged = run(salvager, restore.threads, |piece| match piece {
        Piece::Sound(bytes) => output.write_all(bytes),
        Piece::Lost(range) => output.write_zeros(range.end - range.start),
        Piece::Gap(_) => Ok(()),
    });
    let (salvaged, losses) = salvaged.map_err(|error| blame(error, &name, &output.name))?;
    job.finish(input, output, salvaged.totals, salvaged.damaged.then_some("it is damaged"))?;
    report(job, &name, &salvaged, losses)
}

/// Bytes of the original that are lost: a range, or all from an offset to the end of a frame.
enum Loss {
    Range(Range<u64>),
    From(u64),
}

/// Gives each piece to `take`, and gathers the losses.
fn run(
    salvager: Salvager<impl Read + Send>,
    threads: usize,
    mut take: impl FnMut(Piece) -> io::Result<()> + Send,
) -> crate::error::Result<(Salvaged, Vec<Loss>)> {
    let mut losses = Vec::new();
    let salvaged = salvager.run(threads, |piece| {
        match &piece {
            Piece::Sound(_) => {}
            Piece::Lost(range) => losses.push(Loss::Range(range.clone())),
            Piece::Gap(offset) => losses.push(Loss::From(*offset)),
        }
        signals::check().and_then(|()| take(piece))
    })?;
    Ok((salvaged, losses))
}

fn report(job: &Job, name: &Name, salvaged: &Salvaged, losses: Vec<Loss>) -> Result<()> {
    if salvaged.damaged && losses.is_empty() {
        job.running.warn(format!("{name}: is damaged, but nothing is lost"));
    }
    report_losses(losses.into_iter().map(|loss| match loss {
        Loss::Range(Range { start, end }) => {
            format!("{name}: lost bytes {start} to {} ({} bytes)", end - 1, end - start)
        }
        Loss::From(offset) => {
            format!("{name}: an unknown number of bytes may be missing from byte {offset} on")
        }
    }))
}
