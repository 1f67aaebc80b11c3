//! `tools`: whole processes, file to file in a memory file system, in both directions.

mod arena;
mod chart;
mod commands;
mod contender;
mod contest;
mod inputs;
mod score;

use std::path::PathBuf;
use std::{fs, thread};

use anyhow::{Context, Result};

use arena::Arena;
use contender::{Contender, Tool};
use contest::Contest;
use inputs::Input;
use score::Score;

#[derive(clap::Args)]
pub struct Args {
    /// Who takes part, such as "huff -3,huff --format gzip,zstd -19,tar zstd -3 -T2,shuffle2 zstd -3"
    ///
    /// Each is huff, dd, pigz, gzip, libdeflate, lz4, zstd, xz, bzip2 or zip, with its options for
    /// compressing. -T sets its threads. "tar" in front pipes a directory into it, and "shuffle2" or
    /// "shuffle4" an array with like bytes gathered. The default is huff and one setting of most peers.
    #[arg(short, long, value_name = "LIST", value_delimiter = ',')]
    contenders: Vec<Contender>,
    /// Add every level of huff and a range of the peers' levels
    #[arg(long)]
    levels: bool,
    /// Threads for huff, pigz, zstd and xz [default: one for each core, or 1 with --pin]
    #[arg(short = 'T', long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    threads: Option<u32>,
    /// Keep every process on this core
    #[arg(long, value_name = "CORE")]
    pin: Option<u8>,
    /// How often each command runs at most. The first run also measures its memory
    #[arg(short, long, alias = "repeats", value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// A command that has run this long on an input is not run again
    #[arg(long, value_name = "SECONDS", default_value_t = 1.0)]
    enough: f64,
    /// Instead of whole files, take ten slices of each at each of these sizes, and add up by size
    #[arg(long, value_name = "BYTES", value_delimiter = ',')]
    slices: Vec<usize>,
    /// Join the files into one, and add the first again with a byte changed every 100 KB
    #[arg(long, conflicts_with = "slices")]
    far_repeat: bool,
    /// Draw size against speed, as geometric means, in this SVG file
    #[arg(long, value_name = "SVG")]
    chart: Option<PathBuf>,
    /// The huff to run [default: this repository's, built for release]
    #[arg(long, value_name = "PATH")]
    huff: Option<PathBuf>,
    /// A directory in a memory file system
    #[arg(long, value_name = "DIR", default_value = "/dev/shm")]
    scratch: PathBuf,
    /// Files, or directories for huff, zip and tar
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let cores = if args.pin.is_some() { 1 } else { thread::available_parallelism()?.get() as u32 };
    let threads = args.threads.unwrap_or(cores);
    let contest = Contest::new(args, threads)?;
    args.pin.map_or(Ok(()), pin)?;
    let made = tempfile::Builder::new().prefix("huff-inputs-").tempdir_in(&args.scratch)?;
    let inputs = match &args.slices[..] {
        [] if args.far_repeat => inputs::far_repeat(&args.files, made.path())?,
        [] => inputs::whole(&args.files),
        sizes => inputs::slices(&args.files, sizes, made.path())?,
    };
    let conditions =
        format!("up to {} on {}", counted(threads as usize, "thread"), counted(cores as usize, "core"));
    println!(
        "Whole processes in {}, {conditions}. Times are the best of up to {}; MiB is peak memory.\n",
        args.scratch.display(),
        counted(args.rounds as usize, "run"),
    );

    // For each contender, its score on each input.
    let contenders = &contest.contenders;
    let mut scores = vec![Vec::new(); contenders.len()];
    for input in &inputs {
        let found = measure(&contest, input, args)?;
        println!("{}", score::table(&input.name, contenders, &found));
        scores.iter_mut().zip(found).for_each(|(scores, score)| scores.push(score));
    }
    let over_all = |join: fn(&[Score]) -> Score| scores.iter().map(|scores| join(scores)).collect::<Vec<_>>();
    let means = over_all(Score::mean);
    let subject = match &inputs[..] {
        [input] => input.name.clone(),
        _ => format!("geometric mean of {}", inputs.len()),
    };
    if inputs.len() > 1 {
        println!(
            "{}",
            score::table(&format!("total of {}", inputs.len()), contenders, &over_all(Score::total))
        );
        println!("{}", score::table(&subject, contenders, &means));
    }
    if contenders.iter().any(|contender| contender.tool == Tool::Huff) {
        println!("Times the size, {subject} / at worst:\n\n{}", score::size_ratios(contenders, &scores));
        print!(
            "Times as fast, {subject}, to compress / to decompress:\n\n{}",
            score::speed_ratios(contenders, &means)
        );
    }
    if let Some(path) = &args.chart {
        let title = format!("Whole processes, {conditions}: {subject}");
        fs::write(path, chart::draw(&title, contenders, &means)?)
            .with_context(|| path.display().to_string())?;
    }
    Ok(())
}

/// Each contender's total over the paths of `input`.
fn measure(contest: &Contest, input: &Input, args: &Args) -> Result<Vec<Score>> {
    let mut totals = vec![Score::default(); contest.contenders.len()];
    for path in &input.paths {
        let scores = Arena::new(&args.scratch, path).and_then(|arena| contest.hold(&arena));
        let scores = scores.with_context(|| input.name.clone())?;
        totals.iter_mut().zip(&scores).for_each(|(total, score)| total.add(score));
    }
    Ok(totals)
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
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
