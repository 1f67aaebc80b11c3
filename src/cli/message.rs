//! The wording of errors and warnings: one line each, `huff: FILE: cause`.

use std::fmt::{self, Write as _};
use std::io::{self, Write as _};
use std::path::Path;

use anyhow::anyhow;

use crate::archive;
use crate::error::Error;
use crate::formats::course;
use crate::frame::HEADER_LEN;

pub const SALVAGE: &str = "huff decompress --salvage restores what is sound";

/// A command line that makes no sense. It ends the run with status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

/// Makes a [`Usage`] error.
pub fn usage(reason: impl Into<String>) -> anyhow::Error {
    Usage(reason.into()).into()
}

/// What a file is called when it is printed. Give it to `context` to start an error with it.
#[derive(Debug, Clone)]
pub struct Name(String);

impl Name {
    pub fn of(path: impl AsRef<Path>) -> Self {
        Self::from_bytes(path.as_ref().as_os_str().as_encoded_bytes())
    }

    /// Spells out control characters, and bytes that are not UTF-8.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        let mut name = String::new();
        for chunk in bytes.utf8_chunks() {
            name += &escape(chunk.valid());
            let _ = write!(name, "{}", chunk.invalid().escape_ascii());
        }
        Self(name)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// Puts a failure to write down to the output, and any other about data down to the input.
pub fn blame(error: Error, input: &Name, output: &Name) -> anyhow::Error {
    match error {
        Error::Read(cause) => about(cause, input),
        Error::Write(cause) => about(cause, output),
        Error::InvalidOption(_) => error.into(),
        Error::BaseNeeded { .. } => anyhow!("{input}: {error}; name it with --base"),
        Error::BaseUnreadable { name, cause } => {
            let base = Name::of(format!("the base {name}"));
            blame(cause.downcast().unwrap_or_else(Error::Read), &base, &base)
        }
        Error::WindowTooLarge { window, .. } => {
            anyhow!("{input}: {error}; allow it with --long={}M", window.div_ceil(1 << 20))
        }
        _ => anyhow::Error::new(error).context(input.clone()),
    }
}

/// Like [`blame`], for reading a `.huf` file, of which something can be saved if it is damaged.
pub fn blame_frame(error: Error, input: &Name, output: &Name) -> anyhow::Error {
    match error {
        Error::Truncated { offset, .. } if offset <= HEADER_LEN as u64 => blame(error, input, output),
        Error::Truncated { .. }
        | Error::Unsupported { .. }
        | Error::DamagedBlock { .. }
        | Error::DamagedEnd { .. }
        | Error::TrailingData { .. } => anyhow!("{input}: {error}; {SALVAGE}"),
        _ => blame(error, input, output),
    }
}

/// Words an error of unpacking. That names the files that it cannot write, and is else about `archive`.
pub fn blame_archive(archive: &Name) -> impl Fn(io::Error) -> anyhow::Error + Copy {
    move |cause| about(cause, archive)
}

/// Like [`blame`], for the layouts of courses.
pub fn blame_layout(error: course::Error, input: &Name, output: &Name) -> anyhow::Error {
    match error {
        course::Error::Write(cause) => about(cause, output),
        _ => anyhow::Error::new(error).context(input.clone()),
    }
}

/// Like [`blame`], for work on an archive, whose errors may know a file of their own.
pub fn blame_entries(error: archive::Error, input: &Name, output: &Name) -> anyhow::Error {
    use archive::Error::{DamagedEntry, File, Frame, NotEmpty, NotOneFile, Read, Unreadable, Write};
    match error {
        Read(cause) => anyhow::Error::new(cause).context(input.clone()),
        Write(cause) => anyhow::Error::new(cause).context(output.clone()),
        Frame(error) => blame_frame(error, input, output),
        File { path, cause } => anyhow::Error::new(cause).context(Name::of(path)),
        Unreadable { path, cause } => anyhow!(
            "{}: {}; use --skip-unreadable to go on without it",
            Name::of(path),
            without_error_number(&cause.to_string())
        ),
        NotEmpty { path } => anyhow!("{}: exists and is not empty; use -f to unpack into it", Name::of(path)),
        DamagedEntry { .. } => anyhow!("{input}: {error}; {SALVAGE}"),
        NotOneFile { .. } => anyhow!("{input}: {error}; name a directory as OUT, or one file with --only"),
        _ => anyhow!("{input}: {error}"),
    }
}

fn about(cause: io::Error, name: &Name) -> anyhow::Error {
    blame_entries(cause.into(), name, name)
}

/// Prints an error with all of its causes.
pub fn complain(error: &anyhow::Error) {
    let causes = error.chain().map(|cause| without_error_number(&cause.to_string()).to_owned());
    say(causes.collect::<Vec<_>>().join(": "));
}

/// Prints a line on standard error.
pub fn say(line: impl fmt::Display) {
    // There is nowhere to report that standard error is closed.
    let _ = io::stderr().write_all(format!("huff: {}\n", escape(&line.to_string())).as_bytes());
}

/// `part` as a share of `whole`, such as `57.2%`.
pub fn percent(part: u64, whole: u64) -> String {
    if whole == 0 { "-".into() } else { format!("{:.1}%", 100.0 * part as f64 / whole as f64) }
}

fn without_error_number(cause: &str) -> &str {
    cause.rsplit_once(" (os error ").filter(|(_, end)| end.ends_with(')')).map_or(cause, |(text, _)| text)
}

/// Whether a character could move a terminal's cursor or reorder its line.
pub fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Spells out the characters that are unprintable.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}
