//! `huff recompress`.

mod file;
mod tally;

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::cli::files::output::print;
use crate::cli::files::target::named;
use crate::cli::job::Job;
use crate::cli::message::usage;
use crate::cli::options::effort::Effort;
use crate::cli::options::names::Batch;
use crate::cli::options::running::Running;
use crate::cli::recursion;
use tally::Tally;

#[derive(clap::Args)]
pub struct Args {
    /// What to move over: .gz, .zst, .xz, .bz2 or an older .huf
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Take each such file under a directory
    #[arg(short, long)]
    recursive: bool,
    /// Replace a .huf that has the new name and other contents
    #[arg(short, long)]
    force: bool,
    /// Keep the old files (the default)
    #[arg(short, long)]
    keep: bool,
    /// Remove each old file once the new one is verified and on the disk
    #[arg(long, overrides_with = "keep")]
    rm: bool,
    #[command(flatten)]
    running: Running,
    #[command(flatten)]
    effort: Effort,
}

pub fn run(args: Args) -> Result<()> {
    if args.files.iter().any(|file| named(Some(file)).is_none()) {
        return Err(usage("recompress needs files; for a pipe, use huff -d | huff"));
    }
    let tally = RefCell::new(Tally::default());
    let work = |inputs| {
        let batch = Batch { inputs, each: true, remove: args.rm, force: args.force, ..Batch::default() };
        Job::each(&batch, args.running, |job| tally.borrow_mut().add(file::recompress(job, &args.effort)))
    };
    let result = if args.recursive {
        let wanted = |path: &Path| recursion::is_named_compressed(path, None, None);
        recursion::with_files(&args.files, wanted, args.running, work)
    } else {
        work(args.files.clone())
    };
    if !args.running.quiet {
        print(|out| writeln!(out, "{}", tally.borrow()))?;
    }
    result
}
