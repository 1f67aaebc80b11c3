//! Writing some rows of a block, whole or in part.

use std::ops::Range;

use super::super::cell::{USUAL_PIECE, append_piece};
use super::super::decode::block::Columns;
use super::super::decode::join::Lookup;
use super::super::layout::Layout;
use super::Block;
use crate::buffer::Buffer;
use crate::error::Damage;

/// Room is made for this many rows at a time.
const BATCH: usize = 32;

/// What to write for a row of each template. It is told template by template, in their order.
#[derive(Default)]
pub struct Selection {
    items: Vec<Item>,
    /// Where the items of each template end.
    ends: Vec<usize>,
    fixed: Buffer,
}

enum Item {
    Fixed(Range<usize>),
    Slot(usize),
}

impl Selection {
    /// Writes these bytes next.
    pub fn fixed(&mut self, bytes: &[u8]) {
        let start = self.fixed.len();
        self.fixed.extend_from_slice(bytes);
        let first = self.ends.last().copied().unwrap_or(0);
        match self.items[first..].last_mut() {
            Some(Item::Fixed(before)) => before.end = self.fixed.len(),
            _ => self.items.push(Item::Fixed(start..self.fixed.len())),
        }
    }

    /// Writes the value that has this `place` among the template's slots next.
    pub fn slot(&mut self, place: usize) {
        self.items.push(Item::Slot(place));
    }

    /// Goes on to the next template.
    pub fn end(&mut self) {
        self.ends.push(self.items.len());
        // This lets the template's pieces be copied the quick way.
        self.fixed.extend_from_slice(&[0; USUAL_PIECE]);
    }

    fn items_of(&self, template: usize) -> &[Item] {
        let start = template.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.items[start..self.ends[template]]
    }
}

/// How far a walk along the rows has come.
#[derive(Default)]
pub struct Walk {
    row: usize,
    /// The place in the cells of each column's next value. It is empty before the first walk.
    next: Vec<u32>,
    /// For each slot of each template, which of that template's values of its column it takes.
    turns: Vec<Turn>,
    /// Whether all columns of each template are decoded.
    is_whole: Vec<bool>,
}

#[derive(Clone, Copy, Default)]
struct Turn {
    number: u32,
    out_of: u32,
}

impl Walk {
    fn go_to(&mut self, layout: &Layout, row: usize) {
        if self.next.is_empty() || row < self.row {
            self.row = 0;
            self.next.clone_from(&layout.starts);
        }
        for run in layout.rows[self.row..row].chunk_by(|a, b| a == b) {
            for step in layout.templates.steps_of(run[0]) {
                self.next[step.column as usize] += run.len() as u32;
            }
        }
        self.row = row;
    }

    fn find_turns(&mut self, layout: &Layout) {
        let mut counts = vec![0; layout.columns()];
        self.turns.resize(layout.templates.steps.len(), Turn::default());
        for (number, template) in (0..).zip(&layout.templates.list) {
            let columns = layout.templates.steps_of(number).iter().map(|step| step.column as usize);
            let turns = &mut self.turns[template.steps.start as usize..];
            for (turn, column) in turns.iter_mut().zip(columns.clone()) {
                turn.number = counts[column];
                counts[column] += 1;
            }
            for (turn, column) in turns.iter_mut().zip(columns.clone()) {
                turn.out_of = counts[column];
            }
            columns.for_each(|column| counts[column] = 0);
        }
    }
}

/// Where an item finds its bytes in each row of a run that has one template.
enum Feed {
    Fixed(Range<usize>),
    Slot { first: usize, stride: usize, lookup: Lookup },
}

impl Block<'_> {
    /// Appends the original text of `rows`.
    pub fn write_text(&mut self, rows: Range<usize>, out: &mut Buffer) -> Result<(), Damage> {
        let (templates, chosen) = (self.columns.layout.templates, &self.columns.layout.rows[rows.clone()]);
        self.walk.is_whole.resize(templates.list.len(), false);
        for &template in chosen {
            if !self.walk.is_whole[template as usize] {
                templates.steps_of(template).iter().try_for_each(|step| self.decode(step.column as usize))?;
                self.walk.is_whole[template as usize] = true;
            }
        }
        self.walk.go_to(&self.columns.layout, rows.start);
        self.walk.row = rows.end;
        self.columns.join(chosen, &mut self.walk.next, self.len, out).map(|_| ())
    }

    /// Appends what `selection` says for each of the `rows`.
    pub fn write_rows(
        &mut self,
        rows: Range<usize>,
        selection: &Selection,
        out: &mut Buffer,
    ) -> Result<(), Damage> {
        if self.walk.turns.is_empty() {
            self.walk.find_turns(&self.columns.layout);
        }
        let mut feeds = Vec::new();
        let mut row = rows.start;
        for run in self.columns.layout.rows[rows].chunk_by(|a, b| a == b) {
            self.walk.go_to(&self.columns.layout, row);
            feeds.clear();
            for item in selection.items_of(run[0] as usize) {
                feeds.push(match item {
                    Item::Fixed(range) => Feed::Fixed(range.clone()),
                    Item::Slot(place) => self.feed(run[0], *place)?,
                });
            }
            self.write_run(&feeds, &selection.fixed, run.len(), out);
            row += run.len();
        }
        Ok(())
    }

    /// The values of the slot at `place` in `template`, from the row on that the walk has reached.
    fn feed(&mut self, template: u32, place: usize) -> Result<Feed, Damage> {
        let templates = self.columns.layout.templates;
        let column = templates.steps_of(template)[place].column as usize;
        self.decode(column)?;
        let turn = self.walk.turns[templates.list[template as usize].steps.start as usize + place];
        Ok(Feed::Slot {
            first: (self.walk.next[column] + turn.number) as usize,
            stride: turn.out_of as usize,
            lookup: self.columns.lookups[column],
        })
    }

    fn write_run(&self, feeds: &[Feed], fixed: &[u8], rows: usize, out: &mut Buffer) {
        let Columns { cells, entries, .. } = &self.columns;
        let values = self.text();
        let piece = |feed: &Feed, row: usize| match *feed {
            Feed::Fixed(ref range) => (fixed, range.clone()),
            Feed::Slot { first, stride, lookup } => {
                (values.bytes, values.longs.range(lookup.value(cells[first + row * stride], entries)))
            }
        };
        // Returns how much it wrote, unless it meets a piece that needs an exact copy.
        let write_short = |batch: Range<usize>, room: &mut [u8]| {
            let mut at = 0;
            for row in batch {
                for feed in feeds {
                    let (bytes, range) = piece(feed, row);
                    let chunk = bytes[range.start..].first_chunk().filter(|_| range.len() <= USUAL_PIECE)?;
                    *room[at..].first_chunk_mut::<USUAL_PIECE>()? = *chunk;
                    at += range.len();
                }
            }
            Some(at)
        };
        for start in (0..rows).step_by(BATCH) {
            let batch = start..rows.min(start + BATCH);
            if let Some(len) = write_short(batch.clone(), out.spare(batch.len() * feeds.len() * USUAL_PIECE))
            {
                out.advance(len);
                continue;
            }
            for (bytes, range) in batch.flat_map(|row| feeds.iter().map(move |feed| piece(feed, row))) {
                append_piece(bytes, range, out);
            }
        }
    }
}
