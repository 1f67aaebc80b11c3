//! Times `huff` beside its peers. Every result that is timed is also checked.

mod sections;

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
}

fn main() -> Result<()> {
    let command = Command::parse();
    if cfg!(debug_assertions) {
        eprintln!("note: without --release, times measured in this process mean nothing");
    }
    match command {
        Command::Kernels(args) => sections::run(&args),
    }
}

/// What a file is called in a table.
fn short_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
