//! The scratch directory in which processes are run, timed and checked.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use super::commands::{Invocation, ORIGINAL, RESTORED, Writes};

/// Where GNU time leaves its figure.
const PEAK: &str = "peak";

pub struct Arena(TempDir);

impl Arena {
    /// Makes a directory in `parent` with a copy of `input`, so that no disk takes part.
    pub fn new(parent: &Path, input: &Path) -> Result<Self> {
        let arena = Self(tempfile::Builder::new().prefix("huff-bench-").tempdir_in(parent)?);
        succeed(Command::new("cp").args(["-RHp", "--"]).arg(input).arg(arena.0.path().join(ORIGINAL)))?;
        Ok(arena)
    }

    /// The size of a file, or of all the files in a directory.
    pub fn size(&self, name: &str) -> Result<u64> {
        let (mut size, mut waiting) = (0, vec![self.0.path().join(name)]);
        while let Some(path) = waiting.pop() {
            let metadata = fs::symlink_metadata(&path)?;
            if metadata.is_dir() {
                fs::read_dir(path)?.try_for_each(|child| child.map(|child| waiting.push(child.path())))?;
            } else {
                size += metadata.len();
            }
        }
        Ok(size)
    }

    /// Runs the processes and returns how long they took.
    pub fn time(&self, invocation: &Invocation) -> Result<Duration> {
        self.run(&[], invocation)
    }

    /// Runs the processes under GNU time, and returns how long they took and their peak memory in KiB.
    ///
    /// The system counts a child's memory from before its `exec`, when it is still a copy of its
    /// parent. So the parent must be a program far smaller than this one.
    pub fn weigh(&self, invocation: &Invocation) -> Result<(Duration, u64)> {
        self.remove(PEAK)?;
        let time = self.run(&["time", "-f", "%M", "-a", "-o", PEAK], invocation)?;
        let peaks = fs::read_to_string(self.0.path().join(PEAK))?;
        Ok((time, peaks.lines().map(str::parse::<u64>).sum::<Result<_, _>>()?))
    }

    fn run(&self, wrapper: &[&str], invocation: &Invocation) -> Result<Duration> {
        // No contender should pay for freeing the output of the one before.
        self.remove(&invocation.output)?;
        let output = self.0.path().join(&invocation.output);
        let command = |words: &Vec<String>| {
            self.command(&wrapper.iter().copied().chain(words.iter().map(String::as_str)).collect::<Vec<_>>())
        };
        let mut stages: Vec<Command> = invocation.stages.iter().map(command).collect();
        let mut last = stages.pop().context("there is nothing to run")?;
        match invocation.writes {
            Writes::Itself => {}
            Writes::StandardOutput => _ = last.stdout(File::create_new(output)?),
            Writes::Inside => fs::create_dir(output)?,
        }
        let start = Instant::now();
        let mut feeder = stages.first_mut().map(|first| first.stdout(Stdio::piped()).spawn()).transpose()?;
        if let Some(pipe) = feeder.as_mut().and_then(|feeder| feeder.stdout.take()) {
            last.stdin(pipe);
        }
        let result = succeed(&mut last);
        // This closes our end of the pipe, without which a feeder could wait for ever.
        drop(last);
        let fed = feeder.map(|mut feeder| feeder.wait()).transpose()?;
        let time = start.elapsed();
        result?;
        ensure!(fed.is_none_or(|status| status.success()), "{:?} failed", stages[0]);
        Ok(time)
    }

    /// Fails unless what was restored has the contents of the original.
    pub fn check(&self) -> Result<()> {
        // tar and zip keep the input's own name.
        let nested = format!("{RESTORED}/{ORIGINAL}");
        let is_nested =
            self.0.path().join(&nested).exists() && fs::read_dir(self.0.path().join(RESTORED))?.count() == 1;
        let copy = if is_nested { &nested } else { RESTORED };
        succeed(&mut self.command(&["diff", "-rq", "--no-dereference", ORIGINAL, copy]))
            .context("the round trip is not exact")
    }

    fn remove(&self, name: &str) -> Result<()> {
        let path = self.0.path().join(name);
        if path.is_dir() {
            succeed(&mut self.command(&["chmod", "-R", "u+rwx", name]))?;
            fs::remove_dir_all(path)?;
        } else if path.exists() {
            fs::remove_file(path)?;
        }
        Ok(())
    }

    fn command(&self, words: &[&str]) -> Command {
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        // `TempDir` would stop at a read-only directory.
        for name in [ORIGINAL, RESTORED] {
            let _ = self.remove(name);
        }
    }
}

/// Runs `command` quietly. If it fails, the error has what it said.
pub fn succeed(command: &mut Command) -> Result<()> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    let said = [output.stdout, output.stderr].concat();
    ensure!(
        output.status.success(),
        "{command:?} failed ({}): {}",
        output.status,
        String::from_utf8_lossy(&said).trim()
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tools::commands::invocations;

    #[test]
    fn a_copy_passes_the_check_and_a_changed_one_fails_it() {
        let input = Path::new(env!("CARGO_MANIFEST_DIR")).join("Cargo.toml");
        let arena = Arena::new(&std::env::temp_dir(), &input).unwrap();
        for (contender, exact) in [("dd", true), ("dd conv=ucase", false)] {
            for invocation in invocations(&contender.parse().unwrap(), 1, "packed") {
                arena.time(&invocation).unwrap();
            }
            assert_eq!(arena.size("packed").unwrap(), input.metadata().unwrap().len());
            assert_eq!(arena.check().is_ok(), exact);
        }
    }

    #[test]
    fn a_directory_goes_through_a_pipe_and_a_failure_at_either_end_is_seen() {
        let input = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let arena = Arena::new(&std::env::temp_dir(), &input).unwrap();
        let calls = |contender: &str| invocations(&contender.parse().unwrap(), 1, "packed");
        for invocation in calls("tar gzip -1") {
            arena.time(&invocation).unwrap();
        }
        arena.check().unwrap();
        assert!(arena.time(&calls("tar gzip --no-such-option")[0]).is_err());
        arena.remove(ORIGINAL).unwrap();
        assert!(arena.time(&calls("tar gzip -1")[0]).is_err());
    }
}
