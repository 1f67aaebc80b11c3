//! `huff list`.

mod json;
mod summary;
mod table;

use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::archive::Entry;
use crate::cli::files::input::{Input, or_stdin};
use crate::cli::files::output::print;
use crate::cli::format::Format;
use crate::cli::options::sizes::Allowance;
use crate::cli::outcome::for_each;
use summary::Summary;

/// A directory's entries wait for its summary, beyond this size in a file without a name.
const ENTRIES_IN_MEMORY: usize = 8 << 20;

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
}

/// A way to print the listing. Calls come in the order of the output, except that a file's entries
/// are written before its summary is known. `first` is set when none of its kind came before.
trait Style {
    fn entry(&self, out: &mut dyn Write, entry: &Entry, first: bool) -> io::Result<()>;

    /// Writes `summary`, with the text of its `entries` in the right place.
    fn file(
        &self,
        out: &mut dyn Write,
        summary: &Summary,
        entries: &mut dyn io::Read,
        first: bool,
    ) -> io::Result<()>;

    fn end(&self, _out: &mut dyn Write, _empty: bool) -> io::Result<()> {
        Ok(())
    }
}

pub fn run(args: Args) -> Result<()> {
    let style: &dyn Style = if args.json { &json::Json } else { &table::Table };
    let mut first = true;
    let result =
        for_each(or_stdin(&args.files), |path| one(path, &args, style, first).map(|()| first = false));
    print(|out| style.end(out, first))?;
    result
}

/// Prints all about one file, or nothing if it is damaged.
fn one(path: Option<&Path>, args: &Args, style: &dyn Style, first: bool) -> Result<()> {
    let mut input = Input::open_compressed(path)?;
    let mut entries = BufWriter::new(tempfile::spooled_tempfile(ENTRIES_IN_MEMORY));
    let mut first_entry = true;
    let summary = Summary::read(&mut input, args.format, args.allowance, |entry| {
        style.entry(&mut entries, &entry, std::mem::take(&mut first_entry))
    })?;
    entries.rewind().context("cannot keep the entries in a temporary file")?;
    print(|out| style.file(out, &summary, entries.get_mut(), first))
}
