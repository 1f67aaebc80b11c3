//! From the first lines of a file to the way to cut it.
//!
//! Which lines are looked at depends on the text alone, however it arrives.

use super::cutter::Cutter;
use super::delimited::Fields;
use super::headings::Headings;
use super::json::{self, Keys};
use super::table::{Preview, Title};
use super::{Column, Request};
use crate::query::{Error, Result, lines};

/// In the order in which a tie is settled. Commas come last, since beside another separator they are
/// likely to be part of the values.
pub const SEPARATORS: [u8; 4] = *b"\t;|,";
/// A sample has at least this many lines, comments aside, so that the rows outnumber any title.
const SAMPLE_LINES: usize = 128;
/// A sample ends with the line that takes it past this size, however few it has.
const MAX_SAMPLE: usize = 1 << 20;
/// A first line that has this many words between separators is no title.
const SURE_HEADINGS: usize = 5;

pub struct Layout {
    pub cutter: Cutter,
    pub title: Title,
    pub has_headings: bool,
}

/// The first whole lines of a file.
#[derive(Default)]
pub struct Sample {
    text: Vec<u8>,
    lines: usize,
    has_text: bool,
    is_enough: bool,
}

impl Sample {
    /// Takes as many of some whole `lines` as it needs, and returns their length.
    pub fn add(&mut self, lines: &[u8], request: &Request) -> usize {
        let start = self.text.len();
        for line in lines::each(lines) {
            let is_first = !self.has_text && !line.trim_ascii().is_empty();
            self.has_text |= is_first;
            self.text.extend_from_slice(line);
            self.lines += usize::from(self.has_text && !line.starts_with(b"#"));
            self.is_enough = is_first && says_all(line, request)
                || self.lines >= SAMPLE_LINES
                || self.text.len() > MAX_SAMPLE;
            if self.is_enough {
                break;
            }
        }
        self.text.len() - start
    }

    pub fn is_enough(&self) -> bool {
        self.is_enough
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// `None` if all lines are blank.
    pub fn layout(&self, request: &Request) -> Result<Option<Layout>> {
        let Some(row) = lines::each(&self.text).position(|line| !line.trim_ascii().is_empty()) else {
            return Ok(None);
        };
        if request.separator.is_none() && (starts_as_json(&self.text) || is_mostly_objects(&self.text)) {
            if self.text.trim_ascii_start().starts_with(b"[") && starts_as_json(&self.text) {
                let reason = "starts a JSON array, and columns are taken from one object a line".into();
                return Err(Error::InvalidRow { row: row as u64 + 1, reason });
            }
            return Ok(Some(json_layout(request.columns)));
        }
        let separators = request.separator.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref);
        let tables = Preview::by_likelihood(&self.text, separators);
        let (likeliest, others) = tables.split_first().expect("there is a separator");
        // Names are better evidence than counts of fields.
        let by_other = |error| {
            let has_name = request.columns.iter().any(|column| matches!(column, Column::Name(_)));
            let fitting = others.iter().find_map(|table| table_layout(table, request.columns).ok());
            fitting.filter(|_| has_name).ok_or(error)
        };
        table_layout(likeliest, request.columns).or_else(by_other).map(Some)
    }
}

/// Whether the first `line` leaves no doubt, so that no more need be restored or waited for.
fn says_all(line: &[u8], request: &Request) -> bool {
    if request.separator.is_none() && json::members(line, 0, |_| {}).is_some() {
        return true;
    }
    let mut present = SEPARATORS.into_iter().filter(|separator| line.contains(separator));
    let Some(separator) = request.separator.or_else(|| present.next().filter(|_| present.next().is_none()))
    else {
        return false;
    };
    let table = Preview::read(line, separator);
    let is_sure = |words| words >= SURE_HEADINGS && !line.starts_with(b"#");
    table.words_in_headings().is_some_and(is_sure) && table_layout(&table, request.columns).is_ok()
}

/// Whether `text` starts with an object, or with an array of objects or arrays.
fn starts_as_json(text: &[u8]) -> bool {
    let mut tokens = text.iter().filter(|byte| !byte.is_ascii_whitespace());
    matches!(
        (tokens.next(), tokens.next()),
        (Some(b'{'), Some(b'"' | b'}')) | (Some(b'['), Some(b'{' | b'['))
    )
}

/// Whether most of the `lines` are objects. Then one that is not is an error, and no title of a table.
fn is_mostly_objects(lines: &[u8]) -> bool {
    let filled = || lines::each(lines).filter(|line| !line.trim_ascii().is_empty());
    2 * filled().filter(|line| json::members(line, 0, |_| {}).is_some()).count() > filled().count()
}

fn json_layout(columns: &[Column]) -> Layout {
    let mut keys = Vec::new();
    for name in columns.iter().map(Column::name) {
        if !keys.contains(&name) {
            keys.push(name);
        }
    }
    Layout { cutter: Cutter::Json(Keys(keys)), title: Title::default(), has_headings: false }
}

fn table_layout(table: &Preview, columns: &[Column]) -> Result<Layout> {
    let is_place = |column: &Column| matches!(column, Column::Number(number) if table.has_place(*number));
    let places_under = |row: usize| {
        let headings = Headings::new(table.names(row));
        let place = |column: &Column| match column {
            Column::Number(number) if is_place(column) => Ok(number - 1),
            Column::Number(number) => headings
                .place_of(&column.name())
                .map_err(|_| Error::ColumnOutOfRange { number: *number, columns: table.widest() }),
            Column::Name(name) => headings.place_of(name),
        };
        columns.iter().map(place).collect::<Result<Vec<_>>>().map(|places| (row, places))
    };
    let likeliest = table.headings();
    let (first_row, places) = places_under(likeliest.unwrap_or(0))
        .or_else(|error| table.possible_headings().find_map(|row| places_under(row).ok()).ok_or(error))?;
    let fields = Fields { separator: table.separator, places, keeps_blank_lines: table.widest() == 1 };
    let has_headings = likeliest.is_some() || !columns.iter().all(is_place);
    Ok(Layout { cutter: Cutter::Delimited(fields), title: table.title_before(first_row), has_headings })
}
