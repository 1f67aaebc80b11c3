//! What a splitter of markup must do, and the row that it fills.

use std::ops::Range;

use super::super::{Column, Slot, mix};

/// A syntax ends a row once it has this many slots.
pub const MAX_ROW_SLOTS: usize = 512;

/// How much of the text a row is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    /// A whole record, in which one column can predict another.
    Record,
    /// A part of one, such as a line. That takes fewer templates where records differ.
    Item,
}

/// Reads one kind of markup.
pub trait Syntax {
    /// What ends a value.
    type Stop: Copy;
    /// What the names of a row's columns need from the rows before it.
    type Context: Copy;

    /// Records that differ are rows all the same if their templates are at most this many times as long as
    /// those of their items.
    const MOST_TEMPLATE_GROWTH: f32 = 1.25;

    /// Reads a `unit` from `at` on into the empty `row`, and returns where it ends, which is after `at`.
    fn read(
        &mut self,
        block: &[u8],
        at: usize,
        unit: Unit,
        context: &mut Self::Context,
        row: &mut Row<Self::Stop>,
    ) -> usize;

    /// Where the value at `at` ends, or `None` if no such value starts there.
    fn value_end(&self, stop: Self::Stop, block: &[u8], at: usize) -> Option<usize>;
}

/// The slots of a row that is being read.
pub struct Row<Stop> {
    pub(super) slots: Vec<Slot>,
    pub(super) details: Vec<(Column, Stop)>,
    /// A hash of the names of the columns.
    pub(super) tag: u64,
    /// Whether this is no row after all, and is left to the rest.
    pub is_rest: bool,
}

impl<Stop> Row<Stop> {
    pub(super) fn new() -> Self {
        Self { slots: Vec::new(), details: Vec::new(), tag: 0, is_rest: false }
    }

    pub(super) fn clear(&mut self) {
        self.slots.clear();
        self.details.clear();
        self.tag = 1;
        self.is_rest = false;
    }

    #[inline(always)]
    pub fn push(&mut self, value: Range<usize>, column: Column, stop: Stop) {
        self.tag = mix(self.tag, column.name);
        self.slots.push(Slot::new(value.start, value.end));
        self.details.push((column, stop));
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.slots.len() >= MAX_ROW_SLOTS
    }
}
