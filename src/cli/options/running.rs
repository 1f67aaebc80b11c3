//! The options of every command that codes data: how many threads it has, and how much it says.

use std::num::NonZero;
use std::time::Instant;

use crate::cli::message::{self, Name};
use crate::frame::Totals;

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
