//! Tuples, however many stand on a line: the values of SQL's `INSERT`, and JSON arrays that are rows.
//!
//! A column is a place in tuples of one width. A value keeps its quotes, so that a `NULL` among strings
//! needs no other template.

use std::ops::Range;

use super::column::mix_text;
use super::markup::{self, Row, Syntax, Unit};
use super::{Column, Dialect, Rows, Sample, mix};
use crate::kernel::Kernel;
use crate::kernel::records::scan::find;

const FAMILY: u64 = 5;
/// A sample is judged by at most this many tuples, and at least this many of them must have one width.
const SAMPLE_TUPLES: usize = 12;
const LEAST_TUPLES: usize = 3;
/// How many tuples of a sample may follow something else than another tuple or `VALUES`.
const MOST_STRAYS: usize = 3;
/// The splitter of JSON gives narrower arrays their columns too, and also knows the keys around them.
const LEAST_ARRAY_WIDTH: usize = 9;
const KEYWORD: &[u8] = b"VALUES";
/// A statement starts within this many bytes before its first tuple.
const LONGEST_STATEMENT: usize = 4 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Brackets {
    open: u8,
    close: u8,
}

const ROUND: Brackets = Brackets { open: b'(', close: b')' };
const SQUARE: Brackets = Brackets { open: b'[', close: b']' };

pub fn recognise(sample: Sample) -> Option<Dialect> {
    let fits =
        |brackets, least_width| usual_width(brackets, sample.text).is_some_and(|width| width >= least_width);
    if fits(ROUND, 2) {
        Some(Dialect::Tuples(ROUND))
    } else {
        fits(SQUARE, LEAST_ARRAY_WIDTH).then_some(Dialect::Tuples(SQUARE))
    }
}

/// The width of most tuples in `text`, if it is little else.
fn usual_width(brackets: Brackets, text: &[u8]) -> Option<usize> {
    let mut at = memchr::memchr(brackets.close, text)? + 1;
    let mut tuples = Tuples { brackets, values: Vec::new() };
    let mut widths = Vec::new();
    let mut strays = 0;
    while at < text.len() && widths.len() < SAMPLE_TUPLES {
        let open = tuples.next_open(text, at);
        let gap = &text[at..open];
        at = tuples.read_values(text, open + 1);
        if is_between_tuples(gap) || ends_with_keyword(gap) {
            widths.push(tuples.values.len());
        } else {
            strays += 1;
            if strays > MOST_STRAYS {
                return None;
            }
        }
    }
    widths.sort_unstable();
    let usual = *widths.get(widths.len() / 2)?;
    let alike = widths.iter().filter(|&&width| width == usual).count();
    (alike >= LEAST_TUPLES && 3 * alike >= 2 * widths.len()).then_some(usual)
}

fn is_between_tuples(gap: &[u8]) -> bool {
    matches!(gap.trim_ascii(), b"" | b",") && !gap.is_empty()
}

fn ends_with_keyword(gap: &[u8]) -> bool {
    let gap = gap.trim_ascii_end();
    gap[gap.len().saturating_sub(KEYWORD.len())..].eq_ignore_ascii_case(KEYWORD)
}

pub fn split(kernel: Kernel, brackets: Brackets, block: &[u8], start: usize, rows: &mut Rows) {
    // A block that starts inside a statement most likely goes on with the table of the next one.
    let keyword = memchr::memmem::find(&block[start..], KEYWORD).filter(|_| brackets == ROUND);
    let table = keyword.map_or(FAMILY, |at| table_name(block, start..start + at + KEYWORD.len()));
    markup::split(
        kernel,
        &mut Tuples { brackets, values: Vec::new() },
        block,
        start,
        Unit::Record,
        table,
        rows,
    );
}

/// A hash of the statement that ends the `gap`.
fn table_name(block: &[u8], gap: Range<usize>) -> u64 {
    let text = block[gap.clone()].trim_ascii_end();
    let start = memchr::memrchr2(b'\n', b';', text).map_or(0, |end| end + 1);
    mix_text(FAMILY, block, gap.start + start..gap.start + text.len())
}

struct Tuples {
    brackets: Brackets,
    /// The values of the last tuple.
    values: Vec<Range<usize>>,
}

impl Tuples {
    /// Where the next tuple opens, passing over the outer brackets of nested arrays and over lists of columns.
    fn next_open(&self, block: &[u8], at: usize) -> usize {
        let Brackets { open, close } = self.brackets;
        let next = |at| find(block, at, |bytes| bytes.is(open));
        let mut at = next(at);
        while block.get(at + 1) == Some(&open) {
            at += 1;
        }
        let end = find(block, at + 1, |bytes| bytes.is(close).or(bytes.is(open)));
        let after = block.get(end + 1..).unwrap_or_default().trim_ascii_start();
        let lists_columns = after.get(..KEYWORD.len()).is_some_and(|word| word.eq_ignore_ascii_case(KEYWORD));
        if lists_columns { next(end + 1) } else { at }
    }

    /// Reads the values from `at` on, and returns where their tuple ends.
    fn read_values(&mut self, block: &[u8], mut at: usize) -> usize {
        self.values.clear();
        while at < block.len() && self.values.len() < markup::MAX_ROW_SLOTS {
            at = block.len() - block[at..].trim_ascii_start().len();
            let end = self.end_of_value(block, at);
            self.values.push(at..end);
            at = block.len() - block[end..].trim_ascii_start().len();
            match block.get(at) {
                Some(b',') => at += 1,
                Some(&byte) if byte == self.brackets.close => return at + 1,
                _ => return end,
            }
        }
        at.min(block.len())
    }

    #[inline(always)]
    fn end_of_value(&self, block: &[u8], mut at: usize) -> usize {
        if let Some(&quote @ (b'\'' | b'"')) = block.get(at) {
            at = after_string(block, at + 1, quote);
        }
        find(block, at, |bytes| bytes.is(b',').or(bytes.is(self.brackets.close)).or(bytes.is(b'\n')))
    }
}

/// Where the string whose text starts at `at` is over. Its `quote` is escaped by a backslash or by doubling.
#[inline(always)]
fn after_string(block: &[u8], mut at: usize, quote: u8) -> usize {
    loop {
        at = find(block, at, |bytes| bytes.is(quote).or(bytes.is(b'\\')));
        match block[at..] {
            [] => return at,
            [b'\\', ..] => at += 2,
            [_, next, ..] if next == quote => at += 2,
            _ => return at + 1,
        }
    }
}

impl Syntax for Tuples {
    type Stop = ();
    /// A hash of the table's name.
    type Context = u64;

    fn read(&mut self, block: &[u8], start: usize, _: Unit, table: &mut u64, row: &mut Row<()>) -> usize {
        let open = self.next_open(block, start);
        if open - start > LONGEST_STATEMENT || open == block.len() {
            row.is_rest = true;
            let line = memchr::memrchr(b'\n', &block[start..open]).filter(|_| open < block.len());
            return line.map_or(open, |end| start + end + 1);
        }
        if ends_with_keyword(&block[start..open]) {
            *table = table_name(block, start..open);
        }
        let end = self.read_values(block, open + 1);
        let columns = mix(*table, self.values.len() as u64);
        for (place, value) in (0..).zip(&self.values) {
            row.push(value.clone(), Column { name: mix(columns, place), family: FAMILY }, ());
        }
        end
    }

    #[inline(always)]
    fn value_end(&self, _: (), block: &[u8], at: usize) -> Option<usize> {
        Some(self.end_of_value(block, at))
    }
}
