//! The `huff` command: one file a command in [`commands`], and the safe handling of files in [`files`].

// A module imports only from the groups below its own.
mod commands;

mod job;
mod options;
mod restore;

mod format;
mod outcome;

mod files;

mod message;

use std::process::ExitCode;

use files::os::signals;
use message::Usage;

/// Runs the command. The status is 0 for success, 1 for failure and 2 for wrong usage.
pub fn main() -> ExitCode {
    signals::survive_size_limit();
    match outcome::settle(commands::run()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<Usage>() => ExitCode::from(2),
        Err(_) => ExitCode::FAILURE,
    }
}
