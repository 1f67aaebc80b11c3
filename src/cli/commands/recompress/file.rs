//! Moving one file over to today's `.huf`.

use std::fs::File;
use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::tally::Fate;
use crate::any::Decoder;
use crate::archive::compress_tar;
use crate::cli::files::input::Input;
use crate::cli::files::magic::Magic;
use crate::cli::files::output::{Output, Rules};
use crate::cli::files::target::{Target, parent};
use crate::cli::format::{Format, with_suffix, without_suffix};
use crate::cli::job::Job;
use crate::cli::message::{Name, blame, blame_frame};
use crate::cli::options::effort::Effort;
use crate::cli::options::sizes::Allowance;
use crate::frame::{HEADER_LEN, MAGIC};
use crate::system::durable;
use crate::{DecodeOptions, Error, Options, Totals, compress_stream};

const HAS_MORE: &str = "other bytes follow the compressed data";

pub fn recompress(job: &Job, effort: &Effort) -> Result<Fate> {
    let mut input = Input::open_compressed(job.input)?;
    let (Some(path), Some(before)) = (job.input, input.original().map(|file| file.len())) else {
        bail!("{}: is not a regular file", input.name);
    };
    let format = Format::of(&mut input, None)?;
    let reading = Allowance { long: effort.long }.options();
    let work = Work { job, format, before, options: effort.options().verify(true), reading };
    match format {
        Format::Zip => bail!("{}: is a .zip; unpack it, and compress the directory", input.name),
        Format::Huf if !effort.is_stated() && has_newest_version(&mut input)? => Ok(Fate::LeftAlone),
        Format::Huf => work.in_place(input, path),
        _ => work.beside(input, &new_name(path, format)?),
    }
}

fn has_newest_version(input: &mut Input) -> Result<bool> {
    Ok(input.peek(HEADER_LEN)?.get(MAGIC.len()) == Some(&Options::new().version()))
}

fn new_name(path: &Path, format: Format) -> Result<PathBuf> {
    let Some(named_as) = Format::of_suffix(path).filter(|&named_as| named_as != Format::Huf) else {
        bail!("{}: is in {format} format, but does not end in .{}", Name::of(path), format.extension());
    };
    with_suffix(&without_suffix(path, named_as.extension())?, Format::Huf.extension())
}

struct Work<'a> {
    job: &'a Job<'a>,
    format: Format,
    /// The size of the old file.
    before: u64,
    options: Options,
    reading: DecodeOptions,
}

/// A new file that is not in its place yet.
struct Recoded {
    output: Output,
    totals: Totals,
    /// Why it does not stand for all of the old one.
    shortfall: Option<&'static str>,
}

impl Work<'_> {
    fn in_place(&self, mut input: Input, path: &Path) -> Result<Fate> {
        let Some(Recoded { output, totals, .. }) = self.recode(&mut input, path, true)? else {
            return Ok(Fate::LeftAlone);
        };
        if !input.is_unchanged()? {
            bail!("{}: left alone, because it changed while it was read", input.name);
        }
        output.commit(true)?;
        self.job.running.summarize(&input.name, totals, self.job.started);
        Ok(Fate::Recompressed { before: self.before, after: totals.compressed })
    }

    fn beside(&self, mut input: Input, new: &Path) -> Result<Fate> {
        if new.symlink_metadata().is_ok() && !self.job.force {
            return self.take_over(input, new);
        }
        let Some(Recoded { output, totals, shortfall }) = self.recode(&mut input, new, self.job.force)?
        else {
            return Ok(Fate::LeftAlone);
        };
        self.job.finish(input, output, totals, shortfall)?;
        Ok(Fate::Recompressed { before: self.before, after: totals.compressed })
    }

    /// `None` if the new file would be no smaller.
    fn recode(&self, input: &mut Input, path: &Path, replace: bool) -> Result<Option<Recoded>> {
        let inputs = if self.format == Format::Huf { &[][..] } else { &[input.metadata.as_ref()] };
        let rules = Rules {
            inputs,
            heritage: &input.heritage()?,
            binary: true,
            force: replace,
            objection: &|_| Ok(None),
        };
        let mut output = Output::create(&Target::Derived(path.to_owned()), &rules)?;
        let options = &self.options;
        let is_directory = input.magic()? == Magic::Huf { directory: true };
        let threads = self.job.running.threads(None, options.memory()?);
        let (from, to) = (input.name.clone(), output.name.clone());

        input.show_progress(self.job.shows_progress(&output));
        let mut original = self.decoder(input)?;
        let totals = match is_directory {
            true => compress_tar(&mut original, &mut output, options, threads),
            false => compress_stream(&mut original, &mut output, options, threads),
        };
        let totals = totals.map_err(|error| self.blame(error, &from, &to))?;
        let shortfall = original.ignored_from().map(|_| HAS_MORE);
        drop(original);
        input.show_progress(false);
        Ok((totals.compressed < self.before).then_some(Recoded { output, totals, shortfall }))
    }

    /// Accepts the `new` file that an earlier run has written, if it restores to the same bytes.
    fn take_over(&self, mut input: Input, new: &Path) -> Result<Fate> {
        let name = Name::of(new);
        let refusal = || format!("{name}: already exists with other contents; use -f to replace it");
        let mut existing = new.is_file().then(|| Input::open(Some(new))).with_context(refusal)??;
        if !Format::Huf.fits(&mut existing)? {
            bail!(refusal());
        }
        let from = input.name.clone();
        let (mut old, mut newer) = (self.decoder(&mut input)?, self.decoder(&mut existing)?);
        loop {
            let expected = old.fill_buf().map_err(|cause| self.blame(Error::Read(cause), &from, &from))?;
            let found = newer.fill_buf().map_err(|cause| blame_frame(unwrapped(cause), &name, &name))?;
            let len = expected.len().min(found.len());
            if expected[..len] != found[..len] || expected.is_empty() != found.is_empty() {
                bail!(refusal());
            }
            if len == 0 {
                break;
            }
            old.consume(len);
            newer.consume(len);
        }
        let shortfall = old.ignored_from().map(|_| HAS_MORE);
        drop(old);
        if self.job.remove {
            sync(new).context(name)?;
        }
        self.job.remove_input(&input, shortfall)?;
        Ok(Fate::AlreadyDone)
    }

    fn decoder<'i>(&self, input: &'i mut Input) -> Result<Decoder<&'i mut Input>> {
        let name = input.name.clone();
        Decoder::with_options(input, &self.reading).map_err(|error| blame(error, &name, &name))
    }

    /// Words an error of the old file's decoder, or of the encoder that reads from it.
    fn blame(&self, error: Error, input: &Name, output: &Name) -> anyhow::Error {
        let error = if let Error::Read(cause) = error { unwrapped(cause) } else { error };
        if self.format == Format::Huf {
            blame_frame(error, input, output)
        } else {
            blame(error, input, output)
        }
    }
}

/// The error that a decoder has passed through `Read`.
fn unwrapped(cause: io::Error) -> Error {
    cause.downcast().unwrap_or_else(Error::Read)
}

/// Puts a file on the disk that an earlier run may have left in the cache.
fn sync(path: &Path) -> io::Result<()> {
    let file = File::options().read(true).write(cfg!(windows)).open(path)?;
    durable::sync_file(&file).and_then(|()| durable::sync_name(&file, parent(path)))
}
