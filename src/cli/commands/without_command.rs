//! The two cases in which a first word that looks like a command is a file's name.

use std::ffi::OsString;
use std::path::Path;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, FromArgMatches};

use super::bare;
use crate::cli::options::level;

/// Release 1.1 did not have these commands, and took them for files.
pub const NEWER_COMMANDS: [&str; 3] = ["cat", "grep", "recompress"];

/// The long options that release 1.1 took without a command.
const OLDER_OPTIONS: &str = "decompress test list output stdout force keep rm no-name threads quiet verbose \
    ultra fast best model format long flush-timeout alphabet header end exclude skip-unreadable salvage";

/// The options that the program's name stands for, if it was linked under one such as `zcat`.
pub fn implied_by(program: &OsString) -> Option<&'static str> {
    let name = Path::new(program).file_name()?.to_str()?.to_ascii_lowercase();
    match name.strip_suffix(".exe").unwrap_or(&name) {
        "gunzip" | "unhuff" => Some("-d"),
        name if name.ends_with("cat") => Some("-dcf"),
        _ => None,
    }
}

/// The parser for a line that has no command.
fn parser() -> clap::Command {
    let huff = clap::Command::new("huff").version(env!("CARGO_PKG_VERSION")).args_override_self(true);
    bare::Args::augment_args(huff).about("Without a command, huff works like gzip").long_about(None)
}

fn matches(mut arguments: Vec<OsString>) -> Result<ArgMatches, clap::Error> {
    level::join_digits(&mut arguments[1..]);
    parser().try_get_matches_from(arguments)
}

pub fn parse(arguments: Vec<OsString>) -> Result<bare::Args, clap::Error> {
    bare::Args::from_arg_matches(&matches(arguments)?)
}

/// What a line such as `huff cat` meant to release 1.1, if that release took it and had a file to read.
pub fn as_released(arguments: &[OsString]) -> Option<bare::Args> {
    arguments.get(1).filter(|first| NEWER_COMMANDS.iter().any(|command| first == command))?;
    let matches = matches(arguments.to_vec()).ok()?;
    let is_given = |option: &&clap::Arg| {
        matches.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine)
    };
    let is_older = |long| OLDER_OPTIONS.split(' ').any(|older| older == long);
    if !parser().get_arguments().filter(is_given).filter_map(clap::Arg::get_long).all(is_older) {
        return None;
    }
    let args = bare::Args::from_arg_matches(&matches).ok()?;
    args.first_file()?.symlink_metadata().is_ok().then_some(args)
}
