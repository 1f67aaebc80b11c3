//! Collects the rows that the splitters find, and gives those with the same fixed text the same template.

use std::ops::Range;

use foldhash::{HashMap, HashMapExt};

use super::super::cell::{Cell, Longs};
use super::super::layout::{MAX_COLUMNS, MAX_STEPS, MAX_TEMPLATES};
use super::super::list::List;
use super::super::template::{Step, Template, Templates};
use super::column::Column;
use super::signatures::Signatures;

/// The most slots that a row may have.
pub const MAX_SLOTS: usize = 1 << 13;
/// The most rows and values that a block gets. The format allows more, which would only take memory.
const MOST_VALUES: usize = 5 << 18;
/// The format allows this many rows and values for each byte of a block.
const VALUES_PER_BYTE: usize = 2;
/// A stretch that is no row counts as a row and a value.
const REST_COUNT: usize = 2;
/// What is kept free under each limit: room for the rest before a row, and for that at the block's end.
const RESERVE: usize = 2 * REST_COUNT;
/// A column with fewer values is not worth its own settings, and joins the others of its family.
const SHORT_COLUMN: usize = 6;
/// A block that is full before this many bytes goes on all the same, or tiny blocks could follow each other.
const LEAST_EARLY_END: usize = 64 << 10;

/// Where a value lies in the block.
#[derive(Debug, Clone, Copy)]
pub struct Slot {
    pub start: u32,
    pub end: u32,
}

impl Slot {
    #[inline(always)]
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The rows of a block. Its memory is reused from block to block.
#[derive(Default)]
pub struct Rows {
    pub templates: Templates,
    pub longs: Longs,
    /// The template of each row.
    pub rows: Vec<u32>,
    /// The values in the order of the block, and how many there are.
    pub cells: List<Cell>,
    pub values: usize,
    /// How many bytes are no row.
    pub rest_len: usize,
    /// How many more rows and values there is room for.
    allowance: usize,
    /// Where the last row ended.
    covered: usize,
    columns: Vec<Column>,
    numbers: HashMap<Column, u32>,
    signatures: Signatures,
}

impl Rows {
    /// Starts a block of at most `len` bytes.
    pub fn start(&mut self, len: usize) {
        self.templates.list.clear();
        self.templates.steps.clear();
        self.longs.clear();
        self.rows.clear();
        self.columns.clear();
        self.numbers.clear();
        self.signatures.clear();
        self.values = 0;
        self.covered = 0;
        self.rest_len = 0;
        self.allowance = (VALUES_PER_BYTE * len).min(MOST_VALUES);
        self.cells.reuse(self.allowance);
    }

    /// Whether a limit of the format is near. No more rows are taken then.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.allowance == 0
    }

    /// Where the block had better end, if it is full: after its last row.
    pub fn early_end(&self) -> Option<usize> {
        let is_allowed = self.rows.len() + self.values <= VALUES_PER_BYTE * self.covered;
        (self.is_full() && is_allowed && self.covered >= LEAST_EARLY_END).then_some(self.covered)
    }

    /// Adds a row and returns its template, unless the block is full. What lies between the last row and
    /// this one is no row.
    ///
    /// Rows with the same `tag` and fixed text share a template. For a new one, `column` says where each
    /// of the `slots` belongs, by its place among them.
    #[inline]
    pub fn push(
        &mut self,
        block: &[u8],
        row: Range<usize>,
        slots: &[Slot],
        tag: u64,
        column: impl FnMut(usize) -> Column,
    ) -> Option<u32> {
        if !self.has_room(slots.len()) {
            self.allowance = 0;
            return None;
        }
        self.allowance -= slots.len() + 1;
        if row.start > self.covered {
            self.allowance -= REST_COUNT;
            self.add_rest(block, row.start);
        }
        Some(self.add(block, row, slots, tag, column))
    }

    /// Adds a row of `template` at `start`, where the last row ended, if `read` can fill in its `count`
    /// cells and say where it ends.
    #[inline(always)]
    pub fn push_cells(
        &mut self,
        start: usize,
        template: u32,
        count: usize,
        read: impl FnOnce(&mut [Cell], &mut Longs) -> Option<usize>,
    ) -> Option<usize> {
        if start != self.covered || !self.has_room(count) {
            return None;
        }
        self.covered = read(&mut self.cells[self.values..][..count], &mut self.longs)?;
        self.values += count;
        self.allowance -= count + 1;
        self.rows.push(template);
        Some(self.covered)
    }

    /// Whether a row with this many `slots` is sure to be taken, or as many rows and values together.
    #[inline(always)]
    pub fn has_room(&self, slots: usize) -> bool {
        self.allowance > slots + RESERVE
    }

    #[inline(always)]
    fn add(
        &mut self,
        block: &[u8],
        row: Range<usize>,
        slots: &[Slot],
        tag: u64,
        column: impl FnMut(usize) -> Column,
    ) -> u32 {
        let new = self.templates.list.len() as u32;
        let template = self.signatures.find_or_note(block, row.clone(), slots, tag, new).unwrap_or(new);
        if template == new {
            self.add_template(row.clone(), slots, column);
        }
        for (cell, slot) in self.cells[self.values..][..slots.len()].iter_mut().zip(slots) {
            *cell = self.longs.cell(slot.start as usize, (slot.end - slot.start) as usize);
        }
        self.values += slots.len();
        self.rows.push(template);
        self.covered = row.end;
        template
    }

    /// Makes all from the last row up to `end` one value.
    #[cold]
    fn add_rest(&mut self, block: &[u8], end: usize) {
        self.rest_len += end - self.covered;
        self.add(block, self.covered..end, &[Slot::new(self.covered, end)], 0, |_| Column::REST);
    }

    #[inline(never)]
    fn add_template(&mut self, row: Range<usize>, slots: &[Slot], mut column: impl FnMut(usize) -> Column) {
        let first = self.templates.steps.len() as u32;
        let mut at = row.start;
        for (place, slot) in slots.iter().enumerate() {
            let column = self.number(column(place));
            self.templates.steps.push(Step { fixed: self.longs.cell(at, slot.start as usize - at), column });
            at = slot.end as usize;
        }
        let steps = first..self.templates.steps.len() as u32;
        self.templates.list.push(Template { steps, tail: self.longs.cell(at, row.end - at) });

        let has_templates_left = self.templates.list.len() + RESERVE <= MAX_TEMPLATES;
        let has_slots_left = self.templates.steps.len() + MAX_SLOTS + RESERVE <= MAX_STEPS;
        let has_columns_left = self.columns.len() + MAX_SLOTS + RESERVE <= MAX_COLUMNS;
        if !(has_templates_left && has_slots_left && has_columns_left) {
            self.allowance = 0;
        }
    }

    fn number(&mut self, column: Column) -> u32 {
        let new = self.columns.len() as u32;
        let number = *self.numbers.entry(column).or_insert(new);
        if number == new {
            self.columns.push(column);
        }
        number
    }

    /// Ends the block and joins the short columns. Returns how many columns there are, and which holds the rest.
    pub fn finish(&mut self, block: &[u8]) -> (usize, Option<usize>) {
        if self.covered < block.len() {
            self.add_rest(block, block.len());
        }
        let mut numbers = HashMap::with_capacity(self.columns.len());
        let renumber = |(&column, len): (&Column, usize)| {
            let name = if len < SHORT_COLUMN { 0 } else { column.name };
            let new = numbers.len() as u32;
            *numbers.entry(Column { name, ..column }).or_insert(new)
        };
        let renumbered: Vec<u32> = self.columns.iter().zip(self.column_lengths()).map(renumber).collect();
        for step in &mut self.templates.steps {
            step.column = renumbered[step.column as usize];
        }
        let rest = numbers.get(&Column::REST);
        (numbers.len(), rest.map(|&column| column as usize))
    }

    fn column_lengths(&self) -> Vec<usize> {
        let mut uses = vec![0; self.templates.list.len()];
        for run in self.rows.chunk_by(|a, b| a == b) {
            uses[run[0] as usize] += run.len();
        }
        let mut lengths = vec![0; self.columns.len()];
        for (template, uses) in (0..).zip(uses) {
            for step in self.templates.steps_of(template) {
                lengths[step.column as usize] += uses;
            }
        }
        lengths
    }
}
