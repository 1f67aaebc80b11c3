//! The commands, and the words of `--help` that belong to no single option.

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

use super::{compress, decompress, filter, inspect, list, manual, test};

pub const EXAMPLES: &str = "\
Examples:
  huff compress notes.txt                    writes notes.txt.huf
  huff decompress notes.txt.huf copy.txt     restores it as copy.txt
  huff compress -6 photos                    packs a directory into photos.huf
  huff inspect --text 'go go gophers'        shows counts and codewords
  tar -I huff -cf src.tar.huf src            runs huff as a filter";

const COMPRESS_EXAMPLES: &str = "\
Examples:
  huff compress big.log                      writes big.log.huf
  huff compress -9 book.txt book.huf         tries hardest
  huff compress --each --rm *.csv            replaces each file by its .huf
  pg_dump db | huff compress - db.huf        reads a pipe
  huff compress --format gzip data.bin       writes data.bin.gz
  huff compress --alphabet words book.txt    one textbook tree over words";

const DECOMPRESS_EXAMPLES: &str = "\
Examples:
  huff decompress big.log.huf                writes big.log
  huff decompress -c big.log.huf | less      writes standard output
  huff decompress --range 1G:4K db.huf -     decodes only that part
  huff decompress --only 2024/a.jpg p.huf    restores one file of a directory
  huff decompress --format hbt in.hbt out    reads a course's layout";

const INSPECT_EXAMPLES: &str = "\
Examples:
  huff inspect --text 'go go gophers'        shows counts, codewords and sizes
  huff inspect --weights 5,3,2 --steps       builds a tree merge by merge
  huff inspect --svg poem.txt > tree.svg     draws the tree
  huff inspect --table code --bits 0110      decodes with a given code
  huff inspect big.log.huf                   lists blocks, sections and trees";

/// A Huffman compressor that runs about as fast as a copy
///
/// Without a command, huff is a filter from standard input to standard output, as tar -I runs it.
/// The status is 0 for success, 1 for failure and 2 for wrong usage.
#[derive(Parser)]
#[command(
    name = "huff",
    version,
    override_usage = "huff <COMMAND> [OPTIONS] [IN] [OUT]\n       huff [-d] [OPTIONS] < IN > OUT",
    after_help = EXAMPLES,
    args_conflicts_with_subcommands = true,
    args_override_self = true,
    max_term_width = 100
)]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub filter: filter::Args,
}

// Only the command that is run has its options set up, which a short job would notice. A doc comment on a
// struct of options would then replace the command's description, so those have plain comments.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Compress a file or a directory
    ///
    /// IN alone writes IN.huf, which must not exist yet. An OUT that you name is replaced if it is
    /// empty or in the format being written; any other needs -f.
    #[command(after_help = COMPRESS_EXAMPLES)]
    Compress(compress::Args),
    /// Restore a file or a directory
    ///
    /// IN.huf or IN.gz alone writes IN, which must not exist yet. An OUT that you name is replaced,
    /// unless it is compressed itself or a directory with something in it; those need -f.
    #[command(after_help = DECOMPRESS_EXAMPLES)]
    Decompress(decompress::Args),
    /// Check compressed files, and write nothing
    Test(test::Args),
    /// Show sizes, ratio, blocks and models, and a directory's entries
    ///
    /// Of a compressed file only the headers are read, so this is no check of its contents.
    List(list::Args),
    /// Show counts, codewords, the tree and the entropy, or the parts of a compressed file
    #[command(after_help = INSPECT_EXAMPLES)]
    Inspect(inspect::Args),
    /// Print the completion script for a shell
    Completions(manual::CompletionArgs),
    /// Print the manual page; read it with: huff man | man -l -
    Man,
}

/// What `clap` has to say about wrong usage, on one line like every other error.
pub fn one_line(error: &clap::Error) -> String {
    let text = error.render().to_string();
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let lines =
        lines.take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more information"));
    let line = lines.collect::<Vec<_>>().join(" ").replace(" tip: ", "; ");
    format!("{}; see --help", line.trim_start_matches("error: "))
}

pub fn commands() -> Vec<String> {
    CommandLine::command().get_subcommands().map(|command| command.get_name().into()).collect()
}

pub fn is_command(word: &OsString) -> bool {
    word.to_str().is_some_and(Command::has_subcommand)
}
