//! `huff list`.

mod entries;
mod json;
mod summary;
mod table;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::archive::Entry;
use crate::cli::files::input::{Input, or_stdin};
use crate::cli::files::output::{Output, print};
use crate::cli::format::Format;
use crate::cli::options::sizes::Allowance;
use crate::cli::options::zip_names::ZipNames;
use crate::cli::outcome::for_each;
use entries::{Entries, Texts};
use summary::Summary;

#[derive(clap::Args)]
pub struct Args {
    /// What to describe; `-` or no name is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Print a JSON array with one object for each file
    #[arg(long)]
    pub json: bool,
    /// The format to read; huf, gzip and zip are recognised without it
    #[arg(long, value_name = "NAME")]
    pub format: Option<Format>,
    #[command(flatten)]
    pub allowance: Allowance,
    #[command(flatten)]
    pub names: ZipNames,
}

/// A way to print the listing. Calls come in the order of the output, except that a file's entries
/// are written before its summary is known. `first` is set when no file came before.
trait Style: Send {
    /// Writes no zero byte.
    fn entry(&mut self, out: &mut dyn Write, entry: &Entry) -> io::Result<()>;

    /// Writes `summary`, with its `entries` in the right place.
    fn file(&self, out: &mut dyn Write, summary: &Summary, entries: Texts, first: bool) -> io::Result<()>;

    fn end(&self, _out: &mut dyn Write, _empty: bool) -> io::Result<()> {
        Ok(())
    }
}

pub fn run(args: Args) -> Result<()> {
    // A closed standard output is one error, and not one for each file.
    Output::stdout()?;
    let style: &mut dyn Style = if args.json { &mut json::Json } else { &mut table::Rows::default() };
    let mut first = true;
    let result =
        for_each(or_stdin(&args.files), |path| one(path, &args, style, first).map(|()| first = false));
    print(|out| style.end(out, first))?;
    result
}

/// Prints all about one file, or nothing if it is damaged.
fn one(path: Option<&Path>, args: &Args, style: &mut dyn Style, first: bool) -> Result<()> {
    let mut input = Input::open_compressed(path)?;
    let mut entries = Entries::new();
    let summary = Summary::read(&mut input, args, |entry| entries.add(entry, style))?;
    let texts = entries.finish(summary.format == Format::Zip);
    let texts = texts.context("cannot keep the entries in a temporary file")?;
    print(|out| style.file(out, &summary, texts, first))
}
