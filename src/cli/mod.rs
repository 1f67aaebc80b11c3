//! The command line: one file a command, and beside them the file handling that all of them share.
//!
//! Every byte comes in through [`input`] and goes out through [`output`], so what those two promise
//! about signals, terminals and half-written files holds for every command and format.

mod compress;
mod decompress;
mod inspect;

mod job;
mod level;

mod input;
mod magic;
mod message;
mod os;
mod output;
mod progress;

use std::io;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use message::Usage;
use os::signals;

#[derive(Parser)]
#[command(name = "huff", version, args_override_self = true)]
enum Command {
    /// Compress a file or a directory
    Compress(compress::Args),
    /// Restore a file or a directory
    Decompress(decompress::Args),
    Inspect(inspect::Args),
}

/// Runs the command. The status is 0 for success, 1 for failure and 2 for wrong usage.
pub fn main() -> ExitCode {
    signals::survive_size_limit();
    let result = match Command::parse() {
        Command::Compress(args) => compress::run(args),
        Command::Decompress(args) => decompress::run(args),
        Command::Inspect(args) => inspect::run(args),
    };
    match settle(result) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<Usage>() => ExitCode::from(2),
        Err(_) => ExitCode::FAILURE,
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
