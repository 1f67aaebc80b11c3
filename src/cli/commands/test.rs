//! `huff test`.

use std::io;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};

use crate::archive::Lister;
use crate::cli::files::input::{Input, or_stdin};
use crate::cli::format::Format;
use crate::cli::options::running::Running;
use crate::cli::outcome::for_each;
use crate::cli::restore::Restore;

#[derive(clap::Args)]
pub struct Args {
    /// What to check; `-` or no name is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub running: Running,
    /// The format to read; huf and gzip are recognised without it
    #[arg(long, value_name = "NAME")]
    pub format: Option<Format>,
}

pub fn run(Args { files, running, format }: Args) -> Result<()> {
    for_each(or_stdin(&files), |path| {
        let started = Instant::now();
        let mut input = Input::open_compressed(path)?;
        let name = input.name.clone();
        let restore =
            Restore { format: Format::of(&mut input, format)?, range: None, threads: running.threads() };
        input.show_progress(!running.quiet);
        let totals = if restore.holds_directory(&mut input)? {
            let mut entries = Lister::new(|_| Ok(()));
            let totals = restore.run(&mut input, &mut entries, &name)?;
            entries.finish().context(name.clone())?;
            totals
        } else {
            restore.run(&mut input, io::sink(), &name)?
        };
        input.show_progress(false);
        totals.report(&name, running);
        running.summarize(&name, totals.totals, started);
        Ok(())
    })
}
