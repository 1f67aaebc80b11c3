//! The first rows of delimited text, as one separator reads them: how well it fits, and where the
//! headings are.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::delimited::{Rows, is_blank, unquoted};

/// The fields of a sampled row after this many are not looked at, and cannot be chosen.
const MAX_FIELDS: usize = 1 << 20;

/// What stands above a table, and is left out.
#[derive(Default)]
pub struct Title {
    pub len: usize,
    pub rows: u64,
}

pub struct Preview<'a> {
    pub separator: u8,
    /// None is blank.
    rows: Vec<Row<'a>>,
    /// The number of fields that most rows have.
    usual: usize,
}

struct Row<'a> {
    start: usize,
    /// Counted from 0, with the blank ones.
    number: u64,
    /// With their quotes.
    fields: Vec<&'a [u8]>,
}

impl Row<'_> {
    fn values(&self) -> impl Iterator<Item = Cow<'_, [u8]>> {
        self.fields.iter().map(|field| unquoted(field.trim_ascii()))
    }

    fn filled(&self) -> usize {
        self.values().filter(|value| !value.is_empty()).count()
    }

    fn numbers(&self) -> usize {
        self.values().filter(|value| is_number(value)).count()
    }

    fn is_comment(&self) -> bool {
        self.fields[0].starts_with(b"#")
    }
}

/// Whether `value` is a number, a date or a time.
fn is_number(value: &[u8]) -> bool {
    let fits = |byte: &u8| byte.is_ascii_digit() || b"+-.,:/ %$eETZ".contains(byte);
    let starts_so = value.first().is_some_and(|first| !first.is_ascii_alphabetic());
    starts_so && value.iter().any(u8::is_ascii_digit) && value.iter().all(fits)
}

impl<'a> Preview<'a> {
    /// The whole rows in `lines`.
    pub fn read(lines: &'a [u8], separator: u8) -> Self {
        let (mut walk, mut fields, mut rows) = (Rows::new(lines, separator), Vec::new(), Vec::new());
        let mut widths = BTreeMap::<usize, usize>::new();
        for number in 0.. {
            let start = walk.start;
            if !walk.next(MAX_FIELDS, &mut fields) {
                break;
            }
            let row =
                Row { start, number, fields: fields.iter().map(|field| &lines[field.clone()]).collect() };
            if !matches!(row.fields[..], [only] if is_blank(only)) {
                *widths.entry(row.fields.len()).or_default() += usize::from(!row.is_comment());
                rows.push(row);
            }
        }
        // A long title must not make a short table pass for one column.
        let weight = |(width, rows): (usize, usize)| if width == 1 { rows } else { 3 * rows };
        let usual = widths.into_iter().max_by_key(|&entry| weight(entry)).map_or(1, |(width, _)| width);
        Self { separator, rows, usual }
    }

    /// `lines` as each of `separators` reads them, the best fit first.
    pub fn by_likelihood(lines: &'a [u8], separators: &[u8]) -> Vec<Self> {
        let mut tables = Vec::from_iter(separators.iter().map(|&separator| Self::read(lines, separator)));
        let widest = tables.iter().map(|table| table.usual).max().unwrap_or(1);
        // A bar or a semicolon in one value of a wide table does not make it theirs.
        tables.sort_by_cached_key(|table| {
            (Reverse(table.fit()), 2 * table.usual < widest, table.usual == 1 && table.separator != b',')
        });
        tables
    }

    /// Counts the rows that have several fields, and again those that have the usual number. Rows with
    /// quotes in the wrong places count against it.
    fn fit(&self) -> isize {
        let is_misquoted =
            |field: &&[u8]| field.trim_ascii().starts_with(b"\"") != field.trim_ascii().ends_with(b"\"");
        let points = |row: &Row| {
            let (is_split, is_usual) = (row.fields.len() > 1, row.fields.len() == self.usual);
            isize::from(is_split) + isize::from(is_split && is_usual)
                - isize::from(is_split && row.fields.iter().any(is_misquoted))
        };
        self.rows.iter().filter(|row| !row.is_comment()).map(points).sum()
    }

    pub fn widest(&self) -> usize {
        self.rows.iter().map(|row| row.fields.len()).max().unwrap_or(1)
    }

    pub fn has_place(&self, number: usize) -> bool {
        (1..=self.widest()).contains(&number)
    }

    /// Whether `row` says too little to be headings: a line of text, perhaps padded with separators.
    fn may_be_title(&self, row: &Row) -> bool {
        let lacks_only_first = row.filled() + 1 == row.fields.len() && row.fields[0].is_empty();
        let is_sparse =
            2 * row.filled() <= self.usual && !(lacks_only_first && row.fields.len() >= self.usual);
        is_sparse || row.is_comment() && row.fields.len() != self.usual
    }

    /// Whether `row` reads as names, of which the first may be missing and some may be years.
    fn may_be_headings(&self, place: usize) -> bool {
        let row = &self.rows[place];
        let is_year = |value: &[u8]| matches!(value, [b'1', b'9', _, _] | [b'2', b'0', _, _]);
        let has_other_number = row.values().any(|value| is_number(&value) && !is_year(&value));
        let below = self.rows.get(place + 1).map_or(0, Row::numbers);
        let has_data_like_years = row.numbers() == 1 && below > 0;
        row.fields.len() + 1 >= self.usual
            && !self.may_be_title(row)
            && !has_other_number
            && !has_data_like_years
    }

    /// Whether an empty row or a comment stands just before the row at `place`.
    fn is_set_apart(&self, place: usize) -> bool {
        place.checked_sub(1).map(|before| &self.rows[before]).is_some_and(|before| {
            before.number + 1 < self.rows[place].number || before.filled() == 0 || before.is_comment()
        })
    }

    /// The first row that is too full to be a title.
    fn first_full(&self) -> Option<usize> {
        self.rows.iter().position(|row| !self.may_be_title(row) && row.fields.len() >= self.usual)
    }

    /// The row that looks like the headings, if nothing above it looks like data.
    pub fn headings(&self) -> Option<usize> {
        let full = self.first_full()?;
        // A title can have as many separators as a narrow table.
        if let [_, next, below, ..] = &self.rows[full..] {
            let starts_table = self.is_set_apart(full + 1) && !self.is_set_apart(full + 2);
            if starts_table && next.numbers() == 0 && below.numbers() > 0 && self.may_be_headings(full + 1) {
                return Some(full + 1);
            }
        }
        let all_are_titles = self.rows[..full].iter().all(|row| self.may_be_title(row));
        let has_numbers_below = self.rows[full + 1..].iter().any(|row| row.numbers() > 0);
        if self.may_be_headings(full) && (all_are_titles || has_numbers_below || self.is_set_apart(full)) {
            return Some(full);
        }
        // Some programs write no heading above a first column of row names.
        (0..full).rev().find(|&place| self.may_be_headings(place))
    }

    /// The rows that are taken for the headings if they have the names that are asked for. No row
    /// in the midst of the data is among them.
    pub fn possible_headings(&self) -> impl Iterator<Item = usize> {
        let full = self.first_full().unwrap_or(0);
        let is_possible = move |&place: &usize| {
            let follows_last_title = place == full + 1 && self.rows[place].numbers() == 0;
            let is_above_numbers = self.rows.get(place + 1).is_some_and(|below| below.numbers() > 0);
            place <= full
                || self.may_be_headings(place)
                    && (self.is_set_apart(place) || follows_last_title && is_above_numbers)
        };
        (0..self.rows.len()).filter(is_possible)
    }

    /// How many names the first row has, if it has nothing else.
    pub fn words_in_headings(&self) -> Option<usize> {
        self.rows.first().filter(|row| !self.may_be_title(row) && row.numbers() == 0).map(Row::filled)
    }

    pub fn title_before(&self, place: usize) -> Title {
        self.rows.get(place).map_or(Title::default(), |row| Title { len: row.start, rows: row.number })
    }

    /// The names in the row at `place`. What is not UTF-8 is read as Windows-1252.
    pub fn names(&self, place: usize) -> Vec<String> {
        let name = |value: Cow<[u8]>| match str::from_utf8(&value) {
            Ok(name) => name.into(),
            Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(&value).0.into_owned(),
        };
        self.rows.get(place).map_or(Vec::new(), |row| row.values().map(name).collect())
    }
}
