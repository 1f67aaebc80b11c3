//! One input of `compress` or `decompress`: where its output goes, and what happens once that is whole.

use std::path::{Path, PathBuf, is_separator};
use std::time::Instant;

use anyhow::{Result, bail};

use super::files::input::Input;
use super::files::output::Output;
use super::files::question;
use super::files::target::{Target, is_stream, named};
use super::format::{with_suffix, without_suffix};
use super::message::Name;
use super::options::base::Bases;
use super::options::names::Batch;
use super::options::running::Running;
use super::options::suffix::Suffix;
use super::outcome::for_each;
use crate::frame::Totals;

/// Why replacing a file may be a slip.
#[derive(Clone, Copy)]
pub enum Doubt {
    EmptyInput,
    EmptyOutput,
    OtherNames,
}

/// One input, and what is to become of it.
pub struct Job<'a> {
    /// `None` for standard input.
    pub input: Option<&'a Path>,
    output: Option<&'a Path>,
    pub is_one_of_several: bool,
    pub remove: bool,
    pub force: bool,
    pub keeps_name: bool,
    pub bases: &'a Bases,
    no_clobber: bool,
    suffix: Option<&'a Suffix>,
    pub running: Running,
    pub started: Instant,
}

impl<'a> Job<'a> {
    pub fn new(input: Option<&'a Path>, batch: &'a Batch, running: Running) -> Self {
        Self {
            input: named(input),
            output: batch.output.as_deref(),
            is_one_of_several: batch.inputs.len() > 1,
            remove: batch.remove,
            force: batch.force,
            keeps_name: batch.keeps_name,
            bases: &batch.bases,
            no_clobber: batch.no_clobber,
            suffix: batch.suffix.as_ref(),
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

    /// `path` with the suffix that was asked for, or else with `extension`.
    pub fn compressed_name(&self, path: &Path, extension: &str) -> Result<PathBuf> {
        self.suffix.and_then(|suffix| suffix.add_to(path)).map_or_else(|| with_suffix(path, extension), Ok)
    }

    /// `path` without the suffix that was asked for, or else without `extension`.
    pub fn restored_name(&self, path: &Path, extension: &str) -> Result<PathBuf> {
        let shortened = self.suffix.and_then(|suffix| suffix.remove_from(path));
        shortened.map_or_else(|| without_suffix(path, extension), Ok)
    }

    /// Where the output goes, if OUT is taken as it is. `derive` makes a name from the input's.
    pub fn place(&self, derive: impl FnOnce(&Path) -> Result<PathBuf>) -> Result<Target> {
        self.admit(match (self.input, self.output) {
            (Some(input), None) => Target::Derived(derive(input)?),
            (_, output) => Target::of(output),
        })
    }

    /// Like [`place`](Self::place), but an OUT that is a directory gets the output under its derived name.
    pub fn target(&self, derive: impl FnOnce(&Path) -> Result<PathBuf>) -> Result<Target> {
        match (self.input.and_then(Path::file_name), named(self.output)) {
            (Some(name), Some(directory)) if directory.is_dir() => {
                self.admit(Target::Derived(directory.join(derive(name.as_ref())?)))
            }
            (_, Some(path)) if path.to_string_lossy().ends_with(is_separator) && !path.is_dir() => {
                bail!("{}: no such directory; create it first, or name a file", Name::of(path))
            }
            _ => self.place(derive),
        }
    }

    /// Refuses a `target` that is a base, or at which `--no-clobber` protects a file.
    pub fn admit(&self, target: Target) -> Result<Target> {
        if !self.bases.is_empty() && target.existing().is_ok_and(|file| self.bases.includes(&file)) {
            bail!(
                "{}: is the base, without which nothing can be restored; name another output",
                target.name()
            );
        }
        if let Target::Named(path) | Target::Derived(path) = &target
            && self.no_clobber
        {
            let is_taken = path.symlink_metadata().is_ok() && !path.is_dir() && !is_stream(path);
            if is_taken {
                bail!("{}: already exists, and --no-clobber keeps it", Name::of(path));
            }
        }
        Ok(target)
    }

    /// For a replacement that looks like a slip: asks on a terminal, and elsewhere warns.
    pub fn confirm_replacing(&self, output: &Output, doubt: Doubt) -> Result<()> {
        let name = &output.name;
        let (reason, remedy) = match doubt {
            Doubt::EmptyInput => ("has contents, and the input is empty", "--no-clobber prevents this"),
            Doubt::EmptyOutput => ("has contents, and the output is empty", "--no-clobber prevents this"),
            Doubt::OtherNames => {
                ("is an archive that shares no name with the new contents", "--append adds to an archive")
            }
        };
        let answer =
            if self.force { None } else { question::ask(&format!("{name}: {reason}; replace it?"))? };
        match (answer, doubt) {
            (Some(true), _) => {}
            (Some(false), Doubt::OtherNames) => bail!("{name}: not replaced; {remedy}"),
            (Some(false), _) => bail!("{name}: not replaced"),
            (None, _) => self.running.warn(format!("{name}: replacing it, though it {reason}; {remedy}")),
        }
        Ok(())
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
        if output.written() == 0 && output.replaces().is_some() {
            self.confirm_replacing(&output, Doubt::EmptyOutput)?;
        }
        let is_file = output.is_file();
        output.commit(self.remove && shortfall.is_none())?;
        self.running.summarize(&input.name, totals, self.started);
        let is_no_file = (!is_file).then_some("the output is not a regular file");
        self.remove_input(&input, shortfall.or(is_no_file))
    }

    /// Removes the input if that was asked for, unless there is an `obstacle`.
    pub fn remove_input(&self, input: &Input, obstacle: Option<&str>) -> Result<()> {
        if !self.remove || input.path.is_none() {
            return Ok(());
        }
        let reason = match obstacle {
            Some(obstacle) => obstacle,
            None if input.metadata.as_ref().is_some_and(|file| self.bases.includes(file)) => "it is the base",
            None if input.remove()? => return Ok(()),
            None => "it is not a regular file, or it changed while it was read",
        };
        self.running.warn(format!("{}: kept, because {reason}", input.name));
        Ok(())
    }
}
