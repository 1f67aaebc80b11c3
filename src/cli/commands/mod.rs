//! The commands, one file each, and the command line that chooses among them.

mod bare;
mod cat;
mod code_table;
mod compress;
mod decompress;
mod examples;
mod grep;
mod hints;
mod inspect;
mod list;
mod manual;
mod recompress;
mod test;
mod without_command;

use std::ffi::OsString;
use std::io::{self, IsTerminal};

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand};

use super::files::output::Output;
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
    /// IN.huf alone writes IN, which must not exist yet, and so do .gz, .zst, .xz, .bz2 and .zip. An OUT that
    /// you name is replaced, unless it is compressed itself or a directory with something in it;
    /// those need -f.
    #[command(after_help = examples::DECOMPRESS)]
    Decompress(decompress::Args),
    /// Move .gz, .zst, .xz, .bz2 and older .huf files over to today's .huf
    ///
    /// a.csv.gz becomes a.csv.huf with its mode and time, and an older .huf is replaced in place. Every new
    /// file is verified, and one that is no smaller is dropped. After an interruption, run it again.
    #[command(after_help = examples::RECOMPRESS)]
    Recompress(recompress::Args),
    /// Print files as text, or only some columns, the last lines, or one entry of an archive
    #[command(after_help = cat::EXAMPLES)]
    Cat(cat::Args),
    /// Search files and archives for lines that match a pattern, without unpacking them
    #[command(after_help = grep::EXAMPLES, disable_help_flag = true)]
    Grep(grep::Args),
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
    // No shell expands wildcards on Windows.
    #[cfg(windows)]
    let arguments = Vec::from_iter(wild::args_os());
    #[cfg(not(windows))]
    let arguments = Vec::from_iter(std::env::args_os());
    let CommandLine { command, bare } = match parse(arguments.clone()) {
        Ok(command_line) => command_line,
        Err(wrong) if wrong.use_stderr() => return Err(hints::wrong_usage(&wrong, CommandLine::command())),
        Err(help) => {
            return help.print().context("standard output").and_then(|()| Output::stdout()?.commit(false));
        }
    };
    // A bad `HUFF_KERNEL` is one error, not one for each file.
    Kernel::selected()?;
    let is_huff = arguments.first().and_then(without_command::implied_by).is_none();
    match command {
        None if !is_huff => bare::run(bare),
        None if arguments.len() <= 1 && io::stdin().is_terminal() => manual::help(CommandLine::command()),
        None => refuse_command(&bare, &arguments).and_then(|()| bare::run(bare)),
        Some(Command::Compress(args)) => compress::run(args),
        Some(Command::Decompress(args)) => decompress::run(args),
        Some(Command::Recompress(args)) => recompress::run(args),
        Some(Command::Cat(args)) => cat::run(args),
        Some(Command::Grep(args)) => grep::run(args),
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

fn parse(mut arguments: Vec<OsString>) -> Result<CommandLine, clap::Error> {
    if let Some(options) = arguments.first().and_then(without_command::implied_by) {
        arguments.insert(1, options.into());
        return without_command::parse(arguments).map(|bare| CommandLine { command: None, bare });
    }
    if let Some(bare) = without_command::as_released(&arguments) {
        return Ok(CommandLine { command: None, bare });
    }
    // To the other commands, what looks like a level may be a pattern, a range or a text.
    let has_levels = |word: &str| matches!(word, "compress" | "recompress") || !is_command(word);
    if arguments.get(1).is_some_and(|first| has_levels(&first.to_string_lossy())) {
        level::join_digits(&mut arguments[1..]);
    }
    CommandLine::try_parse_from(arguments)
}

fn is_command(word: &str) -> bool {
    word == "help" || Command::has_subcommand(word)
}

/// Fails if the first name is a command that came too late, or is no file and resembles a command.
fn refuse_command(bare: &bare::Args, arguments: &[OsString]) -> Result<()> {
    let Some(first) = bare.first_file() else { return Ok(()) };
    let Some(word) = first.to_str().filter(|word| word.bytes().all(|byte| byte.is_ascii_alphabetic())) else {
        return Ok(());
    };
    let follows_dashes =
        arguments.iter().take_while(|&argument| argument != word).any(|argument| argument == "--");
    let is_file = first.symlink_metadata().is_ok();
    if follows_dashes || (is_file && without_command::NEWER_COMMANDS.contains(&word)) {
        Ok(())
    } else if is_command(word) {
        Err(hints::late_command(word))
    } else if is_file {
        Ok(())
    } else {
        hints::mistyped_command(word, &CommandLine::command()).map_or(Ok(()), Err)
    }
}
