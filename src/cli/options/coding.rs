//! The options that say how to compress, and which of them go together.

use std::time::Duration;

use anyhow::Result;

use super::level::Level;
use super::sizes;
use crate::cli::format::Format;
use crate::cli::message::usage;
use crate::formats::gzip;
use crate::model::Choice;
use crate::model::classic::{Alphabet, Choices, End, Header};
use crate::options::Options;

const TEXTBOOK: &str = "Textbook coding, with one exact tree a block";

#[derive(clap::Args)]
pub struct Coding {
    #[command(flatten)]
    level: Level,
    /// How blocks are prepared for the Huffman coder [default: auto]
    #[arg(long, value_name = "NAME")]
    model: Option<Model>,
    /// The format to write [default: huf]
    #[arg(long, value_name = "NAME")]
    pub format: Option<Format>,
    /// Also find repeats up to SIZE apart, which takes that much memory both ways [default: 128M]
    #[arg(long, value_name = "SIZE", value_parser = sizes::window, conflicts_with_all = ["alphabet", "header", "end"])]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = sizes::DEFAULT_WINDOW)]
    pub long: Option<u64>,
    /// Write what has come from a pipe after at most MS milliseconds; a named OUT then grows in place
    #[arg(long, value_name = "MS")]
    flush_timeout: Option<u32>,
    /// Decode what is to be written and compare it with the input; --rm implies this
    #[arg(long)]
    pub verify: bool,
    /// What a symbol is: bytes (the default), bits:K for K from 1 to 32, utf8 or words
    #[arg(long, value_name = "NAME", help_heading = TEXTBOOK)]
    alphabet: Option<Alphabet>,
    /// How the tree is stored: preorder (the default), preorder-split, postorder, codewords, counts or table
    #[arg(long, value_name = "NAME", help_heading = TEXTBOOK)]
    header: Option<Header>,
    /// How the end is marked: count (the default) or eof
    #[arg(long, value_name = "NAME", help_heading = TEXTBOOK)]
    end: Option<End>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Model {
    /// The best that the level allows, block by block
    Auto,
    /// The bytes as they are, at full speed
    Bytes,
    /// For model weights, arrays and audio
    Planes,
    /// For code, executables and all else that repeats
    Matches,
    /// For prose
    Words,
    /// For tables, JSON, logs and FASTQ
    Records,
}

impl Coding {
    /// The options of a `.huf` frame.
    pub fn options(&self) -> Result<Options> {
        let mut options = self.level.0.into_iter().fold(Options::new(), Options::level);
        options.choice = match (self.classic(), self.model) {
            (Some(_), Some(_)) => {
                return Err(usage(
                    "--alphabet, --header and --end choose a model of their own; drop --model",
                ));
            }
            (Some(_), None) if self.level.0 > Some(1) => {
                return Err(usage(
                    "--alphabet, --header and --end give one exact code, so there are no levels",
                ));
            }
            (Some(choices), None) => Choice::Classic(choices),
            (None, None | Some(Model::Auto)) => Choice::Auto,
            (None, Some(Model::Bytes)) => Choice::Bytes,
            (None, Some(Model::Planes)) => Choice::Planes,
            (None, Some(Model::Matches)) => Choice::Matches,
            (None, Some(Model::Words)) => Choice::Words,
            (None, Some(Model::Records)) => Choice::Records,
        };
        Ok(self.long.into_iter().fold(options, Options::long))
    }

    /// 0 turns it off, as it does for xz.
    pub fn flush_timeout(&self) -> Option<Duration> {
        self.flush_timeout.filter(|&millis| millis > 0).map(|millis| Duration::from_millis(millis.into()))
    }

    /// The level of the DEFLATE data in a `.gz` or a `.zip`. The bytes as they are make level 1.
    pub fn deflate_level(&self) -> u32 {
        if matches!(self.model, Some(Model::Bytes)) { 1 } else { self.level.0.unwrap_or(gzip::DEFAULT_LEVEL) }
    }

    /// Refuses what only `.huf` can do, when `option` has chosen another format.
    pub fn refuse_extras(&self, option: &str, has_levels: bool) -> Result<()> {
        let extra = if let (Some(level @ 2..), false) = (self.level.0, has_levels) {
            format!("-{level} needs the models of")
        } else if !matches!(self.model, None | Some(Model::Auto | Model::Bytes)) {
            "--model needs".into()
        } else if self.classic().is_some() {
            "--alphabet, --header and --end need".into()
        } else if self.long.is_some() {
            "--long needs".into()
        } else if self.flush_timeout().is_some() {
            "--flush-timeout needs".into()
        } else {
            return Ok(());
        };
        let coding = if has_levels { "DEFLATE" } else { "plain Huffman coding" };
        Err(usage(format!("{option} writes {coding} only; {extra} the .huf format")))
    }

    fn classic(&self) -> Option<Choices> {
        (self.alphabet.is_some() || self.header.is_some() || self.end.is_some()).then(|| Choices {
            alphabet: self.alphabet.unwrap_or_default(),
            header: self.header.unwrap_or_default(),
            end: self.end.unwrap_or_default(),
        })
    }
}
