//! From whole rows to their chosen columns, in either kind of text.

use std::ops::Range;

use super::delimited::{Fields, Rows};
use super::json::{Keys, KeysMet};
use crate::buffer::Buffer;
use crate::query::lines;

/// Where the chosen columns go. What is taken from the rows is told apart from what is put between, so
/// that a template can be cut like any row.
pub trait Output {
    fn copy(&mut self, text: &[u8], range: Range<usize>);

    fn put(&mut self, byte: u8);
}

impl Output for Buffer {
    #[inline]
    fn copy(&mut self, text: &[u8], range: Range<usize>) {
        self.extend_from_slice(&text[range]);
    }

    #[inline]
    fn put(&mut self, byte: u8) {
        self.push(byte);
    }
}

#[derive(Debug)]
pub enum Cutter {
    Delimited(Fields),
    Json(Keys),
}

/// What cutting some rows has shown, apart from their columns.
#[derive(Default)]
pub struct Tally {
    pub rows: u64,
    pub keys: KeysMet,
}

impl Tally {
    pub fn add(&mut self, other: &Self) {
        self.rows += other.rows;
        self.keys.add(&other.keys);
    }
}

impl Cutter {
    /// Cuts the rows of some whole `lines`, and returns how many bytes they are. What is left starts with a
    /// row whose quotes are still open, or with a line that is no JSON object.
    pub fn cut(&self, lines: &[u8], out: &mut impl Output, tally: &mut Tally) -> usize {
        let (len, rows) = match self {
            Self::Delimited(fields) => fields.cut(lines, out),
            Self::Json(keys) => keys.cut(lines, out, &mut tally.keys),
        };
        tally.rows += rows;
        len
    }

    /// Where each row of this cutter's own `output` ends.
    pub fn row_ends(&self, output: &[u8]) -> Vec<usize> {
        match self {
            Self::Delimited(fields) => {
                let mut rows = Rows::new(output, fields.separator);
                std::iter::from_fn(|| rows.next(0, &mut Vec::new()).then_some(rows.start)).collect()
            }
            Self::Json(_) => lines::ends(output),
        }
    }
}
