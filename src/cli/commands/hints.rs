//! What to say about a command line that makes no sense.

use clap::Command;
use clap::error::{ContextKind, ErrorKind};

use crate::cli::message::usage;

/// What other programs call our commands.
const SYNONYMS: [(&str, &[&str]); 4] = [
    ("compress", &["pack", "zip", "encode", "create", "add"]),
    ("decompress", &["unpack", "unzip", "decode", "extract", "restore", "expand", "x"]),
    ("test", &["check", "verify"]),
    ("list", &["ls", "info"]),
];

/// What `clap` has to say about wrong usage, on one line like every other error.
pub fn wrong_usage(error: &clap::Error, huff: Command) -> anyhow::Error {
    if let Some(hint) = misplaced_option(error, huff) {
        return usage(hint);
    }
    let text = error.render().to_string();
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let lines =
        lines.take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more information"));
    let line = lines.collect::<Vec<_>>().join(" ").replace(" tip: ", "; ");
    usage(format!("{}; see --help", line.trim_start_matches("error: ")))
}

/// Names the commands that have an option which this one lacks.
fn misplaced_option(error: &clap::Error, mut huff: Command) -> Option<String> {
    if error.kind() != ErrorKind::UnknownArgument {
        return None;
    }
    let option = error.get(ContextKind::InvalidArg)?.to_string();
    let long = option.strip_prefix("--")?;
    huff.build();
    let has_it =
        |command: &&Command| command.get_arguments().any(|argument| argument.get_long() == Some(long));
    let commands =
        huff.get_subcommands().filter(has_it).map(|command| format!("huff {}", command.get_name()));
    let commands = Vec::from_iter(commands);
    (!commands.is_empty()).then(|| format!("{option} needs its command: {}", commands.join(" or ")))
}

/// For a first name that is a command.
pub fn late_command(word: &str) -> anyhow::Error {
    usage(format!("options go after the command: huff {word} [OPTIONS]; a file is ./{word}"))
}

/// For a first name that is no file, if it resembles a command.
pub fn mistyped_command(word: &str, huff: &Command) -> Option<anyhow::Error> {
    let commands = Vec::from_iter(huff.get_subcommands().map(Command::get_name));
    let command = resembled(&word.to_ascii_lowercase(), &commands)?;
    Some(usage(format!(
        "'{word}' is neither a file nor a command; try huff {command}, or choose from {}",
        commands.join(", ")
    )))
}

/// The command that someone who typed `word` may have meant.
fn resembled<'a>(word: &str, commands: &[&'a str]) -> Option<&'a str> {
    let synonym = SYNONYMS.iter().find(|(_, words)| words.contains(&word)).map(|&(command, _)| command);
    let shortened = commands.iter().copied().find(|command| !word.is_empty() && command.starts_with(word));
    let slips = commands.iter().map(|&command| (strsim::osa_distance(word, command), command));
    let mistyped = slips.filter(|&(slips, command)| slips <= command.len().div_ceil(4)).min();
    synonym.or(shortened).or(mistyped.map(|(_, command)| command))
}
