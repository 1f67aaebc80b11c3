//! One input of `compress` or `decompress`: where its output goes, and what happens once that is whole.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;

use super::files::input::Input;
use super::files::output::Output;
use super::files::target::{Target, named};
use super::options::names::Batch;
use super::options::running::Running;
use super::outcome::for_each;
use crate::frame::Totals;

/// One input, and what is to become of it.
pub struct Job<'a> {
    /// `None` for standard input.
    pub input: Option<&'a Path>,
    output: Option<&'a Path>,
    pub is_one_of_several: bool,
    pub remove: bool,
    pub force: bool,
    pub running: Running,
    pub started: Instant,
}

impl<'a> Job<'a> {
    pub fn new(input: Option<&'a Path>, batch: &'a Batch, running: Running) -> Self {
        let (output, remove, force) = (batch.output.as_deref(), batch.remove, batch.force);
        let is_one_of_several = batch.inputs.len() > 1;
        Self {
            input: named(input),
            output,
            is_one_of_several,
            remove,
            force,
            running,
            started: Instant::now(),
        }
    }

    /// Runs `work` on each input of `batch`.
    pub fn each(batch: &Batch, running: Running, work: impl Fn(&Job) -> Result<()>) -> Result<()> {
        batch.check_room()?;
        match &batch.inputs[..] {
            [] => work(&Job::new(None, batch, running)),
            [input] if !batch.each => work(&Job::new(Some(input), batch, running)),
            inputs => for_each(inputs, |input| work(&Job::new(Some(input), batch, running))),
        }
    }

    /// Where the output goes, if OUT is taken as it is. `derive` makes a name from the input's.
    pub fn place(&self, derive: impl FnOnce(&Path) -> Result<PathBuf>) -> Result<Target> {
        Ok(match (self.input, self.output) {
            (Some(input), None) => Target::Derived(derive(input)?),
            (_, output) => Target::of(output),
        })
    }

    /// Like [`place`](Self::place), but an OUT that is a directory gets the output under its derived name.
    pub fn target(&self, derive: impl FnOnce(&Path) -> Result<PathBuf>) -> Result<Target> {
        match (self.input.and_then(Path::file_name), named(self.output)) {
            (Some(name), Some(directory)) if directory.is_dir() => {
                Ok(Target::Derived(directory.join(derive(name.as_ref())?)))
            }
            _ => self.place(derive),
        }
    }

    pub fn shows_progress(&self, output: &Output) -> bool {
        !self.running.quiet && !output.may_reach_terminal()
    }

    /// Puts the output in place, and only then removes the input if that was asked for.
    /// `shortfall` says why the output does not stand for all of the input, if it does not.
    pub fn finish(
        &self,
        mut input: Input,
        output: Output,
        totals: Totals,
        shortfall: Option<&str>,
    ) -> Result<()> {
        input.show_progress(false);
        let is_file = output.is_file();
        output.commit(self.remove && shortfall.is_none())?;
        self.running.summarize(&input.name, totals, self.started);
        if self.remove && input.path.is_some() {
            let reason = if let Some(shortfall) = shortfall {
                shortfall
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
