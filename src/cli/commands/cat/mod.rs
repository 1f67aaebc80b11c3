//! `huff cat`.

pub(super) mod reading;

use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::cli::files::input::{Input, or_stdin};
use crate::cli::files::magic::Magic;
use crate::cli::files::output::Output;
use crate::cli::options::range::ByteRange;
use crate::cli::outcome::for_each;
use crate::cli::{message, original_size};
use crate::query::{Column, Extract};
use reading::{Reading, blame_query};

pub const EXAMPLES: &str = "\
Examples:
  huff cat a.log.huf b.log.gz c.log          prints all three as text
  huff cat --columns city,3 towns.csv.huf    decodes only those columns
  huff cat --columns ts,msg app.jsonl.huf    keeps those keys of each object
  huff cat --tail 100 big.log.huf            decodes only the end
  huff cat --only etc/hosts backup.huf       prints one file of an archive";

#[derive(clap::Args)]
#[command(args_override_self = true)]
pub struct Args {
    /// What to print, compressed or not; `-` or no name is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print these columns, by heading, by number from 1, or by top-level key of JSON Lines
    ///
    /// Commas separate the names. Put double quotes around a name that has a comma, or that is a number.
    #[arg(long, value_name = "LIST", value_parser = column_list, allow_hyphen_values = true)]
    columns: Vec<ColumnList>,
    /// The character between columns [default: found among comma, tab, semicolon and bar]
    #[arg(long, value_name = "CHAR", value_parser = separator, requires = "columns")]
    separator: Option<u8>,
    /// Print only the last N lines; with --columns, the headings and the last N rows
    #[arg(long, value_name = "N")]
    tail: Option<u64>,
    /// Print only these bytes, such as 1M:4096, or -64K: for the end
    #[arg(long, value_name = "START:LENGTH", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["columns", "tail"])]
    range: Option<ByteRange>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone)]
struct ColumnList(Vec<Column>);

pub fn run(args: Args) -> Result<()> {
    let (mut output, options) = (Output::stdout()?, args.reading.options()?);
    let printed = for_each(or_stdin(&args.files), |path| {
        let mut input = args.reading.open(path)?;
        let (name, extract) = (input.name.clone(), args.extract(&mut input)?);
        let written = extract.write(args.reading.query(&mut input, &options)?, &mut output);
        let summary = written.map_err(|error| blame_query(error, &name))?;
        args.reading.stats(&name, summary).into_iter().for_each(message::say);
        Ok(())
    });
    printed.and(output.commit(false))
}

impl Args {
    fn extract(&self, input: &mut Input) -> Result<Extract> {
        let mut extract = match self.range {
            Some(range) => Extract::range(range.resolve(|| self.text_size(input))?),
            None if self.columns.is_empty() => Extract::all(),
            None => Extract::columns(self.columns.iter().flat_map(|list| list.0.clone())),
        };
        if let Some(separator) = self.separator {
            extract = extract.separator(separator);
        }
        Ok(self.tail.into_iter().fold(extract, Extract::tail))
    }

    /// What a range that counts from the end needs to know.
    fn text_size(&self, input: &mut Input) -> Result<u64> {
        match input.magic()? {
            Magic::Huf { .. } if self.reading.only.is_empty() => original_size::of(input),
            Magic::Unknown => input.make_seekable().map(|()| input.size().unwrap_or(0)),
            _ => bail!("{}: a range counts from the end only of a whole .huf or plain file", input.name),
        }
    }
}

/// Reads names between commas. One in double quotes is taken as it is, with `""` for a quote.
fn column_list(text: &str) -> Result<ColumnList, String> {
    let (mut is_quoted, mut columns) = (false, Vec::new());
    let items = text.split(|character| {
        is_quoted ^= character == '"';
        character == ',' && !is_quoted
    });
    for item in items.map(str::trim) {
        let quoted = item.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let is_number =
            item.bytes().all(|byte| byte.is_ascii_digit()) && (item == "0" || !item.starts_with('0'));
        columns.push(match (quoted, item.parse()) {
            (Some(name), _) => Column::Name(name.replace("\"\"", "\"")),
            _ if item.is_empty() => return Err("a name is empty; write them as a,b,c".into()),
            (None, Ok(number)) if is_number => Column::Number(number),
            (None, _) => Column::Name(item.into()),
        });
    }
    Ok(ColumnList(columns))
}

fn separator(text: &str) -> Result<u8, String> {
    match text.as_bytes() {
        b"\\t" | b"tab" => Ok(b'\t'),
        &[byte] if !matches!(byte, b'"' | b'\n' | b'\r') => Ok(byte),
        _ => Err("a separator is `tab`, or one ASCII character other than a quote or a line break".into()),
    }
}
