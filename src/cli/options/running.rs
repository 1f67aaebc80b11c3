//! The options of every command that codes data: how many threads it has, and how much it says.

use std::num::NonZero;
use std::time::Instant;

use crate::archive::Warning;
use crate::cli::limits;
use crate::cli::message::{self, Name};
use crate::frame::{Memory, Totals};

/// An input of up to this size is done sooner than the limits on cores and memory are looked up.
pub const SMALL: u64 = 16 << 10;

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
    /// For a command that gives -q and -v other meanings.
    pub fn quiet(threads: Option<usize>) -> Self {
        Self { threads, quiet: true, verbose: false }
    }

    /// The threads for an input of `size` bytes, of which a large one takes `memory`. `-T0` is the
    /// default, as it is for xz and zstd.
    pub fn threads(self, size: Option<u64>, memory: Memory) -> usize {
        if size.is_some_and(|size| size <= SMALL) {
            return 1;
        }
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get).min(8);
        limits::threads_within(memory, self.threads.filter(|&threads| threads > 0).unwrap_or_else(cores))
    }

    pub fn warn_of(self, Warning { path, reason, .. }: Warning) {
        self.warn(format!("{}: {reason}", Name::of(path)));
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
