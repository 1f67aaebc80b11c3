//! The contenders that can run here, and their rounds on one input.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::Args;
use super::arena::{Arena, succeed};
use super::commands::{self, Invocation, ORIGINAL, RESTORED};
use super::contender::{Contender, Tool};
use super::score::Score;

const USUAL: &str = "huff,huff -1,dd bs=1M,pigz -H,gzip -6,lz4 -1,zstd -3,bzip2 -9,xz -6";
const FOR_DIRECTORIES: &str = "huff,huff --format zip,zip,tar zstd -3";
const ALL_LEVELS: &str = "huff -1,huff -2,huff -3,huff -4,huff -5,huff -6,huff -7,huff -8,huff -9,dd bs=1M,\
    pigz -H,gzip -1,gzip -6,gzip -9,lz4 -1,lz4 -9,zstd -1,zstd -3,zstd -6,zstd -9,zstd -15,zstd -19,bzip2 -9,xz -6";

/// All that is the same for every input.
pub struct Contest {
    pub contenders: Vec<Contender>,
    /// How each of them compresses and restores.
    invocations: Vec<[Invocation; 2]>,
    rounds: u32,
    enough: Duration,
    has_gnu_time: bool,
}

impl Contest {
    pub fn new(args: &Args, threads: u32) -> Result<Self> {
        let mut wanted = args.contenders.clone();
        if args.levels || wanted.is_empty() {
            let list = match args.files.iter().any(|path| path.is_dir()) {
                _ if args.levels => ALL_LEVELS,
                true => FOR_DIRECTORIES,
                false => USUAL,
            };
            wanted.extend(list.split(',').map(|line| line.parse::<Contender>().expect("a known tool")));
        }
        let huff = match &args.huff {
            Some(path) => path.canonicalize().with_context(|| path.display().to_string())?,
            None if wanted.iter().any(|contender| contender.tool == Tool::Huff) => build_huff()?,
            None => PathBuf::new(),
        };

        let has_gnu_time = succeed(Command::new("time").args(["-f", "%M", "true"])).is_ok();
        if !has_gnu_time {
            eprintln!("note: GNU time is not installed, so memory is not measured");
        }
        let (rounds, enough) = (args.rounds, Duration::try_from_secs_f64(args.enough).context("--enough")?);
        let mut contest =
            Self { contenders: Vec::new(), invocations: Vec::new(), rounds, enough, has_gnu_time };
        for contender in wanted {
            // Each keeps a file of its own, to restore from after it has compressed for long enough.
            let packed = format!("packed.{}", contest.contenders.len());
            let mut invocations = commands::invocations(&contender, threads, &packed);
            let mut stages = invocations.iter_mut().flat_map(|invocation| &mut invocation.stages);
            if let Some(input) = args.files.iter().find(|input| !contender.takes(input.is_dir())) {
                let kind = if input.is_dir() { "directories" } else { "single files" };
                eprintln!("note: skipping {contender}: it is not timed on {kind}");
            } else if let Err(missing) = stages.try_for_each(|words| locate(&mut words[0], &huff)) {
                eprintln!("note: skipping {contender}: {missing}");
            } else {
                contest.contenders.push(contender);
                contest.invocations.push(invocations);
            }
        }
        ensure!(!contest.contenders.is_empty(), "no contender is left");
        Ok(contest)
    }

    /// The contenders take turns, so that a change in the machine's speed meets them all.
    pub fn hold(&self, arena: &Arena) -> Result<Vec<Score>> {
        let original = arena.size(ORIGINAL)?;
        ensure!(original > 0, "there is nothing in it to time");
        let mut scores =
            vec![Score { original, times: [Duration::MAX; 2], ..Score::default() }; self.contenders.len()];
        let mut spent = vec![[Duration::ZERO; 2]; scores.len()];
        for round in 0..self.rounds {
            for (number, (score, spent)) in scores.iter_mut().zip(&mut spent).enumerate() {
                for (direction, spent) in
                    spent.iter_mut().enumerate().filter(|(_, spent)| round == 0 || **spent < self.enough)
                {
                    let time = self.turn(arena, number, direction, round == 0, score);
                    *spent += time.with_context(|| self.contenders[number].to_string())?;
                }
            }
        }
        Ok(scores)
    }

    /// Runs one contender in one direction, and returns how long that took.
    fn turn(
        &self,
        arena: &Arena,
        number: usize,
        direction: usize,
        first: bool,
        score: &mut Score,
    ) -> Result<Duration> {
        let invocation = &self.invocations[number][direction];
        let time = if first && self.has_gnu_time {
            let (time, kib) = arena.weigh(invocation)?;
            score.peak_kib[direction] = Some(kib);
            time
        } else {
            arena.time(invocation)?
        };
        score.threads[direction] = invocation.threads;
        score.times[direction] = time.min(score.times[direction]);
        if invocation.output == RESTORED {
            arena.check()?;
        } else {
            score.packed = arena.size(&invocation.output)?;
        }
        Ok(time)
    }
}

/// Replaces a program's name by its path, so that no contender is timed searching for itself.
fn locate(program: &mut String, huff: &Path) -> Result<()> {
    let path = match program.as_str() {
        "huff" => huff.into(),
        "bench" => env::current_exe()?,
        name => env::split_paths(&env::var_os("PATH").unwrap_or_default())
            .map(|directory| directory.join(name))
            .find(|path| path.is_file())
            .with_context(|| format!("{name} is not installed"))?,
    };
    *program = path.to_str().with_context(|| format!("the path of {program} is not UTF-8"))?.into();
    Ok(())
}

fn build_huff() -> Result<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().context("bench/ has no parent")?;
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    let status = cargo.args(["build", "--release", "--target-dir", "target"]).current_dir(root).status()?;
    ensure!(status.success(), "huff does not build");
    Ok(root.join("target/release/huff"))
}
