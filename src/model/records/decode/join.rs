//! Putting rows together from fixed text and values.

use super::super::cell::{Cell, Text, start_and_len};
use super::super::template::Templates;
use super::block::Columns;
use super::column::Head;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::prefetch_item;
use crate::kernel::records::copy::{Copier, SLACK};

/// How many cells ahead a column is fetched. No CPU follows as many streams as a table has columns.
const AHEAD: usize = 32;

/// Turns what a column has in the cells into values, without a branch on whether it is a dictionary.
#[derive(Clone, Copy, Default)]
pub struct Lookup {
    /// Where its entries start, and all ones, if it is one. Else zeros.
    first_entry: u32,
    mask: u32,
}

impl Lookup {
    pub fn new(head: &Head) -> Self {
        match head {
            Head::Dictionary { entries, .. } => Self { first_entry: entries.start as u32, mask: u32::MAX },
            _ => Self::default(),
        }
    }

    #[inline(always)]
    pub fn value(self, cell: Cell, entries: &[Cell]) -> Cell {
        let entry = entries[(self.first_entry + (cell & self.mask)) as usize];
        entry & self.mask | cell & !self.mask
    }
}

pub fn misfit() -> Damage {
    damage!("the rows do not fill the block exactly")
}

impl Columns<'_> {
    /// Appends `rows`, given by their templates, and returns their length, which may be up to `most`. `next`
    /// has the place in the cells of each column's next value. The columns of these rows must be decoded.
    pub fn join(
        &mut self,
        rows: &[u32],
        next: &mut [u32],
        most: usize,
        out: &mut Buffer,
    ) -> Result<usize, Damage> {
        let Self { layout, reader, cells, entries, lookups, .. } = self;
        let kernel = reader.source.kernel;
        let values = Cells { cells, entries, lookups };
        let room = out.spare(most + SLACK);
        let len = reader.scratch.values.with_slack(|text| {
            kernel.run(
                #[inline(always)]
                || copy_rows(layout.templates, rows, text, values, next, room),
            )
        });
        let len = len.filter(|&len| len <= most).ok_or_else(misfit)?;
        out.advance(len);
        Ok(len)
    }
}

#[derive(Clone, Copy)]
struct Cells<'a> {
    cells: &'a [Cell],
    entries: &'a [Cell],
    lookups: &'a [Lookup],
}

/// Returns how many bytes it wrote, unless `out` is too short.
#[inline(always)]
fn copy_rows(
    templates: &Templates,
    rows: &[u32],
    text: Text,
    Cells { cells, entries, lookups }: Cells,
    next: &mut [u32],
    out: &mut [u8],
) -> Option<usize> {
    let next = &mut next[..lookups.len()];
    let mut copier = Copier::new(text.bytes, out);
    for &template in rows {
        for step in templates.steps_of(template) {
            let column = step.column as usize;
            let place = next[column] as usize;
            next[column] += 1;
            prefetch_item(cells, place + AHEAD);
            let value = lookups[column].value(cells[place], entries);
            if !copier.short_pair(start_and_len(step.fixed), start_and_len(value)) {
                copier.piece(text.longs.range(step.fixed))?;
                copier.piece(text.longs.range(value))?;
            }
        }
        copier.piece(text.longs.range(templates.list[template as usize].tail))?;
    }
    Some(copier.written())
}
