//! What `compress` and `decompress` share: their common options, which names are inputs and which
//! outputs, and what happens once an output is whole.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;

use super::files::input::{Input, named};
use super::files::output::Output;
use super::files::target::Target;
use super::message::{self, Name, usage};
use super::outcome::for_each;
use crate::frame::Totals;

// The options of every command that codes data.
#[derive(clap::Args, Clone, Copy)]
pub struct Running {
    /// Use N threads [default: the cores available, at most 8]
    #[arg(short = 'T', long, value_name = "N")]
    threads: Option<usize>,
    /// Show no progress and no warnings
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,
    /// Print sizes, ratio and speed on standard error
    #[arg(short, long)]
    verbose: bool,
}

impl Running {
    /// `-T0` is the default, as it is for xz and zstd.
    pub fn threads(self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get).min(8);
        self.threads.filter(|&threads| threads > 0).unwrap_or_else(cores)
    }

    pub fn warn(self, warning: impl std::fmt::Display) {
        if !self.quiet {
            message::say(warning);
        }
    }

    pub fn summarize(self, name: &Name, Totals { original, compressed }: Totals, started: Instant) {
        if self.verbose {
            let ratio = message::percent(compressed, original);
            let speed = original as f64 / 1e6 / started.elapsed().as_secs_f64().max(1e-6);
            message::say(format!(
                "{name}: {original} bytes, {compressed} compressed ({ratio}), {speed:.1} MB/s"
            ));
        }
    }
}

// The options about the output that the bare filter takes too.
#[derive(clap::Args, Clone, Copy)]
pub struct Writing {
    /// Write to standard output
    #[arg(short = 'c', long)]
    stdout: bool,
    /// Replace any file; write compressed data to a terminal
    #[arg(short, long)]
    pub force: bool,
    /// Keep IN (the default)
    #[arg(short, long)]
    keep: bool,
}

// The names on the command line.
#[derive(clap::Args, Default)]
pub struct Names {
    /// What to read; `-` or no name is standard input
    #[arg(value_name = "IN")]
    input: Option<PathBuf>,
    /// What to write; `-` is standard output
    #[arg(value_name = "OUT")]
    output: Option<PathBuf>,
    #[arg(hide = true)]
    more: Vec<PathBuf>,
    /// Take every name as an input, and go on after one that fails
    #[arg(long)]
    pub each: bool,
    /// Remove IN once OUT is safely on the disk
    #[arg(long, overrides_with = "keep")]
    pub rm: bool,
}

/// One input, and what is to become of it.
pub struct Job<'a> {
    /// `None` for standard input.
    pub input: Option<&'a Path>,
    output: Option<&'a Path>,
    pub remove: bool,
    pub force: bool,
    pub running: Running,
    pub started: Instant,
}

impl Names {
    /// Runs `work` on each input.
    pub fn run(&self, writing: Writing, running: Running, work: impl Fn(&Job) -> Result<()>) -> Result<()> {
        let stdout = writing.stdout.then_some(Path::new("-"));
        let work = |input, output| {
            let (remove, force) = (self.rm, writing.force);
            work(&Job { input: named(input), output, remove, force, running, started: Instant::now() })
        };
        if self.each && self.input.is_some() {
            let inputs = self.input.iter().chain(&self.output).chain(&self.more);
            return for_each(inputs, |input| work(Some(input), stdout));
        }
        if !self.more.is_empty() {
            let count = self.more.len() + 2;
            return Err(usage(format!("{count} names, but only IN and OUT; use --each if all are inputs")));
        }
        if writing.stdout && named(self.output.as_deref()).is_some() {
            return Err(usage("-c and OUT both say where to write; use --each if both names are inputs"));
        }
        work(self.input.as_deref(), self.output.as_deref().or(stdout))
    }
}

impl Job<'_> {
    /// Where the output goes. `derive` makes its name from the input's, if that is needed.
    pub fn target(&self, derive: impl FnOnce(&Path) -> Result<PathBuf>) -> Result<Target> {
        Ok(match (self.input, self.output) {
            (Some(input), None) => Target::Derived(derive(input)?),
            (_, output) => Target::of(output),
        })
    }

    pub fn shows_progress(&self, output: &Output) -> bool {
        !self.running.quiet && !output.may_reach_terminal()
    }

    /// Puts the output in place, and only then removes the input if that was asked for.
    /// `whole` says whether the output stands for all of the input.
    pub fn finish(&self, mut input: Input, output: Output, totals: Totals, whole: bool) -> Result<()> {
        input.show_progress(false);
        let is_file = output.is_file();
        output.commit(self.remove && whole)?;
        self.running.summarize(&input.name, totals, self.started);
        if self.remove && input.path.is_some() {
            let reason = if !whole {
                "only a part of it was restored"
            } else if !is_file {
                "the output is not a regular file"
            } else if !input.remove()? {
                "it is not a regular file, or it changed while it was read"
            } else {
                return Ok(());
            };
            self.running.warn(format!("{}: kept, because {reason}", input.name));
        }
        Ok(())
    }
}
