//! `huff test`.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;

use crate::archive::huf;
use crate::cli::files::input::{Input, or_stdin};
use crate::cli::files::progress::Progress;
use crate::cli::format::Format;
use crate::cli::message::{blame_archive, blame_entries};
use crate::cli::options::base::BaseNames;
use crate::cli::options::running::Running;
use crate::cli::options::sizes::Allowance;
use crate::cli::options::zip_names::ZipNames;
use crate::cli::outcome::for_each;
use crate::cli::recursion;
use crate::cli::restore::{Restore, Restored};
use crate::system::signals;

#[derive(clap::Args)]
pub struct Args {
    /// What to check; `-` or no name is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub running: Running,
    /// The format to read; huf, gzip and zip are recognised without it
    #[arg(long, value_name = "NAME")]
    pub format: Option<Format>,
    #[command(flatten)]
    pub allowance: Allowance,
    #[command(flatten)]
    pub names: ZipNames,
    #[command(flatten)]
    pub base: BaseNames,
    /// Check each compressed file under a directory
    #[arg(short, long)]
    pub recursive: bool,
}

pub fn run(args: Args) -> Result<()> {
    if !args.recursive {
        return check_each(&args.files, &args);
    }
    let wanted = |path: &Path| recursion::is_named_compressed(path, args.format, None);
    recursion::with_files(&args.files, wanted, args.running, |files| check_each(&files, &args))
}

fn check_each(files: &[PathBuf], args: &Args) -> Result<()> {
    let Args { running, format, allowance, names, .. } = *args;
    let options = args.base.open()?.for_restoring(allowance.options());
    for_each(or_stdin(files), |path| {
        let started = Instant::now();
        let mut input = Input::open_compressed(path)?;
        let format = Format::of(&mut input, format)?;
        let restore = Restore {
            names: names.encoding,
            options: options.clone(),
            ..Restore::new(&mut input, format, allowance, Some(running))?
        };
        let restored = check(&mut input, &restore, !running.quiet)?;
        input.show_progress(false);
        restored.report(&input.name, running);
        running.summarize(&input.name, restored.totals, started);
        Ok(())
    })
}

fn check(input: &mut Input, restore: &Restore, shows_progress: bool) -> Result<Restored> {
    let name = input.name.clone();
    if restore.format == Format::Zip {
        let zip = restore.open_zip(input)?;
        let progress = Progress::when(shows_progress, &name, Some(zip.totals().original));
        zip.test(restore.threads, &|done| progress.watch(done)).map_err(blame_archive(&name))?;
        return Ok(zip.totals().into());
    }
    input.show_progress(shows_progress);
    if !restore.holds_directory(input)? {
        return restore.run(input, io::sink(), &name);
    }
    let tested = huf::test(input.impatient(), &restore.options, restore.threads, &|_| signals::check());
    Ok(tested.map_err(|error| blame_entries(error, &name, &name))?.into())
}
