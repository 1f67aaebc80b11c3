//! The `huff` command: one file a command in [`commands`], and the safe handling of files in [`files`].

// A module imports only from the groups below its own.
mod commands;

mod replacing;

mod job;
mod original_size;
mod recursion;
mod restore;

mod options;

mod format;
mod limits;
mod outcome;

mod files;

mod message;

use std::process::ExitCode;

use crate::system::signals;
use message::Usage;
use outcome::Status;

pub use crate::system::allocator::Allocator;

/// The allocator of the command. A library must leave that choice to its program, so `main.rs` installs it.
pub const ALLOCATOR: Allocator = Allocator { exhausted: outcome::out_of_memory };

/// Runs the command. The status is 0 for success, 1 for failure and 2 for wrong usage.
pub fn main() -> ExitCode {
    signals::prepare(files::leftovers::remove_all);
    match outcome::settle(commands::run()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is::<Usage>() => ExitCode::from(2),
        Err(error) => error.downcast_ref().map_or(ExitCode::FAILURE, |&Status(status)| status.into()),
    }
}
