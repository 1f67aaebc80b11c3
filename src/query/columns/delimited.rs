//! The rows and fields of delimited text.
//!
//! A field is quoted if its first byte after any spaces is a quote, and then runs at least to the next quote
//! that is not doubled. Any other quote is an ordinary byte. A row ends with LF or CRLF outside quotes.

use std::borrow::Cow;
use std::ops::Range;

use super::cutter::Output;
use crate::kernel::records::scan::{mask, padded};

/// Walks through the rows of some whole lines.
pub struct Rows<'a> {
    text: &'a [u8],
    separator: u8,
    /// Where the next row starts.
    pub start: usize,
    /// One bit for each separator, quote and line feed that is still to come in the 64 bytes from `base`.
    marks: u64,
    base: usize,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a [u8], separator: u8) -> Self {
        Self { text, separator, start: 0, marks: marks(text, 0, separator), base: 0 }
    }

    /// Makes `fields` the first `most` fields of the next row, with their quotes. Returns `false` at the
    /// end of the text, and if that ends inside quotes.
    #[inline]
    pub fn next(&mut self, most: usize, fields: &mut Vec<Range<usize>>) -> bool {
        fields.clear();
        self.finish_row(most, fields).is_some()
    }

    /// Where the row ends that was inside quotes when the text began.
    pub fn end_of_open_row(mut self) -> Option<usize> {
        self.close_quote()?;
        // No field starts at a quote that follows, so the first stays unquoted.
        self.start = usize::MAX;
        self.finish_row(0, &mut Vec::new()).map(|()| self.start)
    }

    #[inline]
    fn finish_row(&mut self, most: usize, fields: &mut Vec<Range<usize>>) -> Option<()> {
        let mut field = self.start;
        loop {
            let at = self.next_mark()?;
            let byte = self.text[at];
            if byte == self.separator {
                if fields.len() < most {
                    fields.push(field..at);
                }
                field = at + 1;
            } else if byte == b'\n' {
                if fields.len() < most {
                    let has_return = at > field && self.text[at - 1] == b'\r';
                    fields.push(field..at - usize::from(has_return));
                }
                self.start = at + 1;
                return Some(());
            } else if byte == b'"' && self.text.get(field..at).is_some_and(is_blank) {
                self.close_quote()?;
            }
        }
    }

    /// Moves past the next quote that is not doubled.
    #[inline]
    fn close_quote(&mut self) -> Option<()> {
        loop {
            let at = self.next_mark()?;
            if self.text[at] == b'"' {
                if self.text.get(at + 1) != Some(&b'"') {
                    return Some(());
                }
                self.next_mark();
            }
        }
    }

    #[inline]
    fn next_mark(&mut self) -> Option<usize> {
        while self.marks == 0 {
            self.base += 64;
            if self.base >= self.text.len() {
                return None;
            }
            self.marks = marks(self.text, self.base, self.separator);
        }
        let at = self.base + self.marks.trailing_zeros() as usize;
        self.marks &= self.marks - 1;
        Some(at)
    }
}

/// It looks from the end, so that no space is looked at again for each later quote.
#[inline]
pub fn is_blank(field: &[u8]) -> bool {
    field.iter().rev().all(|&byte| byte == b' ')
}

/// The separator is never zero, so the padding has no marks.
#[inline]
fn marks(text: &[u8], at: usize, separator: u8) -> u64 {
    mask(&padded(text, at), |bytes| bytes.is(separator).or(bytes.is(b'\n')).or(bytes.is(b'"')))
}

/// What a field says, without its quotes.
pub fn unquoted(field: &[u8]) -> Cow<'_, [u8]> {
    match field {
        [b'"', inside @ .., b'"'] => {
            let mut is_second = false;
            let keeps = |&byte: &u8| {
                is_second = byte == b'"' && !is_second;
                byte != b'"' || is_second
            };
            Cow::Owned(inside.iter().copied().filter(keeps).collect())
        }
        _ => Cow::Borrowed(field),
    }
}

/// The chosen fields of a table.
#[derive(Debug)]
pub struct Fields {
    pub separator: u8,
    /// Where each stands in a row, counted from 0.
    pub places: Vec<usize>,
    /// In a table of one column a blank line is an empty value. In any other it is no row.
    pub keeps_blank_lines: bool,
}

impl Fields {
    /// Writes the chosen fields of the whole rows in `lines`. Returns their length and their number.
    pub fn cut(&self, lines: &[u8], out: &mut impl Output) -> (usize, u64) {
        // A second field tells a row from a blank line.
        let most = self.places.iter().fold(2, |most, &place| most.max(place + 1));
        let (mut rows, mut fields, mut count) = (Rows::new(lines, self.separator), Vec::new(), 0);
        while rows.next(most, &mut fields) {
            count += 1;
            if fields.len() == 1 && is_blank(&lines[fields[0].clone()]) && !self.keeps_blank_lines {
                continue;
            }
            for (number, &place) in self.places.iter().enumerate() {
                if number > 0 {
                    out.put(self.separator);
                }
                if let Some(field) = fields.get(place) {
                    out.copy(lines, field.clone());
                }
            }
            out.put(b'\n');
        }
        (rows.start, count)
    }
}
