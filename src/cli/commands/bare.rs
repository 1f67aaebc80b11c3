//! `huff` without a command, which has gzip's habits: every name is an input, and with none it is a
//! filter, as `tar -I huff` runs it.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{compress, decompress, list, manual, test};
use crate::cli::files::target::named;
use crate::cli::format::{Format, has_suffix, with_suffix};
use crate::cli::message::{Name, usage};
use crate::cli::options::coding::Coding;
use crate::cli::options::names::{Batch, Writing};
use crate::cli::options::running::Running;
use crate::cli::options::selection::Selection;
use crate::cli::options::sizes::Allowance;

/// What other programs call our commands.
const SYNONYMS: [(&str, &[&str]); 4] = [
    ("compress", &["pack", "zip", "encode", "create", "add"]),
    ("decompress", &["unpack", "unzip", "decode", "extract", "restore", "expand", "x"]),
    ("test", &["check", "verify"]),
    ("list", &["ls", "info"]),
];

#[derive(clap::Args, Default)]
#[group(skip)]
pub struct Args {
    /// Decompress; with -cf, copy what is not compressed
    #[arg(short, long, alias = "uncompress")]
    pub decompress: bool,
    /// Check compressed files, as huff test does
    #[arg(short, long)]
    pub test: bool,
    /// Describe compressed files, as huff list does
    #[arg(short, long)]
    pub list: bool,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub running: Running,
    // Taken with `-d` too, because tar adds `-d` to the options that it compresses with.
    #[command(flatten)]
    pub coding: Coding,
    #[command(flatten)]
    pub selection: Selection,
    /// With -d, restore every sound block of a damaged file
    #[arg(long, requires = "decompress", conflicts_with_all = ["test", "list"])]
    pub salvage: bool,
    #[arg(hide = true)]
    pub files: Vec<PathBuf>,
}

/// `huff` makes the whole command line, which help and hints draw on.
pub fn run(args: Args, huff: fn() -> clap::Command, is_command: fn(&str) -> bool) -> Result<()> {
    let Args { decompress, test, list, writing, running, coding, selection, salvage, mut files } = args;
    if std::env::args_os().len() == 1 && io::stdin().is_terminal() {
        return manual::help(huff());
    }
    if files.iter().all(|file| named(Some(file)).is_none()) {
        files.clear();
    }
    if decompress || test || list {
        files.iter_mut().for_each(|file| complete(file, coding.format));
    }
    if let Some(first) = files.first() {
        refuse_command(first, huff, is_command)?;
    }

    let (format, allowance) = (coding.format, Allowance { long: coding.long });
    if list {
        return list::run(list::Args { files, json: false, format, allowance });
    }
    if test {
        return test::run(test::Args { files, running, format, allowance });
    }
    let each = writing.output.is_none() && !files.is_empty();
    if decompress {
        let passes_others = writing.stdout && writing.force && !salvage;
        let reading = decompress::Reading { format, allowance, salvage, passes_others, ..Default::default() };
        return decompress::restore(&Batch::new(files, each, writing), running, &reading);
    }
    if each && !writing.stdout && !writing.force {
        leave_compressed(&mut files, coding.format.unwrap_or(Format::Huf), running);
        if files.is_empty() {
            return Ok(());
        }
    }
    compress::write(&Batch::new(files, each, writing), running, &coding, &selection)
}

/// `huff -d notes` means `notes.huf` if there is no `notes`.
fn complete(file: &mut PathBuf, format: Option<Format>) {
    if named(Some(file)).is_some_and(|file| file.symlink_metadata().is_err())
        && let Ok(longer) = with_suffix(file, format.unwrap_or(Format::Huf).extension())
        && longer.is_file()
    {
        *file = longer;
    }
}

/// Keeps `huff *` from compressing what it wrote the last time.
fn leave_compressed(files: &mut Vec<PathBuf>, format: Format, running: Running) {
    let extension = format.extension();
    files.retain(|file| {
        let is_compressed = has_suffix(file, extension) && file.is_file();
        if is_compressed {
            running.warn(format!(
                "{}: left alone, because of its suffix; use -f to compress it",
                Name::of(file)
            ));
        }
        !is_compressed
    });
}

/// Fails if the `first` name is a command that came too late, or is no file and resembles a command.
fn refuse_command(first: &Path, huff: fn() -> clap::Command, is_command: fn(&str) -> bool) -> Result<()> {
    let Some(word) = first.to_str().filter(|word| word.bytes().all(|byte| byte.is_ascii_alphabetic())) else {
        return Ok(());
    };
    if std::env::args_os().take_while(|argument| argument != word).any(|argument| argument == "--") {
        return Ok(());
    }
    if is_command(word) {
        return Err(usage(format!(
            "options go after the command: huff {word} [OPTIONS]; a file is ./{word}"
        )));
    }
    if first.symlink_metadata().is_ok() {
        return Ok(());
    }
    let huff = huff();
    let commands = Vec::from_iter(huff.get_subcommands().map(clap::Command::get_name));
    match resembled(&word.to_ascii_lowercase(), &commands) {
        Some(command) => Err(usage(format!(
            "'{word}' is neither a file nor a command; try huff {command}, or choose from {}",
            commands.join(", ")
        ))),
        _ => Ok(()),
    }
}

/// The command that someone who typed `word` may have meant.
fn resembled<'a>(word: &str, commands: &[&'a str]) -> Option<&'a str> {
    let synonym = SYNONYMS.iter().find(|(_, words)| words.contains(&word)).map(|&(command, _)| command);
    let shortened = commands.iter().copied().find(|command| !word.is_empty() && command.starts_with(word));
    let slips = commands.iter().map(|&command| (strsim::osa_distance(word, command), command));
    let mistyped = slips.filter(|&(slips, command)| slips <= command.len().div_ceil(4)).min();
    synonym.or(shortened).or(mistyped.map(|(_, command)| command))
}
