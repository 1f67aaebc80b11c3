//! The options of `huff grep`, and the search that they describe.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::{ArgAction, ColorChoice};

use crate::cli::commands::cat::reading::Reading;
use crate::cli::files::input::Input;
use crate::cli::message::{say, usage};
use crate::query::{Pattern, Search, Syntax};

const MATCHING: &str = "What matches";
const PRINTING: &str = "What is printed";

/// A file of patterns may be this large. It is refused long before it could fill the memory.
const MAX_PATTERN_FILE: u64 = 16 << 20;

#[derive(clap::Args)]
#[command(disable_help_flag = true, args_override_self = true)]
pub struct Args {
    /// A regular expression as ripgrep takes them; with -e or -f, the first FILE
    #[arg(value_name = "PATTERN", required_unless_present_any = ["regexp", "file"])]
    first: Option<OsString>,
    /// What to search, compressed or not; `-` or no name is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Search the files under directories, by default the current one
    #[arg(short, long)]
    pub recursive: bool,
    /// Print help
    #[arg(long, action = ArgAction::Help)]
    help: Option<bool>,

    /// Search for this pattern; may be repeated
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true, help_heading = MATCHING)]
    regexp: Vec<OsString>,
    /// Search for each line of this file; may be repeated
    #[arg(short, long, value_name = "FILE", help_heading = MATCHING)]
    file: Vec<PathBuf>,
    /// Take the patterns as plain text
    #[arg(short = 'F', long, overrides_with = "extended_regexp", help_heading = MATCHING)]
    fixed_strings: bool,
    /// Take them as regular expressions, which is the default
    #[arg(short = 'E', long, help_heading = MATCHING)]
    extended_regexp: bool,
    /// Ignore the case of letters
    #[arg(short, long, help_heading = MATCHING)]
    ignore_case: bool,
    /// Match only whole words
    #[arg(short, long, help_heading = MATCHING)]
    word_regexp: bool,
    /// Match only whole lines
    #[arg(short = 'x', long, help_heading = MATCHING)]
    line_regexp: bool,
    /// Let $ and -x take CRLF as the end of a line
    #[arg(long, help_heading = MATCHING)]
    crlf: bool,
    /// Select the lines that do not match
    #[arg(short = 'v', long, help_heading = MATCHING)]
    pub invert_match: bool,
    /// Leave each file after N selected lines
    #[arg(short, long, value_name = "N", help_heading = MATCHING)]
    max_count: Option<u64>,

    /// Print how many lines each file has
    #[arg(short, long, help_heading = PRINTING)]
    count: bool,
    /// Print the names of the files that have any
    #[arg(short = 'l', long, overrides_with = "files_without_match", help_heading = PRINTING)]
    files_with_matches: bool,
    /// Print the names of the files that have none
    #[arg(short = 'L', long, help_heading = PRINTING)]
    files_without_match: bool,
    /// Print nothing, and stop at the first
    #[arg(short, long, alias = "silent", help_heading = PRINTING)]
    quiet: bool,
    /// Print each match on a line of its own
    #[arg(short, long, help_heading = PRINTING)]
    pub only_matching: bool,
    /// Put its number before each line
    #[arg(short = 'n', long, help_heading = PRINTING)]
    line_number: bool,
    /// Put the file's name before each line, as with several files
    #[arg(short = 'H', long, overrides_with = "no_filename", help_heading = PRINTING)]
    pub with_filename: bool,
    /// Put no name of a file or an entry before a line
    #[arg(short = 'h', long, help_heading = PRINTING)]
    pub no_filename: bool,
    /// Also print N lines after each
    #[arg(short = 'A', long, value_name = "N", help_heading = PRINTING)]
    after_context: Option<u64>,
    /// Also print N lines before each
    #[arg(short = 'B', long, value_name = "N", help_heading = PRINTING)]
    before_context: Option<u64>,
    /// Also print N lines on both sides
    #[arg(short = 'C', long, value_name = "N", help_heading = PRINTING)]
    context: Option<u64>,
    /// Print even lines that have a zero byte
    #[arg(short = 'a', long, help_heading = PRINTING)]
    pub text: bool,
    /// Say nothing of files that cannot be opened, or of an empty line among patterns
    #[arg(short = 's', long, help_heading = PRINTING)]
    pub no_messages: bool,
    /// When to colour matches, names and numbers
    #[arg(long, alias = "colour", value_name = "WHEN", default_value = "auto", help_heading = PRINTING)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    color: ColorChoice,

    #[command(flatten)]
    pub reading: Reading,
}

/// What is printed of a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Lines,
    Count,
    NameIfAny,
    NameIfNone,
    Nothing,
}

impl Args {
    pub fn mode(&self) -> Mode {
        match self {
            Self { quiet: true, .. } => Mode::Nothing,
            Self { files_with_matches: true, .. } => Mode::NameIfAny,
            Self { files_without_match: true, .. } => Mode::NameIfNone,
            Self { count: true, .. } => Mode::Count,
            _ => Mode::Lines,
        }
    }

    /// Whether a line of dashes stands between lines that are no neighbours.
    pub fn has_groups(&self) -> bool {
        self.mode() == Mode::Lines && self.context.or(self.before_context).or(self.after_context).is_some()
    }

    /// Whether the names of an archive's entries are likely to be printed.
    pub fn shows_entries(&self) -> bool {
        !self.no_filename && !self.quiet
    }

    pub fn has_color(&self) -> bool {
        let is_refused = || {
            std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
                || std::env::var_os("TERM").is_some_and(|name| name == "dumb")
        };
        match self.color {
            ColorChoice::Auto => io::stdout().is_terminal() && !is_refused(),
            choice => choice == ColorChoice::Always,
        }
    }

    fn first_is_pattern(&self) -> bool {
        self.regexp.is_empty() && self.file.is_empty()
    }

    pub fn files(&self) -> Vec<PathBuf> {
        let first = self.first.iter().filter(|_| !self.first_is_pattern()).map(PathBuf::from);
        first.chain(self.files.iter().cloned()).collect()
    }

    pub fn pattern(&self) -> Result<Pattern> {
        let typed = self.regexp.iter().chain(self.first.iter().filter(|_| self.first_is_pattern()));
        let lines = typed.flat_map(|text| text.as_encoded_bytes().split(|&byte| byte == b'\n'));
        let mut patterns = Vec::from_iter(lines.map(<[u8]>::to_vec));
        for path in &self.file {
            let mut input = Input::open(Some(path))?;
            let lines = read_patterns(&mut input)?;
            // As in grep, but an empty line in a list is seldom meant so.
            if let Some(empty) = lines.iter().position(Vec::is_empty)
                && !(self.line_regexp || self.no_messages)
            {
                say(format!("{}: line {} is empty, so it matches every line", input.name, empty + 1));
            }
            patterns.extend(lines);
        }
        let syntax = Syntax::new()
            .fixed_strings(self.fixed_strings)
            .ignore_case(self.ignore_case)
            .whole_words(self.word_regexp)
            .whole_lines(self.line_regexp)
            .crlf(self.crlf);
        let advice = if self.fixed_strings { "" } else { "; -F takes it as plain text" };
        Pattern::any_of(patterns, syntax).map_err(|error| usage(format!("{error}{advice}")))
    }

    pub fn search(&self, pattern: Pattern) -> Search {
        let needed = if matches!(self.mode(), Mode::Lines | Mode::Count) { u64::MAX } else { 1 };
        let lines = |side: Option<u64>| side.or(self.context).unwrap_or(0);
        Search::new(pattern)
            .invert(self.invert_match)
            .line_numbers(self.line_number)
            .context(lines(self.before_context), lines(self.after_context))
            .max_count(self.max_count.unwrap_or(u64::MAX).min(needed))
    }
}

/// The lines of a file, however an editor has marked its encoding and ended its lines.
fn read_patterns(input: &mut Input) -> Result<Vec<Vec<u8>>> {
    let (name, mut bytes) = (input.name.clone(), Vec::new());
    input.take(MAX_PATTERN_FILE + 1).read_to_end(&mut bytes).context(name.clone())?;
    if bytes.len() as u64 > MAX_PATTERN_FILE {
        bail!("{name}: is over the limit of {} MiB for a file of patterns", MAX_PATTERN_FILE >> 20);
    }
    if let Some((encoding, _)) = encoding_rs::Encoding::for_bom(&bytes) {
        bytes = encoding.decode_with_bom_removal(&bytes).0.into_owned().into_bytes();
    }
    let ending = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    let without = |end: u8, line| <[u8]>::strip_suffix(line, &[end]).unwrap_or(line);
    let lines = bytes.split_inclusive(|&byte| byte == ending);
    Ok(lines.map(|line| without(b'\r', without(b'\n', line)).to_vec()).collect())
}
