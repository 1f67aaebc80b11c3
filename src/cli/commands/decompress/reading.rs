//! The options that say how the input is read, and how much of it.

use std::path::PathBuf;

use crate::cli::format::Format;
use crate::cli::options::range::ByteRange;
use crate::cli::options::sizes::Allowance;
use crate::cli::options::zip_names::ZipNames;

#[derive(clap::Args, Default)]
pub struct Reading {
    /// Restore only these bytes; K, M, G and T are powers of 1024, no LENGTH means to the end, and -START counts from the end
    #[arg(long, value_name = "START:LENGTH", allow_hyphen_values = true)]
    pub range: Option<ByteRange>,
    /// Restore only this entry of a directory, as huff list names it, or those that match, such as '*.txt'; may be repeated
    #[arg(long, value_name = "PATH", conflicts_with = "range")]
    pub only: Vec<PathBuf>,
    /// The format to read; huf, gzip and zip are recognised without it
    #[arg(long, value_name = "NAME")]
    pub format: Option<Format>,
    #[command(flatten)]
    pub allowance: Allowance,
    #[command(flatten)]
    pub names: ZipNames,
    /// Restore all that is sound in a damaged file, with zeros for what is lost, and say what that is
    #[arg(long, conflicts_with_all = ["range", "code_table"])]
    pub salvage: bool,
    /// Also restore owners, set-id bits, extended attributes, access control lists, FIFOs and devices
    #[arg(long, conflicts_with_all = ["range", "code_table"])]
    pub preserve: bool,
    /// Decode bare codewords to a list of integers, with the table in FILE
    #[arg(long, value_name = "FILE", conflicts_with_all = ["format", "each", "range", "only", "base"])]
    pub code_table: Option<PathBuf>,
    /// Whether input that is not compressed is copied, as by `gzip -dcf`.
    #[arg(skip)]
    pub passes_others: bool,
}
