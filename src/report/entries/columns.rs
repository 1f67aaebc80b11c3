//! The headings of a table, which say where a row has its symbol and its value.

use super::cells::{self, Cell, SPACES};
use super::typed::{self, Entry};
use crate::formats::course::typed::quote;
use crate::report::weight;

/// What may part the cells, in the order in which it is tried.
pub const DELIMITERS: [char; 4] = ['\t', ';', ',', '|'];

// What a heading may call each kind of column, the surest name first.
const SYMBOLS: &[&str] =
    &["symbol", "character", "char", "letter", "word", "token", "name", "item", "byte", "value"];
const WEIGHTS: &[&str] = &[
    "weight",
    "count",
    "frequency",
    "frequencies",
    "freq",
    "occurrence",
    "probability",
    "probabilities",
    "prob",
    "share",
    "percent",
    "percentage",
    "value",
];
const CODEWORDS: &[&str] = &["codeword", "code", "encoding", "bit", "value"];

/// What a list gives for each symbol.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Values {
    Weights,
    Codewords,
}

impl Values {
    pub fn admit(self, text: &str) -> bool {
        match self {
            Self::Weights => weight::parse(text).is_some(),
            Self::Codewords => !text.is_empty() && text.bytes().all(|byte| matches!(byte, b'0' | b'1')),
        }
    }

    pub fn of(self, cell: &Cell, delimiter: char) -> Result<String, String> {
        let text = cell.text();
        match self {
            // What is no number stays as it was written, for the error to quote.
            Self::Weights => {
                cell.number(delimiter).map(|number| if self.admit(&number) { number } else { text.into() })
            }
            Self::Codewords => Ok(text.into()),
        }
    }
}

pub struct Columns {
    delimiter: char,
    symbol: usize,
    value: usize,
    count: usize,
}

impl Columns {
    /// Reads `line` as headings, if it names a column of symbols and one of `values`.
    pub fn find(line: &str, stated: Option<char>, values: Values) -> Option<Self> {
        stated.into_iter().chain(DELIMITERS).chain(['=', ':', SPACES]).find_map(|delimiter| {
            let cells = cells::split(line, delimiter)?;
            let best = |names, taken| {
                let ranks = cells.iter().map(|cell| rank(cell.text(), names)).enumerate();
                ranks.filter(|&(at, _)| Some(at) != taken).filter_map(|(at, rank)| Some((rank?, at))).min()
            };
            let (wanted, other) =
                if values == Values::Weights { (WEIGHTS, CODEWORDS) } else { (CODEWORDS, WEIGHTS) };
            let (_, symbol) = best(SYMBOLS, None)?;
            let (_, value) = best(wanted, Some(symbol)).or(best(other, Some(symbol)))?;
            Some(Self { delimiter, symbol, value, count: cells.len() })
        })
    }

    /// The cells of `row`, or `None` if one of them goes on in the next line.
    pub fn split(&self, row: &str) -> Option<Vec<Cell>> {
        cells::split(row, self.delimiter)
    }

    /// The entry in the `cells` of `row`. An empty row has none, nor has a total of other columns.
    pub fn entry(&self, row: &str, cells: &[Cell], values: Values) -> Result<Option<Entry>, String> {
        let total = cells.iter().find(|cell| is_total(cell.text().as_bytes()));
        let symbol =
            cells.get(self.symbol).filter(|cell| total.is_none() || !cell.text().is_empty()).or(total);
        let symbol = symbol.map_or(Ok(Vec::new()), Cell::symbol)?;
        let is_number = |cell: &Cell| cell.text().starts_with(|char: char| char.is_ascii_digit());
        match cells.get(self.value).filter(|cell| !cell.text().is_empty()) {
            None if total.is_some() || cells.iter().all(|cell| cell.text().is_empty()) => Ok(None),
            // A comma in a number that has no quotes would pass for the end of that number.
            _ if cells.get(self.count).is_some_and(is_number) => {
                Err(format!("{} has more cells than the headings", quote(row)))
            }
            Some(value) if !symbol.is_empty() => Ok(Some((symbol, values.of(value, self.delimiter)?))),
            _ => Err(format!("{} is not a symbol and its value", quote(row))),
        }
    }
}

/// Whether a typed entry is really the two usual headings.
pub fn are_headings((symbol, value): &Entry) -> bool {
    let is_among = |text: &str, names| matches!(rank(text, names), Some((false, _)));
    (is_among(value, WEIGHTS) || is_among(value, CODEWORDS))
        && is_among(&String::from_utf8_lossy(symbol), SYMBOLS)
}

pub fn is_total(name: &[u8]) -> bool {
    let name = String::from_utf8_lossy(name).to_lowercase();
    ["total", "totals", "grand total", "sum", "σ", "∑"].contains(&name.trim_matches(typed::is_separator))
}

/// How well `heading` fits one of `names`, the least being best: whether it has other words too, and which name.
fn rank(heading: &str, names: &[&str]) -> Option<(bool, usize)> {
    let heading = heading.to_lowercase();
    let words = heading.split(|char: char| !char.is_alphanumeric()).filter(|word| !word.is_empty());
    let place =
        |word: &str| names.iter().position(|&name| word == name || word.strip_suffix('s') == Some(name));
    Some((words.clone().count() > 1, words.filter_map(place).min()?))
}
