//! `kernels`: whole sections on one thread, beside Huff0 and PivCo-Huffman.

mod coders;
mod timing;

use std::fs;
use std::num::NonZeroU32;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use huff::internals::Kernel;

use crate::kernel::{Huff0, Huff0Decoder, Pivco};
use crate::table::Table;
use coders::{Coder, Ours};
use timing::{Buffers, Timing};

#[derive(clap::Args)]
pub struct Args {
    /// How often each coder goes through each file
    #[arg(short, long, value_name = "N", default_value = "10")]
    repeats: NonZeroU32,
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

/// How the contenders did on one file.
struct Row {
    len: usize,
    ours: Timing,
    huff0: Timing,
    pivco: Timing,
    nudged: Timing,
}

pub fn run(args: &Args) -> Result<()> {
    let kernel = Kernel::selected()?;
    println!(
        "Kernel: {}. Huff0: {}, the faster of its two decoders on each section. PivCo: its {} build.",
        kernel.name(),
        if Huff0::uses_bmi2() { "BMI2 and assembly" } else { "plain C" },
        Pivco::new(kernel, false)?.build_name(),
    );
    println!(
        "Speeds are MB/s of original bytes, the best of {} passes. Sizes are against Huff0's.\n",
        args.repeats
    );

    let mut table = Table::new(Row::HEADINGS);
    let mut rows = Vec::new();
    for path in &args.files {
        let measured =
            fs::read(path).map_err(Into::into).and_then(|file| measure(kernel, &file, args.repeats));
        let row = measured.with_context(|| path.display().to_string())?;
        table.push([crate::short_name(path)].into_iter().chain(row.cells()));
        rows.push(row);
    }
    println!("{table}");

    let geomean = |ratio: fn(&Row) -> f64| {
        (rows.iter().map(|row| ratio(row).ln()).sum::<f64>() / rows.len() as f64).exp()
    };
    println!(
        "geomean encode/huff0={:.2} decode/huff0={:.2}",
        geomean(|row| row.huff0.encode_seconds() / row.ours.encode_seconds()),
        geomean(|row| row.huff0.decode_seconds() / row.ours.decode_seconds()),
    );
    // PivCo is made for vectors, and its scalar code is no peer.
    if kernel.name() != "portable" {
        println!(
            "geomean decode/pivco={:.2} decode/nudged={:.2}",
            geomean(|row| row.pivco.decode_seconds() / row.ours.decode_seconds()),
            geomean(|row| row.nudged.decode_seconds() / row.ours.decode_seconds()),
        );
    }
    Ok(())
}

/// The coders take turns, so that a change in the machine's speed meets them all.
fn measure(kernel: Kernel, file: &[u8], repeats: NonZeroU32) -> Result<Row> {
    ensure!(!file.is_empty(), "an empty file has no section to time");
    let mut coders: [(&str, &mut dyn Coder); 5] = [
        ("huff", &mut Ours::new(kernel)),
        ("Huff0, one symbol a look-up", &mut Huff0::new(Huff0Decoder::OneSymbol)),
        ("Huff0, two symbols a look-up", &mut Huff0::new(Huff0Decoder::TwoSymbols)),
        ("PivCo", &mut Pivco::new(kernel, false)?),
        ("PivCo, nudged", &mut Pivco::new(kernel, true)?),
    ];
    let mut timings = std::array::from_fn(|_| Timing::new(file));
    let mut buffers = Buffers::default();
    for _ in 0..repeats.get() {
        for ((name, coder), timing) in coders.iter_mut().zip(&mut timings) {
            timing.pass(*coder, file, &mut buffers).context(*name)?;
        }
    }
    let [ours, one_symbol, two_symbols, pivco, nudged] = timings;
    Ok(Row { len: file.len(), ours, huff0: one_symbol.best_of(&two_symbols), pivco, nudged })
}

impl Row {
    const HEADINGS: [&str; 12] = [
        "file",
        "encode",
        "Huff0",
        "PivCo",
        "decode",
        "Huff0",
        "PivCo",
        "nudged",
        "Huff0 size",
        "ours",
        "PivCo",
        "nudged",
    ];

    fn cells(&self) -> impl Iterator<Item = String> {
        let Self { len, ours, huff0, pivco, nudged } = self;
        let speed = |seconds: f64| format!("{:.0}", *len as f64 / 1e6 / seconds);
        let encode = [ours, huff0, pivco].map(|timing| speed(timing.encode_seconds()));
        let decode = [ours, huff0, pivco, nudged].map(|timing| speed(timing.decode_seconds()));
        let share = format!("{:.2}%", 100.0 * huff0.size as f64 / *len as f64);
        let excess =
            |timing: &Timing| format!("{:+.2}%", 100.0 * (timing.size as f64 / huff0.size as f64 - 1.0));
        encode.into_iter().chain(decode).chain([share]).chain([ours, pivco, nudged].map(excess))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::SECTION;

    #[test]
    fn every_coder_round_trips_text_a_run_flat_bytes_and_a_short_end() {
        let text = include_bytes!("mod.rs").iter().copied().cycle().take(SECTION);
        let flat = (0..SECTION).map(|at| at as u8);
        let file: Vec<u8> = text.chain([7; SECTION]).chain(flat).chain(*b"end").collect();
        for kernel in Kernel::available() {
            let Row { ours, huff0, pivco, nudged, .. } = measure(kernel, &file, NonZeroU32::MIN).unwrap();
            for timing in [ours, huff0, pivco, nudged] {
                assert!((SECTION * 3 / 2..SECTION * 7 / 4).contains(&timing.size), "{}", timing.size);
            }
        }
    }
}
