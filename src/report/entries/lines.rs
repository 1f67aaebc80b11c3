//! From the lines of a list to its entries: finds the headings, if there are any, and reads what is below.

use std::io::Read;

use super::columns::{Columns, Values};
use super::rows::Rows;
use super::typed::{self, Entry};
use crate::error::{Damage, damage};
use crate::formats::course::Result;
use crate::formats::course::typed::{on_line, quote, read_whole_lines};
use crate::report::counting::{MAX_SYMBOLS, MAX_VOCABULARY};

/// Headings are looked for in this many lines.
const OPENING_LINES: usize = 32;
/// The most bytes in a row whose quoted cells hold line breaks.
const MAX_BROKEN_ROW: usize = 4096;

/// Hands each entry's line, symbol and value to `visit`, and returns the warnings.
pub fn read_entries(
    input: impl Read,
    values: Values,
    mut visit: impl FnMut(u64, Vec<u8>, &str) -> Result<(), Damage>,
) -> Result<Vec<String>> {
    let (mut entries, mut vocabulary) = (0, 0);
    let mut take = |reader: &mut Reader, line: u64, text: &str| {
        for (name, value) in reader.read(line, text)? {
            (entries, vocabulary) = (entries + 1, vocabulary + name.len());
            if entries > MAX_SYMBOLS || vocabulary > MAX_VOCABULARY {
                return Err(on_line(
                    line,
                    format!("over the limit of {MAX_SYMBOLS} symbols or {MAX_VOCABULARY} bytes of them"),
                ));
            }
            visit(line, name, &value)?;
        }
        Ok(())
    };
    let (mut reader, mut warnings) = (Reader::new(values), Vec::new());
    let mut opening = Some(Vec::new());
    let mut open = |reader: &mut Reader, lines: &[(u64, String)]| reader.find_headings(lines, &mut warnings);
    let mut doubt = None;
    read_whole_lines(input, |line, text| {
        if is_markdown(text) {
            return Ok(());
        }
        doubt = doubt.take().or_else(|| doubtful_point(line, text).filter(|_| values == Values::Weights));
        let Some(lines) = &mut opening else { return Ok(take(&mut reader, line, text)?) };
        match stated_delimiter(text) {
            Some(delimiter) if lines.is_empty() => reader.rows.stated = Some(delimiter),
            _ if typed::is_blank(text) => {}
            _ => lines.push((line, text.to_owned())),
        }
        if let Some(lines) = opening.take_if(|lines| lines.len() == OPENING_LINES) {
            let start = open(&mut reader, &lines);
            lines[start..].iter().try_for_each(|(line, text)| take(&mut reader, *line, text))?;
        }
        Ok(())
    })?;
    if let Some(lines) = opening {
        let start = open(&mut reader, &lines);
        lines[start..].iter().try_for_each(|(line, text)| take(&mut reader, *line, text))?;
    }
    match reader.broken {
        Some((line, _)) => Err(unclosed(line).into()),
        None if entries == 0 => Err(damage!("it lists no symbols").into()),
        None => Ok(warnings.into_iter().chain(doubt).collect()),
    }
}

/// The `;` of `sep=;`, which Excel reads on a first line.
fn stated_delimiter(line: &str) -> Option<char> {
    let line = line.trim_start().trim_start_matches('"');
    let rest = line.strip_prefix("sep=").or(line.strip_prefix("SEP="))?;
    rest.chars().next().filter(|_| !rest.contains(char::is_alphanumeric))
}

/// The fence around a pasted list, or the rule below a table's headings.
fn is_markdown(line: &str) -> bool {
    let is_fence = line.trim().strip_prefix("```").is_some_and(|name| name.chars().all(char::is_alphabetic));
    is_fence || line.contains("---") && line.chars().all(|char| "|-: ".contains(char))
}

/// A warning about a cell such as `1.200`. Where semicolons part the cells, a point often marks thousands.
fn doubtful_point(line: u64, text: &str) -> Option<String> {
    let is_doubtful = |cell: &&str| {
        let parts = cell
            .split_once('.')
            .filter(|_| cell.bytes().filter(u8::is_ascii_digit).count() + 1 == cell.len());
        parts.is_some_and(|(whole, rest)| {
            (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
        })
    };
    let cell = text
        .contains(';')
        .then(|| text.split(';').map(|cell| cell.trim_matches(['"', ' '])).find(is_doubtful))??;
    Some(format!("line {line}: read {cell} as a fraction; if the point marks thousands, leave it out"))
}

fn unclosed(line: u64) -> Damage {
    on_line(line, "a quote is not closed")
}

struct Reader {
    rows: Rows,
    /// The row of headings, and what it says.
    headings: Option<(String, Columns)>,
    /// Whether a line may be typed entries, as it may unless the headings say more than "symbol, value".
    is_plain: bool,
    /// The line on which a row with an open quote began, and the row so far.
    broken: Option<(u64, String)>,
}

impl Reader {
    fn new(values: Values) -> Self {
        Self { rows: Rows { values, stated: None }, headings: None, is_plain: true, broken: None }
    }

    /// Takes on the headings among `lines`, and returns the index of the first line below them.
    fn find_headings(&mut self, lines: &[(u64, String)], warnings: &mut Vec<String>) -> usize {
        let under = |at: usize| {
            let text = &lines[at].1;
            let typed = self.rows.typed(text).ok();
            if typed.as_ref().is_some_and(|entries| !entries.is_empty() && self.rows.are_sound(entries)) {
                return None;
            }
            let headings = Some((text.clone(), Columns::find(text, self.rows.stated, self.rows.values)?));
            let is_plain = typed.is_some_and(|entries| entries.is_empty());
            Some(Self { headings, is_plain, broken: None, ..*self })
        };
        let is_entry = |headings: usize, (line, text): &(u64, String)| {
            let entries = under(headings).and_then(|mut reader| reader.read(*line, text).ok());
            entries.is_some_and(|entries| !entries.is_empty() && self.rows.are_sound(&entries))
        };
        // A title such as "Letter frequencies" reads like headings too, but has no entry right below it.
        let candidates = (0..lines.len()).filter(|&at| under(at).is_some());
        let sure = candidates.clone().find(|&at| lines.get(at + 1).is_some_and(|next| is_entry(at, next)));
        let Some(at) = sure.or(candidates.clone().next_back()) else {
            return self.pass_title(lines, warnings);
        };
        if let Some((line, text)) = lines[..at].iter().find(|above| is_entry(at, above)) {
            warnings.push(format!(
                "line {line}: passed over {}, which is above the headings",
                quote(text.trim())
            ));
        }
        *self = under(at).expect("it is a candidate");
        at + 1
    }

    /// Returns the index of the first line below the title, in a list without headings.
    fn pass_title(&self, lines: &[(u64, String)], warnings: &mut Vec<String>) -> usize {
        let title = &lines[..self.rows.title_len(lines)];
        // "Exercise 3" is also a symbol and its weight.
        let are_entries = title
            .iter()
            .all(|(_, text)| self.rows.read(text).is_ok_and(|entries| self.rows.are_sound(&entries)));
        warnings.extend(title.iter().map(|(line, text)| match quote(text.trim()) {
            text if are_entries => {
                format!("line {line}: read {text} as an entry; if it is a title, remove it")
            }
            text => format!("line {line}: passed over {text}, which looks like a title"),
        }));
        if are_entries { 0 } else { title.len() }
    }

    fn read(&mut self, line: u64, text: &str) -> Result<Vec<Entry>, Damage> {
        let Some((headings, columns)) = &self.headings else {
            return self.rows.read(text).map_err(|cause| on_line(line, cause));
        };
        let (line, row) = match self.broken.take() {
            Some((first, start)) => (first, format!("{start}\n{text}")),
            None if text == headings || typed::is_blank(text) => return Ok(Vec::new()),
            None => match self.rows.typed(text) {
                Ok(entries) if self.is_plain && self.rows.are_sound(&entries) => return Ok(entries),
                _ => (line, text.to_owned()),
            },
        };
        match columns.split(&row) {
            Some(cells) => columns
                .entry(&row, &cells, self.rows.values)
                .map(Vec::from_iter)
                .map_err(|cause| on_line(line, cause)),
            None if row.len() > MAX_BROKEN_ROW => Err(unclosed(line)),
            None => {
                self.broken = Some((line, row));
                Ok(Vec::new())
            }
        }
    }
}
