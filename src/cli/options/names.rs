//! Which names on the command line are inputs, and where their output goes.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::base::{BaseNames, Bases};
use super::suffix::Suffix;
use crate::cli::files::target::{is_stream, named};
use crate::cli::message::{Name, usage};

// The options about the output, which `huff` takes without a command too.
#[derive(clap::Args)]
pub struct Writing {
    /// Write to OUT, and take every other name as an input
    #[arg(short, long, value_name = "OUT", conflicts_with = "stdout")]
    pub output: Option<PathBuf>,
    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout")]
    pub stdout: bool,
    /// Replace any file; write compressed data to a terminal
    #[arg(short, long)]
    pub force: bool,
    /// Replace no file at all
    #[arg(long, overrides_with = "force")]
    no_clobber: bool,
    /// Keep IN (the default)
    #[arg(short, long)]
    keep: bool,
    /// Remove IN once OUT is safely on the disk
    #[arg(long, overrides_with = "keep")]
    rm: bool,
    /// Take each file under a directory as an input of its own, as gzip does
    #[arg(short, long)]
    pub recursive: bool,
    /// End derived names in SUFFIX, such as .z
    #[arg(short = 'S', long, value_name = "SUFFIX", allow_hyphen_values = true)]
    pub suffix: Option<Suffix>,
    /// Store the name and the time in a .gz, or restore them from one
    #[arg(short = 'N', long, overrides_with = "no_name")]
    name: bool,
    #[command(flatten)]
    pub base: BaseNames,
    // gzip's opposite of `--name`, which is the default here.
    #[arg(short, long, hide = true)]
    no_name: bool,
}

#[derive(clap::Args)]
pub struct Names {
    /// What to read; `-` or no name is standard input
    #[arg(value_name = "IN")]
    first: Option<PathBuf>,
    /// What to write, or a directory to write it in; `-` is standard output
    #[arg(value_name = "OUT")]
    second: Option<PathBuf>,
    #[arg(hide = true)]
    more: Vec<PathBuf>,
    /// Take every name as an input of its own, and go on after one that fails
    #[arg(long)]
    each: bool,
}

/// The inputs of one run, and what is to become of them.
#[derive(Clone, Default)]
pub struct Batch {
    /// Empty for standard input.
    pub inputs: Vec<PathBuf>,
    /// `None` where each output's name is derived from its input's.
    pub output: Option<PathBuf>,
    /// Whether each input is a job of its own even if all could go into one archive.
    pub each: bool,
    pub remove: bool,
    pub force: bool,
    pub no_clobber: bool,
    pub recursive: bool,
    pub suffix: Option<Suffix>,
    /// Whether the name and the time in a gzip header are written and heeded.
    pub keeps_name: bool,
    pub bases: Bases,
}

impl Names {
    pub fn batch(self, writing: Writing) -> Result<Batch> {
        let mut names = Vec::from_iter(self.first.into_iter().chain(self.second).chain(self.more));
        if self.each || writing.recursive || writing.output.is_some() || names.len() < 2 {
            return Batch::new(names, self.each, writing);
        }
        if let count @ 3.. = names.len() {
            return Err(usage(format!(
                "{count} names, but only IN and OUT; use --each if all are inputs, or -o OUT"
            )));
        }
        let output = names.pop();
        if writing.stdout && named(output.as_deref()).is_some() {
            return Err(usage("-c and OUT both say where to write; use --each if both names are inputs"));
        }
        Batch::new(names, false, Writing { output, ..writing })
    }
}

impl Batch {
    pub fn new(inputs: Vec<PathBuf>, each: bool, writing: Writing) -> Result<Self> {
        if writing.recursive && named(writing.output.as_deref()).is_some() {
            return Err(usage(
                "-r writes each output beside its input; a directory goes into OUT without -r",
            ));
        }
        Ok(Self {
            inputs,
            output: writing.output.or(writing.stdout.then(|| "-".into())),
            each: each || writing.recursive,
            remove: writing.rm,
            force: writing.force,
            no_clobber: writing.no_clobber,
            recursive: writing.recursive,
            suffix: writing.suffix,
            keeps_name: writing.name,
            bases: writing.base.open()?,
        })
    }

    /// Refuses an OUT at which the output of one input would replace that of the one before.
    pub fn check_room(&self) -> Result<()> {
        let has_room = |path: &Path| path.is_dir() || is_stream(path);
        match named(self.output.as_deref()) {
            Some(path) if self.inputs.len() > 1 && !has_room(path) => Err(usage(format!(
                "{}: {}, and each of the {} inputs has an output of its own",
                Name::of(path),
                if path.exists() { "is not a directory" } else { "no such directory" },
                self.inputs.len()
            ))),
            _ => Ok(()),
        }
    }
}
