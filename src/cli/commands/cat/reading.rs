//! What `cat` and `grep` share: their options for reading, and the way from a name to a query's input.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};

use crate::cli::files::input::Input;
use crate::cli::message::{Name, blame};
use crate::cli::options::base::BaseNames;
use crate::cli::options::running::Running;
use crate::cli::options::sizes::Allowance;
use crate::cli::options::zip_names::ZipNames;
use crate::frame::{HEADER_LEN, restoring_memory};
use crate::options::DecodeOptions;
use crate::query::{self, Summary};
use crate::system::streams;

const READING: &str = "Reading";

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = READING)]
pub struct Reading {
    /// Of an archive, read only this file, directory or glob; may be repeated
    #[arg(long, value_name = "PATH")]
    pub only: Vec<PathBuf>,
    /// Use N threads [default: the cores available, at most 8]
    #[arg(short = 'T', long, value_name = "N")]
    threads: Option<usize>,
    /// Say on standard error how many blocks were restored, and how many were spared that
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    allowance: Allowance,
    #[command(flatten)]
    base: BaseNames,
    #[command(flatten)]
    names: ZipNames,
}

impl Reading {
    /// Reads all of any base, so call it once.
    pub fn options(&self) -> Result<DecodeOptions> {
        Ok(self.base.open()?.for_restoring(self.allowance.options()))
    }

    /// Opens `path`, unless that is where the output goes, since it might then never end.
    pub fn open(&self, path: Option<&Path>) -> Result<Input> {
        let input = Input::open(path)?;
        let output = streams::unbuffered(io::stdout()).and_then(|output| output.metadata());
        if let (Some(file), Ok(output)) = (&input.metadata, output)
            && file.is_file()
            && streams::same_file(file, &output)
        {
            bail!("{}: input and output are the same file", input.name);
        }
        Ok(input)
    }

    /// The threads for an input of `size` bytes that starts with `head`, as far as either is known.
    pub fn threads(&self, size: Option<u64>, head: &[u8]) -> usize {
        Running::quiet(self.threads).threads(size, restoring_memory(head))
    }

    /// `input` as a query reads it.
    pub fn query<'a>(&self, input: &'a mut Input, options: &DecodeOptions) -> Result<query::Input<'a>> {
        let (path, size) = (input.path.clone().unwrap_or_default(), input.size());
        // A peek at a pipe could keep its first line waiting.
        let threads = self.threads(size, if size.is_some() { input.peek(HEADER_LEN)? } else { &[] });
        let mut query = match input.regular_file() {
            Some(file) => query::Input::from_file(file),
            None => query::Input::from_reader(input.impatient()),
        };
        if let Some(encoding) = self.names.encoding {
            query = query.zip_names(encoding);
        }
        Ok(query.named(&path).options(options.clone()).threads(threads).only(&self.only))
    }

    /// The line that `--stats` asks for.
    pub fn stats(&self, name: &Name, summary: Summary) -> Option<String> {
        let Summary { blocks_restored, blocks_spared, .. } = summary;
        self.stats.then(|| format!("{name}: blocks restored: {blocks_restored}, spared: {blocks_spared}"))
    }
}

/// Words the error of a query on the input called `name`.
pub fn blame_query(error: query::Error, name: &Name) -> anyhow::Error {
    match error {
        query::Error::Data(error) => blame(error, name, &Name::of("standard output")),
        query::Error::EntryNeeded => anyhow!("{name}: {error} with --only; huff list shows them"),
        query::Error::NotArchive => anyhow!("{name}: {error}, so --only does not apply"),
        query::Error::ColumnOutOfRange { columns: 1, .. } => {
            anyhow!("{name}: {error}; if that is wrong, name the separator with --separator")
        }
        _ => anyhow!("{name}: {error}"),
    }
}
