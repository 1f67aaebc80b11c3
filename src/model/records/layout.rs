//! Which value of which column belongs to which row. Both directions work this out from the templates.

use std::cell::OnceCell;
use std::ops::Range;

use super::template::Templates;

/// The most rows and values that a block may have together.
pub const MAX_VALUES: usize = 3 << 20;
pub const MAX_TEMPLATES: usize = 1 << 16;
pub const MAX_COLUMNS: usize = 1 << 15;
/// The most slots that all templates may have together.
pub const MAX_STEPS: usize = 1 << 19;
/// The most bytes that all strings may have, for each byte of their block.
pub const STRINGS_PER_BYTE: usize = 6;
/// The most bytes that a form's literals may have, so that a byte can index any number's text.
pub const MAX_LITERALS: usize = 200;
/// The most bytes that a column's forms may have.
pub const MAX_SPELLINGS: usize = 1 << 20;

/// In the text of the templates: the number of a column follows.
pub const SLOT: u8 = 0;
/// The template ends.
pub const END: u8 = 1;
/// The next byte is fixed text, whatever it is.
pub const ESCAPE: u8 = 2;

pub struct Layout<'a> {
    pub templates: &'a Templates,
    /// The template of each row.
    pub rows: &'a [u32],
    /// How many rows have each template.
    pub uses: Vec<u32>,
    /// Where each column starts among all values, and where the last ends.
    pub starts: Vec<u32>,
    /// The row of each value. Most blocks never ask.
    value_rows: OnceCell<Vec<u32>>,
}

impl<'a> Layout<'a> {
    /// `None` if there are more than `limit` values.
    pub fn new(templates: &'a Templates, rows: &'a [u32], columns: usize, limit: usize) -> Option<Self> {
        let mut uses = vec![0; templates.list.len()];
        for run in rows.chunk_by(|a, b| a == b) {
            uses[run[0] as usize] += run.len() as u32;
        }
        let (mut starts, mut total) = (vec![0; columns + 1], 0);
        for (template, &uses) in (0..).zip(&uses) {
            let steps = templates.steps_of(template);
            total += steps.len() as u64 * u64::from(uses);
            if total > limit as u64 {
                return None;
            }
            for step in steps {
                starts[step.column as usize + 1] += uses;
            }
        }
        for column in 0..columns {
            starts[column + 1] += starts[column];
        }
        Some(Self { templates, rows, uses, starts, value_rows: OnceCell::new() })
    }

    pub fn columns(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn values(&self) -> usize {
        self.starts[self.columns()] as usize
    }

    /// The part of all values that is `column`.
    pub fn span(&self, column: usize) -> Range<usize> {
        self.starts[column] as usize..self.starts[column + 1] as usize
    }

    /// Calls `visit` for each value in the order of the block, with its row and its place among all values.
    #[inline(always)]
    pub fn walk(&self, mut visit: impl FnMut(u32, usize)) {
        let mut next = self.starts.clone();
        for (row, &template) in (0..).zip(self.rows) {
            for step in self.templates.steps_of(template) {
                let next = &mut next[step.column as usize];
                visit(row, *next as usize);
                *next += 1;
            }
        }
    }

    /// The row of each value of `column`.
    pub fn rows_of(&self, column: usize) -> &[u32] {
        let all = self.value_rows.get_or_init(|| {
            let mut value_rows = vec![0; self.values()];
            self.walk(|row, place| value_rows[place] = row);
            value_rows
        });
        &all[self.span(column)]
    }
}
