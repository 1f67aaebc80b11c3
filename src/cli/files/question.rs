//! Asking the user, if there is one to ask.

use std::io::{self, IsTerminal, Read, Write};

use anyhow::{Context, Result};

use super::input::Input;
use crate::cli::message::escape;
use crate::system::streams;

/// Whether the user says yes. `None` if the question could not be seen or answered.
pub fn ask(question: &str) -> Result<Option<bool>> {
    let keyboard = streams::keyboard().filter(|_| io::stderr().is_terminal());
    let Some(mut keyboard) = keyboard.and_then(|path| Input::open(Some(path)).ok()) else { return Ok(None) };
    write!(io::stderr(), "huff: {} (y/N) ", escape(question)).context("standard error")?;
    // A terminal gives one line to each read, and none that is longer than this.
    let mut line = [0; 4096];
    let len = keyboard.read(&mut line).context(keyboard.name.clone())?;
    let answer = line[..len].trim_ascii();
    Ok(Some(answer.eq_ignore_ascii_case(b"y") || answer.eq_ignore_ascii_case(b"yes")))
}
