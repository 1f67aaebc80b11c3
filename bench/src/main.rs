//! Times `huff` beside its peers. Every result that is timed is also checked.

mod heaps;
mod pieces;
mod race;
mod sections;
mod shuffle;
mod sizes;
mod tools;

#[allow(unsafe_code)]
mod kernel;

mod table;

use std::path::Path;

use anyhow::Result;
use clap::Parser;

/// Times huff beside its peers
#[derive(Parser)]
enum Command {
    /// Whole sections of 128 KiB on one thread, beside Huff0 and PivCo-Huffman
    ///
    /// HUFF_KERNEL selects the kernel, and with it PivCo's build.
    Kernels(sections::Args),
    /// Whole processes, file to file in memory, beside dd, gzip, zstd, xz, zip and others
    Tools(tools::Args),
    /// A file in short pieces through one Compressor, beside the library of zstd
    Pieces(pieces::Args),
    /// Any lines of shell in turns, such as a search beside zstd and ripgrep
    Race(race::Args),
    /// The sizes of a few public files, which may not grow. It needs pip, npm, tar and unzip
    Sizes(sizes::Args),
    /// Four ways to build the Huffman tree of a large alphabet
    Heaps(heaps::Args),
    /// Gathers like bytes of an array, for the contenders that start with "shuffle"
    #[command(hide = true)]
    Shuffle(shuffle::Args),
}

fn main() -> Result<()> {
    let command = Command::parse();
    if cfg!(debug_assertions)
        && matches!(command, Command::Kernels(_) | Command::Pieces(_) | Command::Heaps(_))
    {
        eprintln!("note: without --release, these times mean nothing");
    }
    match command {
        Command::Kernels(args) => sections::run(&args),
        Command::Tools(args) => tools::run(&args),
        Command::Pieces(args) => pieces::run(&args),
        Command::Race(args) => race::run(&args),
        Command::Sizes(args) => sizes::run(&args),
        Command::Heaps(args) => heaps::run(&args),
        Command::Shuffle(args) => shuffle::run(&args),
    }
}

/// What a file is called in a table.
fn short_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
