//! `huff` without a command: standard input to standard output, as `tar -I huff` runs it.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::Result;

use super::{compress, decompress, manual};
use crate::cli::job::{Names, Running, Writing};
use crate::cli::message::{Name, usage};
use crate::cli::options::coding::Coding;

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
    // These three are taken only to explain why they are wrong.
    #[arg(short, long, hide = true)]
    test: bool,
    #[arg(short, long, hide = true)]
    list: bool,
    #[arg(hide = true)]
    words: Vec<OsString>,
}

/// `huff` makes the whole command line, which help and hints draw on.
pub fn run(
    Args { decompress, writing, running, coding, test, list, words }: Args,
    huff: fn() -> clap::Command,
) -> Result<()> {
    if test || list {
        let command = if test { "test" } else { "list" };
        return Err(usage(format!("{command} is a command, not an option: huff {command} FILE")));
    }
    if let Some(word) = words.iter().find(|word| *word != "-") {
        let commands = Vec::from_iter(huff().get_subcommands().map(|command| command.get_name().to_owned()));
        let (name, command) = (Name::of(word), if decompress { "decompress" } else { "compress" });
        return Err(usage(if commands.iter().any(|command| word == command.as_str()) {
            format!("options go after the command: huff {name} [OPTIONS]")
        } else if Path::new(word).exists() {
            format!("'{name}' is not a command; for a file, use huff {command} {name}")
        } else {
            format!("'{name}' is not a command; choose from {}", commands.join(", "))
        }));
    }
    if std::env::args_os().len() == 1 && io::stdin().is_terminal() {
        return manual::help(huff());
    }
    let names = Names::default();
    if decompress {
        let reading = decompress::Reading::of(coding.format);
        decompress::run(decompress::Args { names, writing, running, reading })
    } else {
        compress::run(compress::Args { names, writing, running, coding, code_table: None })
    }
}
