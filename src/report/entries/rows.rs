//! Lines that have no headings to explain them: typed entries, or two filled cells with the symbol first.

use super::cells::{self, Cell};
use super::columns::{DELIMITERS, Values, are_headings};
use super::typed::{self, Entry};

/// What is known of a list before its rows are read.
#[derive(Clone, Copy)]
pub struct Rows {
    pub values: Values,
    /// The delimiter that a `sep=` line gave.
    pub stated: Option<char>,
}

impl Rows {
    pub fn are_sound(self, entries: &[Entry]) -> bool {
        entries.iter().all(|(_, value)| self.values.admit(value))
    }

    /// The entries of a typed line. In `a;1 234 567` the groups of digits are one number, and no second entry.
    pub fn typed(self, text: &str) -> Result<Vec<Entry>, String> {
        let mut entries = typed::entries(text)?;
        entries.retain(|entry| !are_headings(entry));
        if let [(first, _), _, ..] = &entries[..] {
            let mut wholes = self.separators().filter_map(|separator| self.sound_entry(text, separator));
            if let Some(whole) = wholes.find(|(symbol, _)| symbol == first) {
                return Ok(vec![whole]);
            }
        }
        Ok(entries)
    }

    /// Typed entries, or else a row in which just two cells are filled.
    pub fn read(self, text: &str) -> Result<Vec<Entry>, String> {
        let typed = self.typed(text);
        // Typed, `,a,5` would be the symbol `,a`.
        if !text.starts_with(DELIMITERS) && typed.as_ref().is_ok_and(|entries| self.are_sound(entries)) {
            return typed;
        }
        let sound = |delimiter| match filled_cells(text, delimiter)?[..] {
            [] => Some(Vec::new()),
            _ => self.sound_entry(text, delimiter).map(|entry| vec![entry]),
        };
        if let Some(entries) = self.delimiters().find_map(sound) {
            return Ok(entries);
        }
        // The fault of `a,about 17` is its second cell, not that 17 has no value.
        typed.or_else(|cause| {
            let entry = self.delimiters().find_map(|delimiter| self.entry(text, delimiter));
            entry.unwrap_or(Err(cause)).map(|entry| vec![entry])
        })
    }

    /// How many of the first `lines` look like a title: words in one cell, above nothing but rows of two.
    pub fn title_len(self, lines: &[(u64, String)]) -> usize {
        let above_rows = |separator| {
            let is_title = |text: &str| matches!(filled_cells(text, separator).as_deref(), Some([cell]) if is_phrase(cell.text()));
            let len = lines.iter().take_while(|(_, text)| is_title(text)).count();
            let is_row = |(_, text): &(u64, String)| self.sound_entry(text, separator).is_some();
            (len > 0 && lines.len() >= len + 2 && lines[len..].iter().all(is_row)).then_some(len)
        };
        self.separators().find_map(above_rows).unwrap_or(0)
    }

    /// What may part the cells of a sheet.
    fn delimiters(self) -> impl Iterator<Item = char> {
        self.stated.into_iter().chain(DELIMITERS)
    }

    /// Those, and the signs that are typed between a symbol and its value.
    fn separators(self) -> impl Iterator<Item = char> {
        self.delimiters().chain(['=', ':'])
    }

    /// `None` unless the row is a symbol and one more cell.
    fn entry(self, text: &str, delimiter: char) -> Option<Result<Entry, String>> {
        let [symbol, value] = &filled_cells(text, delimiter)?[..] else { return None };
        let name = symbol.text();
        let is_one_field =
            symbol.quoted || !name.contains(typed::is_separator) || [",", ";", ":"].contains(&name);
        is_one_field.then(|| Ok((symbol.symbol()?, self.values.of(value, delimiter)?)))
    }

    fn sound_entry(self, text: &str, delimiter: char) -> Option<Entry> {
        self.entry(text, delimiter)?.ok().filter(|(_, value)| self.values.admit(value))
    }
}

fn filled_cells(text: &str, delimiter: char) -> Option<Vec<Cell>> {
    let mut cells = cells::split(text, delimiter)?;
    cells.retain(|cell| !cell.text().is_empty());
    Some(cells)
}

/// Whether `text` is a comment, or a word with more after it.
fn is_phrase(text: &str) -> bool {
    let Some((first, _)) = text.split_once(' ') else { return false };
    let word = first.trim_end_matches(':');
    first.starts_with('#')
        || word != "space" && word.chars().count() > 1 && word.chars().all(char::is_alphabetic)
}
