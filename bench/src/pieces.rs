//! `pieces`: a file as many short messages, through one `Compressor` and one context of zstd.

use std::fs;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use huff::{Compressor, Options};

use crate::kernel::Zstd;
use crate::table::Table;

const ROUNDS: usize = 7;

#[derive(clap::Args)]
pub struct Args {
    /// The size of a piece
    #[arg(long, value_name = "BYTES", default_value = "16384")]
    size: NonZeroUsize,
    file: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    let file = fs::read(&args.file).with_context(|| args.file.display().to_string())?;
    let pieces: Vec<&[u8]> = file.chunks(args.size.get()).collect();
    let (mut ours, mut peer) = (Compressor::new(&Options::new())?, Zstd::new()?);
    let mut out = vec![0; 2 * args.size.get() + 1024];
    for piece in &pieces {
        let len = ours.compress_into(piece, &mut out)?;
        ensure!(huff::decompress(&out[..len])? == *piece, "a piece does not restore");
    }
    let mut best = [(Duration::MAX, 0); 2];
    for _ in 0..ROUNDS {
        best[0] = best[0].min(pass(&pieces, |piece| Ok(ours.compress_into(piece, &mut out)?))?);
        best[1] = best[1].min(pass(&pieces, |piece| peer.compress(piece, &mut out))?);
    }
    let mut table = Table::new(["coder", "bytes", "ms"]);
    for (name, (time, size)) in ["huff", "zstd -3"].into_iter().zip(best) {
        table.push([name.to_owned(), size.to_string(), format!("{:.1}", time.as_secs_f64() * 1e3)]);
    }
    print!("{table}");
    Ok(())
}

/// How long all the pieces take, and their size.
fn pass(pieces: &[&[u8]], mut compress: impl FnMut(&[u8]) -> Result<usize>) -> Result<(Duration, usize)> {
    let start = Instant::now();
    let size = pieces.iter().map(|piece| compress(piece)).sum::<Result<usize>>()?;
    Ok((start.elapsed(), size))
}
