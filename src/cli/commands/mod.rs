//! The commands, one file each, and the command line that chooses among them.

mod bare;
mod code_table;
mod compress;
mod decompress;
mod examples;
mod inspect;
mod list;
mod manual;
mod test;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand};

use super::files::output::Output;
use super::message::usage;
use super::options::level;
use crate::kernel::Kernel;

/// A Huffman compressor for files, directories and pipes, which also writes .gz and .zip
///
/// Without a command, huff works like gzip: every name is an input, and with none it is a filter.
/// The status is 0 for success, 1 for failure and 2 for wrong usage.
#[derive(Parser)]
#[command(
    name = "huff",
    version,
    override_usage = "huff <COMMAND> [OPTIONS] [IN] [OUT]\n       huff [-d | -t | -l] [OPTIONS] [FILE]...",
    after_help = examples::GENERAL,
    args_conflicts_with_subcommands = true,
    args_override_self = true,
    max_term_width = 100
)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    bare: bare::Args,
}

// Only the command that is run has its options set up, which a short job would notice. A doc comment on a
// struct of options would then replace the command's description, so those have plain comments.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Compress a file, a directory or several of them
    ///
    /// IN alone writes IN.huf, which must not exist yet. With -o OUT, all names go into one archive. An
    /// OUT that you name is replaced if it is empty or in the format being written; any other needs -f.
    #[command(after_help = examples::COMPRESS)]
    Compress(compress::Args),
    /// Restore a file or a directory
    ///
    /// IN.huf, IN.gz or IN.zip alone writes IN, which must not exist yet. An OUT that you name is replaced,
    /// unless it is compressed itself or a directory with something in it; those need -f.
    #[command(after_help = examples::DECOMPRESS)]
    Decompress(decompress::Args),
    /// Check compressed files, and write nothing
    Test(test::Args),
    /// Show sizes, ratio, blocks and models, and a directory's entries
    ///
    /// Of a compressed file only the headers are read, so this is no check of its contents.
    List(list::Args),
    /// Show counts, codewords, the tree and the entropy, or the parts of a compressed file
    #[command(after_help = examples::INSPECT)]
    Inspect(inspect::Args),
    /// Print the completion script for a shell
    Completions(manual::CompletionArgs),
    /// Print the manual page; read it with: huff man | man -l -
    Man,
}

/// Reads the command line, and does what it says.
pub fn run() -> Result<()> {
    let mut arguments = Vec::from_iter(std::env::args_os());
    // `inspect` has no levels, and takes a text that may look like one.
    if arguments.get(1).is_some_and(|first| first != "inspect") {
        level::join_digits(&mut arguments[1..]);
    }
    let CommandLine { command, bare } = match CommandLine::try_parse_from(arguments) {
        Ok(command_line) => command_line,
        Err(wrong) if wrong.use_stderr() => return Err(usage(one_line(&wrong))),
        Err(help) => {
            return help.print().context("standard output").and_then(|()| Output::stdout()?.commit(false));
        }
    };
    // A bad `HUFF_KERNEL` is one error, not one for each file.
    Kernel::selected()?;
    match command {
        None => bare::run(bare, CommandLine::command, is_command),
        Some(Command::Compress(args)) => compress::run(args),
        Some(Command::Decompress(args)) => decompress::run(args),
        Some(Command::Test(args)) => test::run(args),
        Some(Command::List(args)) => list::run(args),
        Some(Command::Inspect(args)) => inspect::run(args),
        // The form without a command is left out: its names would take the place of the command.
        Some(Command::Completions(args)) => {
            manual::completions(args, Command::augment_subcommands(clap::Command::new("huff")))
        }
        Some(Command::Man) => manual::man(CommandLine::command()),
    }
}

fn is_command(word: &str) -> bool {
    word == "help" || Command::has_subcommand(word)
}

/// What `clap` has to say about wrong usage, on one line like every other error.
fn one_line(error: &clap::Error) -> String {
    let text = error.render().to_string();
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let lines =
        lines.take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more information"));
    let line = lines.collect::<Vec<_>>().join(" ").replace(" tip: ", "; ");
    format!("{}; see --help", line.trim_start_matches("error: "))
}
