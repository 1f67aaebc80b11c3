//! The options that say how to compress, and which of them go together.

use std::time::Duration;

use anyhow::Result;

use super::effort::{Effort, Model};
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
    pub effort: Effort,
    /// The format to write [default: huf]
    #[arg(long, value_name = "NAME")]
    pub format: Option<Format>,
    /// Write what has come from a pipe after at most MS milliseconds; a named OUT then grows in place
    #[arg(long, value_name = "MS")]
    flush_timeout: Option<u32>,
    /// Decode what is to be written and compare it with the input; --rm implies this
    #[arg(long)]
    pub verify: bool,
    /// What a symbol is: bytes (the default), bits:K for K from 1 to 32, utf8 or words
    #[arg(long, value_name = "NAME", help_heading = TEXTBOOK, conflicts_with_all = ["long", "base"])]
    alphabet: Option<Alphabet>,
    /// How the tree is stored: preorder (the default), preorder-split, postorder, codewords, counts or table
    #[arg(long, value_name = "NAME", help_heading = TEXTBOOK, conflicts_with_all = ["long", "base"])]
    header: Option<Header>,
    /// How the end is marked: count (the default) or eof
    #[arg(long, value_name = "NAME", help_heading = TEXTBOOK, conflicts_with_all = ["long", "base"])]
    end: Option<End>,
}

impl Coding {
    /// The options of a `.huf` frame.
    pub fn options(&self) -> Result<Options> {
        let mut options = self.effort.options();
        let Some(choices) = self.classic() else { return Ok(options) };
        if self.effort.model.is_some() {
            return Err(usage("--alphabet, --header and --end choose a model of their own; drop --model"));
        }
        if self.effort.level.0 > Some(1) {
            return Err(usage("--alphabet, --header and --end give one exact code, so there are no levels"));
        }
        options.choice = Choice::Classic(choices);
        Ok(options)
    }

    /// 0 turns it off, as it does for xz.
    pub fn flush_timeout(&self) -> Option<Duration> {
        self.flush_timeout.filter(|&millis| millis > 0).map(|millis| Duration::from_millis(millis.into()))
    }

    /// The level of the DEFLATE data in a `.gz` or a `.zip`. The bytes as they are make level 1.
    pub fn deflate_level(&self) -> u32 {
        if matches!(self.effort.model, Some(Model::Bytes)) {
            1
        } else {
            self.effort.level.0.unwrap_or(gzip::DEFAULT_LEVEL)
        }
    }

    /// Refuses what only `.huf` can do, when `option` has chosen another format.
    pub fn refuse_extras(&self, option: &str, has_levels: bool) -> Result<()> {
        let extra = if let (Some(level @ 2..), false) = (self.effort.level.0, has_levels) {
            format!("-{level} needs the models of")
        } else if !matches!(self.effort.model, None | Some(Model::Auto | Model::Bytes)) {
            "--model needs".into()
        } else if self.classic().is_some() {
            "--alphabet, --header and --end need".into()
        } else if self.effort.long.is_some() {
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
