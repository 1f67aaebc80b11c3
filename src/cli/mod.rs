//! The command line: one file a command, and beside them the file handling that all of them share.
//!
//! Every byte comes in through [`input`] and goes out through [`output`], so what those two promise
//! about signals, terminals and half-written files holds for every command and format.

// The commands.
mod compress;
mod decompress;
mod filter;
mod inspect;
mod list;
mod manual;
mod test;

// Their arguments, and the steps that several of them take.
mod args;
mod code_table;
mod coding;
mod format;
mod job;
mod level;
mod range;
mod restore;

// Files, streams and the terminal.
mod input;
mod magic;
mod message;
mod os;
mod output;
mod progress;
mod target;

use std::io;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;

use crate::kernel::Kernel;
use args::{Command, CommandLine};
use message::{Usage, usage};
use os::signals;

/// Runs the command. The status is 0 for success, 1 for failure and 2 for wrong usage.
pub fn main() -> ExitCode {
    signals::survive_size_limit();
    match settle(run()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<Usage>() => ExitCode::from(2),
        Err(_) => ExitCode::FAILURE,
    }
}

fn run() -> Result<()> {
    let CommandLine { command, filter } = match CommandLine::try_parse() {
        Ok(command_line) => command_line,
        Err(wrong) if wrong.use_stderr() => return Err(usage(args::one_line(&wrong))),
        Err(help) => return help.print().context("standard output"),
    };
    // A bad `HUFF_KERNEL` is one error, not one for each file.
    Kernel::selected()?;
    match command {
        None => filter::run(filter),
        Some(Command::Compress(args)) => compress::run(args),
        Some(Command::Decompress(args)) => decompress::run(args),
        Some(Command::Test(args)) => test::run(args),
        Some(Command::List(args)) => list::run(args),
        Some(Command::Inspect(args)) => inspect::run(args),
        Some(Command::Completions(args)) => manual::completions(args),
        Some(Command::Man) => manual::man(),
    }
}

/// Stands for failures that have been printed already.
#[derive(Debug, thiserror::Error)]
#[error("some inputs failed")]
struct Reported;

/// Runs `work` on all inputs, also after some have failed.
fn for_each<T>(inputs: impl IntoIterator<Item = T>, mut work: impl FnMut(T) -> Result<()>) -> Result<()> {
    let failures = inputs.into_iter().filter_map(|input| settle(work(input)).err()).count();
    if failures == 0 { Ok(()) } else { Err(Reported.into()) }
}

/// Ends a piece of work, whose temporary files are gone by now: dies if a signal is due, and else
/// prints the error if there is one.
fn settle(result: Result<()>) -> Result<()> {
    signals::die_if_caught();
    result.inspect_err(|error| {
        if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            signals::die_of_broken_pipe();
        } else if !error.is::<Reported>() {
            message::complain(error);
        }
    })
}
