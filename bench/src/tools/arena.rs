//! The scratch directory in which processes are run, timed and checked.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use super::contender::{Invocation, ORIGINAL, RESTORED};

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

    /// Runs a process and returns how long it took.
    pub fn time(&self, invocation: &Invocation) -> Result<Duration> {
        self.run(&[], invocation)
    }

    /// Runs a process under GNU time, and returns how long that took and its peak memory in KiB.
    ///
    /// The system counts a child's memory from before its `exec`, when it is still a copy of its
    /// parent. So the parent must be a program far smaller than this one.
    pub fn weigh(&self, invocation: &Invocation) -> Result<(Duration, u64)> {
        let time = self.run(&["time", "-f", "%M", "-o", PEAK], invocation)?;
        Ok((time, fs::read_to_string(self.0.path().join(PEAK))?.trim().parse()?))
    }

    fn run(&self, wrapper: &[&str], invocation: &Invocation) -> Result<Duration> {
        // No contender should pay for freeing the output of the one before.
        self.remove(&invocation.output)?;
        let words: Vec<&str> =
            wrapper.iter().copied().chain(invocation.words.iter().map(String::as_str)).collect();
        let mut command = self.command(&words);
        if invocation.redirected {
            command.stdout(File::create_new(self.0.path().join(&invocation.output))?);
        }
        let start = Instant::now();
        succeed(&mut command)?;
        Ok(start.elapsed())
    }

    /// Fails unless `copy` has the contents of the original.
    pub fn check(&self, copy: &str) -> Result<()> {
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
        command.args(&words[1..]).current_dir(self.0.path());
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
    let output = command.stdin(Stdio::null()).output().with_context(|| format!("cannot run {command:?}"))?;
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
    use crate::tools::contender::Contender;

    #[test]
    fn a_copy_passes_the_check_and_a_changed_one_fails_it() {
        let input = Path::new(env!("CARGO_MANIFEST_DIR")).join("Cargo.toml");
        let arena = Arena::new(&std::env::temp_dir(), &input).unwrap();
        for (contender, exact) in [("dd", true), ("dd conv=ucase", false)] {
            for invocation in contender.parse::<Contender>().unwrap().invocations("", None, "packed") {
                arena.time(&invocation).unwrap();
            }
            assert_eq!(arena.size("packed").unwrap(), input.metadata().unwrap().len());
            assert_eq!(arena.check(RESTORED).is_ok(), exact);
        }
    }
}
