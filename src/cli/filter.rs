//! `huff` without a command: standard input to standard output, as `tar -I huff` runs it.

use std::ffi::OsString;
use std::io::{self, IsTerminal};

use anyhow::Result;

use super::coding::Coding;
use super::job::{Names, Running, Writing};
use super::message::{Name, usage};
use super::{args, compress, decompress, manual};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Decompress
    #[arg(short, long)]
    decompress: bool,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    running: Running,
    // Taken with `-d` too, because tar adds `-d` to the options that it compresses with.
    #[command(flatten)]
    coding: Coding,
    // Taken only to explain why they are wrong.
    #[arg(hide = true)]
    words: Vec<OsString>,
}

pub fn run(Args { decompress, writing, running, coding, words }: Args) -> Result<()> {
    if let Some(word) = words.iter().find(|word| *word != "-") {
        let (name, command) = (Name::of(word), if decompress { "decompress" } else { "compress" });
        return Err(usage(if args::is_command(word) {
            format!("options go after the command: huff {name} [OPTIONS]")
        } else {
            format!("'{name}' is not a command; for a file, use huff {command} {name}; see --help")
        }));
    }
    if std::env::args_os().len() == 1 && io::stdin().is_terminal() {
        return manual::help();
    }
    let names = Names::default();
    if decompress {
        let reading = decompress::Reading::of(coding.format);
        decompress::run(decompress::Args { names, writing, running, reading })
    } else {
        compress::run(compress::Args { names, writing, running, coding, code_table: None })
    }
}
