//! `tools`: whole processes, file to file in a memory file system, in both directions.

mod arena;
mod chart;
mod contender;
mod score;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use arena::{Arena, succeed};
use contender::{Contender, Invocation, ORIGINAL, RESTORED, Tool};
use score::Score;

const USUAL: &str = "huff,dd bs=1M,pigz -H,gzip -6,lz4 -1,zstd -3";
const FOR_DIRECTORIES: &str = "huff,huff -3,zip";
const ALL_LEVELS: &str = "huff -1,huff -2,huff -3,huff -4,huff -5,huff -6,huff -7,huff -8,huff -9,dd bs=1M,\
    pigz -H,gzip -1,gzip -6,gzip -9,lz4 -1,lz4 -9,zstd -1,zstd -3,zstd -6,zstd -9,zstd -15,zstd -19";
/// A command that has run this long on one input is not repeated: noise is a small part of it.
const ENOUGH: Duration = Duration::from_secs(3);

#[derive(clap::Args)]
pub struct Args {
    /// Who takes part, such as "huff -3,huff --format gzip,zstd -19,pigz -H"
    ///
    /// Each is huff, dd, pigz, gzip, lz4, zstd or zip, with its options for compressing. The default
    /// is huff and one setting of each peer.
    #[arg(short, long, value_name = "LIST", value_delimiter = ',')]
    contenders: Vec<Contender>,
    /// Add every level of huff and a range of the peers' levels
    #[arg(long)]
    levels: bool,
    /// Threads for huff, pigz and zstd [default: each tool's own, or 1 with --pin]
    #[arg(short = 'T', long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    threads: Option<u32>,
    /// Keep every process on this core
    #[arg(long, value_name = "CORE")]
    pin: Option<u8>,
    /// How often each command is timed, after a first run that measures its memory
    #[arg(short, long, value_name = "N", default_value_t = 10)]
    repeats: u32,
    /// Draw size against speed, over all the files, in this SVG file
    #[arg(long, value_name = "SVG")]
    chart: Option<PathBuf>,
    /// The huff to run [default: this repository's, built for release]
    #[arg(long, value_name = "PATH")]
    huff: Option<PathBuf>,
    /// A directory in a memory file system
    #[arg(long, value_name = "DIR", default_value = "/dev/shm")]
    scratch: PathBuf,
    /// Files, or directories for huff and zip
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

/// All that is the same for every input.
struct Contest {
    contenders: Vec<Contender>,
    /// How each of them compresses and restores.
    invocations: Vec<[Invocation; 2]>,
    repeats: u32,
    has_gnu_time: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let threads = args.threads.or(args.pin.map(|_| 1));
    let contest = Contest::new(args, threads)?;
    args.pin.map_or(Ok(()), pin)?;
    let conditions = match (threads, args.pin) {
        (None, _) => "default threads".into(),
        (Some(1), None) => "one thread".into(),
        (Some(1), Some(_)) => "one thread on one core".into(),
        (Some(threads), None) => format!("{threads} threads"),
        (Some(threads), Some(_)) => format!("{threads} threads on one core"),
    };
    println!(
        "Whole processes in {}, {conditions}. Times are the best of up to {} runs; MiB is peak memory.\n",
        args.scratch.display(),
        args.repeats + 1,
    );

    let contenders = &contest.contenders;
    let mut totals = vec![Score::default(); contenders.len()];
    for path in &args.files {
        let scores = Arena::new(&args.scratch, path).and_then(|arena| contest.hold(&arena));
        let scores = scores.with_context(|| path.display().to_string())?;
        println!("{}", score::table(&crate::short_name(path), contenders, &scores));
        totals.iter_mut().zip(&scores).for_each(|(total, score)| total.add(score));
    }
    let subject = match &args.files[..] {
        [path] => crate::short_name(path),
        files => format!("{} files", files.len()),
    };
    if args.files.len() > 1 {
        println!("{}", score::table(&subject, contenders, &totals));
    }
    if contenders.iter().any(|contender| contender.tool == Tool::Huff) {
        print!("Times as fast, to compress / to decompress:\n\n{}", score::ratios(contenders, &totals));
    }
    if let Some(path) = &args.chart {
        let title =
            format!("{subject}, {:.1} MB: whole processes, {conditions}", totals[0].original as f64 / 1e6);
        fs::write(path, chart::draw(&title, contenders, &totals)?)
            .with_context(|| path.display().to_string())?;
    }
    Ok(())
}

impl Contest {
    fn new(args: &Args, threads: Option<u32>) -> Result<Self> {
        let mut wanted = args.contenders.clone();
        if args.levels || wanted.is_empty() {
            let directories = args.files.iter().any(|path| path.is_dir());
            let list = if args.levels {
                ALL_LEVELS
            } else if directories {
                FOR_DIRECTORIES
            } else {
                USUAL
            };
            wanted.extend(list.split(',').map(|line| line.parse::<Contender>().expect("a known tool")));
        }
        let huff = match &args.huff {
            Some(path) => path.canonicalize().with_context(|| path.display().to_string())?,
            None if wanted.iter().any(|contender| contender.tool == Tool::Huff) => build_huff()?,
            None => PathBuf::new(),
        };
        let huff = huff.to_str().context("the path of huff is not UTF-8")?;

        let has_gnu_time = succeed(Command::new("time").args(["-f", "%M", "true"])).is_ok();
        if !has_gnu_time {
            eprintln!("note: GNU time is not installed, so memory is not measured");
        }
        let mut contest =
            Self { contenders: Vec::new(), invocations: Vec::new(), repeats: args.repeats, has_gnu_time };
        for contender in wanted {
            // Each keeps a file of its own, to restore from after it has compressed for long enough.
            let mut invocations =
                contender.invocations(huff, threads, &format!("packed.{}", contest.contenders.len()));
            if let Some(input) = args.files.iter().find(|input| !contender.takes(input)) {
                let kind = if input.is_dir() { "directories" } else { "single files" };
                eprintln!("note: skipping {contender}: it is not timed on {kind}");
            } else if let Err(missing) =
                invocations.iter_mut().try_for_each(|call| locate(&mut call.words[0]))
            {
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
    fn hold(&self, arena: &Arena) -> Result<Vec<Score>> {
        let original = arena.size(ORIGINAL)?;
        ensure!(original > 0, "there is nothing in it to time");
        let mut scores =
            vec![Score { original, times: [Duration::MAX; 2], ..Score::default() }; self.contenders.len()];
        let mut spent = vec![[Duration::ZERO; 2]; scores.len()];
        for round in 0..=self.repeats {
            for (number, (score, spent)) in scores.iter_mut().zip(&mut spent).enumerate() {
                for (direction, spent) in spent.iter_mut().enumerate().filter(|(_, spent)| **spent < ENOUGH) {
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
        score.times[direction] = time.min(score.times[direction]);
        if invocation.output == RESTORED {
            arena.check(&self.contenders[number].copy())?;
        } else {
            score.packed = arena.size(&invocation.output)?;
        }
        Ok(time)
    }
}

/// Replaces a program's name by its path, so that no contender is timed searching for itself.
fn locate(program: &mut String) -> Result<()> {
    let directories = env::var_os("PATH").unwrap_or_default();
    let found =
        env::split_paths(&directories).map(|directory| directory.join(&*program)).find(|path| path.is_file());
    *program = found.with_context(|| format!("{program} is not installed"))?.display().to_string();
    Ok(())
}

fn build_huff() -> Result<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().context("bench/ has no parent")?;
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    let status = cargo.args(["build", "--release", "--target-dir", "target"]).current_dir(root).status()?;
    ensure!(status.success(), "huff does not build");
    Ok(root.join("target/release/huff"))
}

/// Confines this process, and with it all that it starts, to one core.
#[cfg(target_os = "linux")]
fn pin(core: u8) -> Result<()> {
    let mut cores = rustix::thread::CpuSet::new();
    cores.set(core.into());
    rustix::thread::sched_setaffinity(None, &cores).with_context(|| format!("cannot run on core {core}"))
}

#[cfg(not(target_os = "linux"))]
fn pin(_: u8) -> Result<()> {
    anyhow::bail!("--pin works only on Linux")
}
