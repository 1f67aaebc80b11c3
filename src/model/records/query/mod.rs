//! Reading a part of a block: its templates, what its columns can hold, and chosen slots of its rows.
//!
//! The body's checksum is checked first. Every answer comes from the templates and the columns
//! themselves, so a body has no claim about its rows that could be false.

#[cfg(any(test, feature = "unstable-internals"))]
mod check;
mod examples;
mod literals;
mod rows;
#[cfg(feature = "cli")]
mod survey;
#[cfg(test)]
mod tests;

#[cfg(any(test, feature = "unstable-internals"))]
pub use check::check_partial_reading;
pub use rows::Selection;
#[cfg(feature = "cli")]
pub use survey::{Column, survey};

use super::Version;
use super::cell::{Cell, Text, USUAL_PIECE};
use super::decode::Decoder;
use super::decode::block::Columns;
use super::decode::column::Head;
use super::decode::join::misfit;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::model::ModelId;
use rows::Walk;

/// A part of a template.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Piece<'a> {
    /// Text that every row of the template has. It is never empty.
    Fixed(&'a [u8]),
    /// The next value of this column.
    Slot(usize),
}

/// A block whose columns are decoded when they are first needed.
pub struct Block<'a> {
    columns: Columns<'a>,
    len: usize,
    /// How much of `len` is left by the fixed text and the columns that are counted.
    unclaimed: u64,
    is_counted: Vec<bool>,
    walk: Walk,
}

fn version_of(model: ModelId) -> Version {
    if model == ModelId::FirstRecords { Version::Released } else { Version::Current }
}

impl Decoder {
    /// Checks the `body` of a block of `len` bytes, and reads its directory and its templates.
    pub fn open<'a>(&'a mut self, kernel: Kernel, body: &'a [u8], len: usize) -> Result<Block<'a>, Damage> {
        self.open_as(kernel, ModelId::Records, body, len)
    }

    /// The same for a block of `model`. That may be version 2's, whose body has no checksum to check.
    pub fn open_as<'a>(
        &'a mut self,
        kernel: Kernel,
        model: ModelId,
        body: &'a [u8],
        len: usize,
    ) -> Result<Block<'a>, Damage> {
        let columns = Columns::new(kernel, version_of(model), body, len, self)?;
        let is_counted = vec![false; columns.layout.columns()];
        let mut block = Block { columns, len, unclaimed: len as u64, is_counted, walk: Walk::default() };
        block.claim(block.sum_over_fixed_text(<[u8]>::len))?;
        Ok(block)
    }
}

impl Block<'_> {
    /// How many columns there are.
    pub fn columns(&self) -> usize {
        self.columns.layout.columns()
    }

    /// How many templates there are.
    pub fn templates(&self) -> usize {
        self.columns.layout.templates.list.len()
    }

    /// The template of each row.
    pub fn rows(&self) -> &[u32] {
        self.columns.layout.rows
    }

    /// How many rows have `template`.
    pub fn uses(&self, template: usize) -> usize {
        self.columns.layout.uses[template] as usize
    }

    pub fn template(&self, template: usize) -> impl Iterator<Item = Piece<'_>> {
        let (templates, text) = (self.columns.layout.templates, self.text());
        let steps = templates.steps_of(template as u32).iter();
        let pieces = steps
            .flat_map(move |step| [Piece::Fixed(text.of(step.fixed)), Piece::Slot(step.column as usize)]);
        let tail = Piece::Fixed(text.of(templates.list[template].tail));
        pieces.chain([tail]).filter(|piece| !matches!(piece, Piece::Fixed([])))
    }

    /// Whether `test` holds for all that the values of `column` can be. No other column is decoded.
    ///
    /// Numbers are shown by examples of their forms. So `test` must treat all digits alike, and must not
    /// care how many stand together.
    pub fn every_value(
        &mut self,
        column: usize,
        mut test: impl FnMut(&[u8]) -> bool,
    ) -> Result<bool, Damage> {
        self.columns.open(column)?;
        if let Head::Numbers(numbers) = self.columns.head(column) {
            let place = numbers.forms.clone();
            let forms = &mut self.columns.reader.scratch.forms;
            forms.load(place)?;
            if !examples::every(forms, &mut test) {
                return Ok(false);
            }
        }
        let text = self.text();
        let passes = |&cell: &Cell| test(text.of(cell));
        Ok(match self.columns.head(column) {
            Head::Text => self.columns.cells[self.columns.layout.span(column)].iter().all(passes),
            Head::Dictionary { entries, .. } => self.columns.entries[entries.clone()].iter().all(passes),
            Head::Numbers(numbers) => numbers.exceptions.iter().map(|exception| &exception.value).all(passes),
        })
    }

    /// How many line feeds the block has. Only columns that have any are decoded.
    pub fn line_feeds(&mut self) -> Result<u64, Damage> {
        let count = |bytes: &[u8]| memchr::memchr_iter(b'\n', bytes).count();
        let mut total = self.sum_over_fixed_text(count);
        for column in 0..self.columns() {
            if !self.every_value(column, |value| memchr::memchr(b'\n', value).is_none())? {
                self.decode(column)?;
                total += self.sum_over_values(column, count);
            }
        }
        Ok(total)
    }

    /// Whether the block's last byte is a line feed.
    pub fn ends_line(&mut self) -> Result<bool, Damage> {
        let rows = self.rows().len();
        if let Some(Piece::Fixed(tail)) = self.template(self.rows()[rows - 1] as usize).last() {
            return Ok(tail.ends_with(b"\n"));
        }
        let mut end = Buffer::default();
        self.write_text(rows - 1..rows, &mut end)?;
        if end.is_empty() {
            self.write_text(0..rows, &mut end)?;
        }
        Ok(end.ends_with(b"\n"))
    }

    fn text(&self) -> Text<'_> {
        self.columns.reader.scratch.values.view()
    }

    /// Decodes `column`. Only a dictionary with long entries can stand for far more than was decoded, so
    /// that is checked to fit the block, beside all that was counted before.
    fn decode(&mut self, column: usize) -> Result<(), Damage> {
        if !self.is_counted[column] {
            self.columns.decode(column)?;
            if let Head::Dictionary { entries, .. } = self.columns.head(column)
                && self.columns.entries[entries.clone()]
                    .iter()
                    .any(|&entry| self.text().of(entry).len() > USUAL_PIECE)
            {
                self.claim(self.sum_over_values(column, <[u8]>::len))?;
            }
            self.is_counted[column] = true;
        }
        Ok(())
    }

    fn claim(&mut self, bytes: u64) -> Result<(), Damage> {
        self.unclaimed = self.unclaimed.checked_sub(bytes).ok_or_else(misfit)?;
        Ok(())
    }

    /// Adds up `measure` over the fixed text of every row.
    fn sum_over_fixed_text(&self, measure: impl Fn(&[u8]) -> usize) -> u64 {
        let (templates, text) = (self.columns.layout.templates, self.text());
        let in_rows = |number: usize| {
            let steps = templates.steps_of(number as u32).iter().map(|step| step.fixed);
            let once: usize =
                steps.chain([templates.list[number].tail]).map(|fixed| measure(text.of(fixed))).sum();
            once as u64 * self.uses(number) as u64
        };
        (0..self.templates()).map(in_rows).sum()
    }

    /// Adds up `measure` over the values of a decoded `column`.
    fn sum_over_values(&self, column: usize, measure: impl Fn(&[u8]) -> usize) -> u64 {
        let Columns { layout, cells, entries, lookups, .. } = &self.columns;
        let text = self.text();
        let values = cells[layout.span(column)].iter().map(|&cell| lookups[column].value(cell, entries));
        values.map(|value| measure(text.of(value)) as u64).sum()
    }
}
