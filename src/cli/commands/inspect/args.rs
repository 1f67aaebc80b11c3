//! The options of `huff inspect`.

use std::ffi::OsString;
use std::num::NonZeroU64;
use std::path::PathBuf;

use clap::ArgGroup;

use crate::cli::format::Format;
use crate::cli::options::base::BaseNames;
use crate::model::classic::{Alphabet, End};

const SOURCE: &str = "What to inspect";
const VIEW: &str = "How to show it";

#[derive(clap::Args)]
#[command(
    group(ArgGroup::new("source").args(["input", "text", "weights", "table"])),
    group(ArgGroup::new("counting").args(["alphabet", "end"]).multiple(true).conflicts_with_all(["weights", "table"])),
    group(ArgGroup::new("export").args(["dot", "svg", "json"]).conflicts_with_all(["tree", "steps"])),
)]
pub struct Args {
    /// A file to count, or a .huf file to take apart; standard input by default
    #[arg(value_name = "IN")]
    pub input: Option<PathBuf>,
    /// Count the symbols of this string
    #[arg(long, value_name = "STRING", allow_hyphen_values = true, help_heading = SOURCE)]
    pub text: Option<OsString>,
    /// Build the code for A=17,B=12 or .4,.3,.3, or for the list in @FILE
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, help_heading = SOURCE)]
    pub weights: Option<String>,
    /// Take the code from lines such as `h = 01`
    #[arg(long, value_name = "FILE", help_heading = SOURCE)]
    pub table: Option<PathBuf>,
    /// Read IN as huf, postorder, postorder-text or hbt
    #[arg(long, value_name = "NAME", help_heading = SOURCE, hide_possible_values = true)]
    #[arg(conflicts_with_all = ["text", "weights", "table", "counting"])]
    pub format: Option<Format>,
    /// Count bytes (the default), bits:K for K from 1 to 32, utf8 or words, even in a .huf file
    #[arg(long, value_name = "NAME", help_heading = SOURCE)]
    pub alphabet: Option<Alphabet>,
    /// With eof, add an end symbol of weight 1; the default is count
    #[arg(long, value_name = "NAME", help_heading = SOURCE)]
    pub end: Option<End>,
    /// Of a .huf file, take only tree N; --dot, --svg and --bits take the first by default
    #[arg(long, value_name = "N", help_heading = SOURCE, conflicts_with_all = ["text", "weights", "table", "counting"])]
    pub pick: Option<NonZeroU64>,
    #[command(flatten)]
    pub base: BaseNames,

    /// Draw the tree
    #[arg(long, help_heading = VIEW)]
    pub tree: bool,
    /// Show the queue after each merge
    #[arg(long, help_heading = VIEW)]
    pub steps: bool,
    /// Decode these zeros and ones
    #[arg(long, value_name = "BITS", value_parser = bits, help_heading = VIEW, conflicts_with_all = ["dot", "svg"])]
    pub bits: Option<String>,
    /// Print the tree for Graphviz
    #[arg(long, help_heading = VIEW)]
    pub dot: bool,
    /// Print the tree as an SVG picture
    #[arg(long, help_heading = VIEW)]
    pub svg: bool,
    /// Print one JSON object
    #[arg(long, help_heading = VIEW)]
    pub json: bool,
    /// List only N symbols. The default is 100, 16 for each tree of a .huf file, and all in JSON
    #[arg(long, value_name = "N", help_heading = VIEW)]
    top: Option<usize>,
}

impl Args {
    /// How many symbols to list, where a terminal would get `rows` by default.
    pub fn top(&self, rows: usize) -> usize {
        self.top.unwrap_or(if self.json { usize::MAX } else { rows })
    }
}

/// Drops what people put between groups of bits.
fn bits(typed: &str) -> Result<String, String> {
    let bits = typed.replace(|char: char| char.is_whitespace() || "_,".contains(char), "");
    match bits.chars().find(|char| !matches!(char, '0' | '1')) {
        Some(stray) => Err(format!("{stray:?} is neither 0 nor 1")),
        None => Ok(bits),
    }
}
