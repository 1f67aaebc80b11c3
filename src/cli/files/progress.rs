//! The progress bar. It is drawn by whoever reads the input, so it needs no thread.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::cli::message::Name;
use crate::system::signals;

/// Work that is done sooner shows nothing.
const DELAY: Duration = Duration::from_millis(500);

const WITH_TOTAL: &str = "{prefix:20!} {wide_bar} {percent:>3}% {decimal_bytes_per_sec:>12}, {eta} left";
const WITHOUT_TOTAL: &str = "{prefix:20!} {decimal_bytes} at {decimal_bytes_per_sec}";

/// Hidden by default. Dropping it clears its line.
#[derive(Default)]
pub struct Progress(Option<(ProgressBar, Instant)>);

impl Progress {
    /// Stays hidden unless it is `wanted` and standard error is a terminal.
    pub fn when(wanted: bool, name: &Name, total: Option<u64>) -> Self {
        if !wanted || !io::stderr().is_terminal() {
            return Self::default();
        }
        let (bar, template) = match total {
            Some(total) => (ProgressBar::new(total), WITH_TOTAL),
            None => (ProgressBar::no_length(), WITHOUT_TOTAL),
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar = bar.with_style(style).with_prefix(name.to_string()).with_finish(ProgressFinish::AndClear);
        Self(Some((bar, Instant::now())))
    }

    /// Takes the bar away while `print` uses standard error.
    pub fn suspend(&self, print: impl FnOnce()) {
        match &self.0 {
            Some((bar, _)) if bar.position() > 0 => bar.suspend(print),
            _ => print(),
        }
    }

    /// Like [`show`](Self::show), for work that reads no `Input`. Fails once a signal has come.
    pub fn watch(&self, position: u64) -> io::Result<()> {
        self.show(position);
        signals::check()
    }

    /// Says that `position` bytes are done.
    pub fn show(&self, position: u64) {
        if let Some((bar, started)) = &self.0
            && started.elapsed() >= DELAY
        {
            bar.set_position(position);
        }
    }
}
