//! Putting rows together from fixed text and values.

use super::super::cell::{Cell, Text, start_and_len};
use super::super::template::{Step, Templates};
use super::block::Columns;
use super::column::Head;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::prefetch_item;
use crate::kernel::records::copy::{Copier, SLACK};

/// How many cells ahead a column is fetched. No CPU follows as many streams as a table has columns.
const AHEAD: usize = 32;
/// The values of this many rows with one template are looked up column by column, which takes fewer instructions.
const TILE: usize = 32;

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
    fn is_dictionary(self) -> bool {
        self.mask != 0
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
        let values = Values { cells, entries, lookups, next };
        let room = out.spare(most + SLACK);
        let len = reader.scratch.values.with_slack(|text| {
            kernel.run(
                #[inline(always)]
                || copy_rows(layout.templates, rows, text, values, room),
            )
        });
        let len = len.filter(|&len| len <= most).ok_or_else(misfit)?;
        out.advance(len);
        Ok(len)
    }
}

/// The values that the rows have not used yet.
struct Values<'a> {
    cells: &'a [Cell],
    entries: &'a [Cell],
    lookups: &'a [Lookup],
    next: &'a mut [u32],
}

impl Values<'_> {
    #[inline(always)]
    fn take(&mut self, column: usize) -> Cell {
        let place = self.next[column] as usize;
        self.next[column] += 1;
        prefetch_item(self.cells, place + AHEAD);
        self.lookups[column].value(self.cells[place], self.entries)
    }

    #[inline(always)]
    fn take_tile(&mut self, column: usize, out: &mut [Cell; TILE]) {
        let place = self.next[column] as usize;
        self.next[column] += TILE as u32;
        prefetch_item(self.cells, place + 2 * TILE);
        prefetch_item(self.cells, place + 2 * TILE + TILE / 2);
        out.copy_from_slice(&self.cells[place..][..TILE]);
        if self.lookups[column].is_dictionary() {
            let entries = &self.entries[self.lookups[column].first_entry as usize..];
            for cell in out {
                *cell = entries[*cell as usize];
            }
        }
    }
}

/// Returns how many bytes it wrote, unless `out` is too short.
#[inline(always)]
fn copy_rows(
    templates: &Templates,
    rows: &[u32],
    text: Text,
    mut values: Values,
    out: &mut [u8],
) -> Option<usize> {
    let mut copier = Copier::new(text.bytes, out);
    let mut tile = Tile::default();
    for part in rows.chunks(TILE) {
        let is_uniform = part.len() == TILE && part.iter().fold(true, |same, &row| same & (row == part[0]));
        if is_uniform && tile.fits(templates, part[0]) {
            let (steps, tail) = (templates.steps_of(part[0]), templates.list[part[0] as usize].tail);
            for (step, slot) in steps.iter().zip(&mut tile.slots) {
                values.take_tile(step.column as usize, slot);
            }
            for row in 0..TILE {
                for (step, slot) in steps.iter().zip(&tile.slots) {
                    copy_step(&mut copier, text, step, slot[row])?;
                }
                copier.piece(text.longs.range(tail))?;
            }
            continue;
        }
        for &template in part {
            for step in templates.steps_of(template) {
                copy_step(&mut copier, text, step, values.take(step.column as usize))?;
            }
            copier.piece(text.longs.range(templates.list[template as usize].tail))?;
        }
    }
    Some(copier.written())
}

#[inline(always)]
fn copy_step(copier: &mut Copier, text: Text, step: &Step, value: Cell) -> Option<()> {
    if !copier.short_pair(start_and_len(step.fixed), start_and_len(value)) {
        copier.piece(text.longs.range(step.fixed))?;
        copier.piece(text.longs.range(value))?;
    }
    Some(())
}

/// Room for the values of [`TILE`] rows, slot by slot.
#[derive(Default)]
struct Tile {
    slots: Vec<[Cell; TILE]>,
    /// The template that was asked about last, and the answer.
    last: Option<(u32, bool)>,
}

impl Tile {
    /// Makes room for `template`. False if two of its slots take turns in one column.
    fn fits(&mut self, templates: &Templates, template: u32) -> bool {
        if self.last.is_none_or(|(last, _)| last != template) {
            let mut columns: Vec<u32> = templates.steps_of(template).iter().map(|step| step.column).collect();
            columns.sort_unstable();
            self.slots.resize(columns.len(), [0; TILE]);
            self.last = Some((template, columns.is_sorted_by(|a, b| a < b)));
        }
        self.last == Some((template, true))
    }
}
