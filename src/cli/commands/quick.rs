//! The commonest command lines, read without `clap`: setting that up takes longer than a small file does.
//!
//! Anything else is left to `clap`, as is anything wrong, so this decides nothing about what is allowed.

use std::ffi::OsString;
use std::path::PathBuf;

use super::{Command, CommandLine, bare, compress, decompress, is_command};
use crate::cli::options::coding::Coding;
use crate::cli::options::level::Level;
use crate::cli::options::names::{Names, Writing};
use crate::cli::options::running::Running;

/// Reads names, `-cdfkq`, a level and `-T`, after `compress`, `decompress` or no command.
pub fn parse(arguments: &[OsString]) -> Option<CommandLine> {
    let command = arguments.first()?.to_str().filter(|&word| is_command(word));
    let (mut writing, mut running, mut coding) = (Writing::default(), Running::default(), Coding::default());
    let (mut files, mut decompress) = (Vec::new(), false);
    let mut rest = arguments[usize::from(command.is_some())..].iter();
    while let Some(argument) = rest.next() {
        match argument.as_encoded_bytes() {
            [] => return None,
            b"-T" => running.threads = Some(rest.next()?.to_str()?.parse().ok()?),
            [b'-', b'T', ..] => running.threads = Some(argument.to_str()?[2..].parse().ok()?),
            [b'-', flags @ ..] if !flags.is_empty() => {
                for flag in flags {
                    match flag {
                        b'c' => writing.stdout = true,
                        b'd' if command.is_none() => decompress = true,
                        b'f' => writing.force = true,
                        b'k' => {}
                        b'q' => running.quiet = true,
                        b'1'..=b'9' => coding.level = Level(Some((flag - b'0').into())),
                        _ => return None,
                    }
                }
            }
            _ => files.push(PathBuf::from(argument)),
        }
    }
    let command = match command {
        None => {
            let bare = bare::Args { decompress, writing, running, coding, files, ..Default::default() };
            return Some(CommandLine { command: None, bare });
        }
        Some("compress") => Command::Compress(compress::Args {
            names: Names::of(files),
            writing,
            running,
            coding,
            ..Default::default()
        }),
        Some("decompress") if coding.level.0.is_none() => Command::Decompress(decompress::Args {
            names: Names::of(files),
            writing,
            running,
            ..Default::default()
        }),
        Some(_) => return None,
    };
    Some(CommandLine { command: Some(command), bare: bare::Args::default() })
}
