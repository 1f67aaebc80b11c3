//! `huff compress`.

use std::fs::{self, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::archive::{Access, Packer};
use crate::cli::files::draft::Heritage;
use crate::cli::files::input::Input;
use crate::cli::files::os::signals;
use crate::cli::files::output::{Output, Rules};
use crate::cli::files::progress::Progress;
use crate::cli::format::{Format, with_suffix};
use crate::cli::job::Job;
use crate::cli::message::{Name, blame, blame_layout, usage};
use crate::cli::options::coding::Coding;
use crate::cli::options::names::{Batch, Names, Writing};
use crate::cli::options::running::Running;
use crate::error::Error;
use crate::formats::{course, gzip};
use crate::frame::{Totals, compress_stream};
use crate::options::Options;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub names: Names,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub running: Running,
    #[command(flatten)]
    pub coding: Coding,
    /// Code a list of integers, one a line: bare codewords go to OUT and their table to FILE
    #[arg(long, value_name = "FILE", conflicts_with_all = ["format", "each"])]
    pub code_table: Option<PathBuf>,
}

pub fn run(Args { names, writing, running, coding, code_table }: Args) -> Result<()> {
    let batch = names.batch(writing)?;
    let Some(table) = code_table else { return write(&batch, running, &coding) };
    coding.refuse_extras("--code-table", false)?;
    super::code_table::run(&batch, running, |job| super::code_table::compress(job, &table))
}

pub fn write(batch: &Batch, running: Running, coding: &Coding) -> Result<()> {
    let format = coding.format.unwrap_or(Format::Huf);
    if format != Format::Huf {
        coding.refuse_extras(&format!("--format {format}"), format == Format::Gzip)?;
    }
    let options = coding.options()?;
    Job::each(batch, running, |job| match job.input {
        Some(path) if path.is_dir() => directory(job, path, format, &options),
        _ => file(job, format, &options, coding.deflate_level()),
    })
}

fn file(job: &Job, format: Format, options: &Options, level: u32) -> Result<()> {
    let mut input = Input::open(job.input)?;
    let mut output = create(job, format, input.metadata.as_ref(), &input.heritage()?)?;
    input.show_progress(job.shows_progress(&output));
    let threads = job.running.threads();
    let (from, to) = (input.name.clone(), output.name.clone());
    let blame = |error| blame(error, &from, &to);
    match format {
        Format::Huf => {
            compress_stream(input.impatient(), &mut output, options, threads).map_err(blame)?;
        }
        Format::Gzip => gzip::encode(input.impatient(), &mut output, level, threads).map_err(blame)?,
        Format::Course(layout) => {
            input.make_seekable()?;
            course::compress(layout, &mut input, &mut output)
                .map_err(|error| blame_layout(error, &from, &to))?;
        }
    }
    let totals = Totals { original: input.position(), compressed: output.written() };
    job.finish(input, output, totals, None)
}

fn directory(job: &Job, path: &Path, format: Format, options: &Options) -> Result<()> {
    let name = Name::of(path);
    if job.remove {
        bail!("{name}: is a directory, which --rm does not remove");
    }
    if format != Format::Huf {
        return Err(usage(format!("{name}: is a directory, which only .huf can hold; pipe it through tar")));
    }
    let metadata = fs::metadata(path).context(name.clone())?;
    let mut output = create(
        job,
        format,
        Some(&metadata),
        &Access::within(&fs::File::open(path).context(name.clone())?)?.into(),
    )?;
    let progress = if job.shows_progress(&output) { Progress::new(&name, None) } else { Progress::default() };
    let skipped = |path: &Path| {
        let warning = format!("{}: skipped, because it is a socket, a FIFO or a device", Name::of(path));
        progress.suspend(|| job.running.warn(warning));
    };
    let mut options = options.clone();
    options.directory = true;
    let own_paths = output.paths();
    let totals = Packer::new(path, &Vec::from_iter(own_paths.iter().map(PathBuf::as_path)), skipped)
        .map_err(Error::Read)
        .and_then(|packer| {
            let source = Supervised { source: packer, position: 0, progress: &progress };
            compress_stream(source, &mut output, &options, job.running.threads())
        })
        .map_err(|error| blame(error, &name, &output.name))?;
    drop(progress);
    output.commit(false)?;
    job.running.summarize(&name, totals, job.started);
    Ok(())
}

fn create(job: &Job, format: Format, input: Option<&Metadata>, heritage: &Heritage) -> Result<Output> {
    let target = job.target(|path| with_suffix(path, format.extension()))?;
    let objection =
        |file: &mut Input| Ok((!format.fits(file)?).then(|| format!("is not in {format} format")));
    let rules = Rules { inputs: &[input], heritage, binary: true, force: job.force, objection: &objection };
    Output::create(&target, &rules)
}

/// Gives a source that is no [`Input`] the same progress bar and the same regard for signals.
struct Supervised<'a, R> {
    source: R,
    position: u64,
    progress: &'a Progress,
}

impl<R: Read> Read for Supervised<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        signals::check()?;
        let len = self.source.read(buffer)?;
        self.position += len as u64;
        self.progress.show(self.position);
        Ok(len)
    }
}
