//! How a piece of work ends: its error is printed once, or the process dies of the signal that is due.

use std::cell::Cell;
use std::io::{self, Write};
use std::sync::Mutex;

use anyhow::Result;

use super::files::leftovers;
use super::message;
use crate::system::signals;

/// Ends the run with this status, and prints nothing: all has been said.
#[derive(Debug, thiserror::Error)]
#[error("status {0}")]
pub struct Status(pub u8);

/// Runs `work` on all inputs, also after some have failed.
pub fn for_each<T>(inputs: impl IntoIterator<Item = T>, mut work: impl FnMut(T) -> Result<()>) -> Result<()> {
    let failures = inputs.into_iter().filter_map(|input| settle(work(input)).err()).count();
    if failures == 0 { Ok(()) } else { Err(Status(1).into()) }
}

/// Ends a piece of work, whose temporary files are gone by now: dies if a signal is due, and else
/// prints the error if there is one.
pub fn settle(result: Result<()>) -> Result<()> {
    signals::die_if_caught();
    result.inspect_err(|error| {
        if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            signals::die_of_broken_pipe();
        } else if !error.is::<Status>() {
            message::complain(error);
        }
    })
}

/// Ends the run when an allocation has failed, with what an error would have done on its way up.
pub extern "C" fn out_of_memory() -> ! {
    static FIRST: Mutex<()> = Mutex::new(());
    thread_local!(static IS_ENDING: Cell<bool> = const { Cell::new(false) });
    // Other threads that fail wait here for the exit. Cleaning up may itself fail, and come back.
    let has_come_back = IS_ENDING.replace(true);
    let first = (!has_come_back).then(|| FIRST.lock());
    if first.is_some() {
        let line = "huff: out of memory; raise the limit, or use fewer threads or a lower level\n";
        let _ = io::stderr().write_all(line.as_bytes());
        leftovers::remove_all();
    }
    std::process::exit(1)
}
