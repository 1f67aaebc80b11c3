//! The loop that the splitters of markup share.
//!
//! Reading a row token by token is slow, but most rows have the template that came after their predecessor's
//! last time. So that is tried first: compare the fixed text, and look only for the end of each value.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::super::cell::{Cell, Longs};
use super::{Column, Rows, Slot, mix};
use crate::kernel::{Kernel, prefetch_item};
use crate::kernel::records::scan::{equal_bits, padded};

/// A syntax ends a row once it has this many slots.
pub const MAX_ROW_SLOTS: usize = 512;
/// A survey reads one part in this many of a text, within these bounds, and at least this many rows.
const SURVEY_PARTS: usize = 32;
const LEAST_SURVEY: usize = 8 << 10;
const MOST_SURVEY: usize = 48 << 10;
const LEAST_SURVEY_ROWS: usize = 8;
/// Records are regular once only one in this many bytes of their fixed text is in a new template.
const BYTES_PER_NEW_BYTE: usize = 4;
/// Otherwise their templates may be this many times as long as those of their items.
const MOST_TEMPLATE_GROWTH: usize = 2;
/// Fixed text up to this length is compared at once.
const HEAD: usize = 64;
/// How far ahead the text is fetched. Each load waits for the one before, so the CPU cannot run ahead by itself.
const AHEAD: usize = 1024;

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
    slots: Vec<Slot>,
    details: Vec<(Column, Stop)>,
    /// A hash of the names of the columns.
    tag: u64,
    /// Whether this is no row after all, and is left to the rest.
    pub is_rest: bool,
}

impl<Stop> Row<Stop> {
    pub fn new() -> Self {
        Self { slots: Vec::new(), details: Vec::new(), tag: 0, is_rest: false }
    }

    pub fn clear(&mut self) {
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

/// Where a survey of `text` starts: in its middle, since a document's head is unlike its body.
pub fn survey_start(text: &[u8]) -> usize {
    text.len().saturating_sub(survey_size(text)) / 2
}

fn survey_size(text: &[u8]) -> usize {
    (text.len() / SURVEY_PARTS).clamp(LEAST_SURVEY, MOST_SURVEY)
}

/// Whether the records from `start` on are so much alike that each can be a row.
pub fn best_unit<S: Syntax>(syntax: &mut S, block: &[u8], start: usize, context: S::Context) -> Unit {
    let block = &block[..block.len().min(start + survey_size(block))];
    // How many bytes the templates have, or `None` as soon as they prove to be few.
    let mut survey = |unit: Unit| {
        let (mut row, mut context) = (Row::new(), context);
        let mut seen = HashSet::default();
        let (mut rows, mut all, mut new) = (0, 0, 0);
        let mut at = start;
        while at < block.len() {
            row.clear();
            let end = syntax.read(block, at, unit, &mut context, &mut row);
            let fixed = end - at - row.slots.iter().map(|slot| slot.range().len()).sum::<usize>();
            // An edge of the survey may have cut a row, which then is no sign of variety.
            if at > start && end < block.len() {
                rows += 1;
                all += fixed;
                if row.is_rest || row.is_full() || seen.insert(mix(row.tag, fixed as u64)) {
                    new += fixed;
                }
            }
            if unit == Unit::Record && rows >= LEAST_SURVEY_ROWS && BYTES_PER_NEW_BYTE * new <= all {
                return None;
            }
            at = end;
        }
        Some(new)
    };
    match survey(Unit::Record) {
        Some(size) if survey(Unit::Item).is_some_and(|items| size > MOST_TEMPLATE_GROWTH * items) => {
            Unit::Item
        }
        _ => Unit::Record,
    }
}

/// Adds the rows from `start` on.
pub fn split<S: Syntax>(
    kernel: Kernel,
    syntax: &mut S,
    block: &[u8],
    start: usize,
    unit: Unit,
    mut context: S::Context,
    rows: &mut Rows,
) {
    let mut patterns: Vec<Pattern<S>> = Vec::new();
    let mut by_template: HashMap<u32, usize> = HashMap::default();
    let mut row = Row::new();
    let mut last: Option<usize> = None;
    let mut at = start;
    // How far a wrong prediction has looked. None is tried before there, which keeps the time linear.
    let mut searched = start;
    while at < block.len() && !rows.is_full() {
        if let Some(last) = last.as_mut().filter(|_| at >= searched) {
            (at, searched) = kernel.run(
                #[inline(always)]
                || follow(syntax, &mut patterns, last, block, at, rows),
            );
            context = patterns[*last].context_after;
            if at == block.len() {
                break;
            }
        }
        row.clear();
        let range = at..syntax.read(block, at, unit, &mut context, &mut row);
        at = range.end;
        if row.is_rest {
            last = None;
            continue;
        }
        let column = |place: usize| row.details[place].0;
        let Some(template) = rows.push(block, range.clone(), &row.slots, row.tag, column) else { break };
        let pattern = *by_template.entry(template).or_insert(patterns.len());
        if pattern == patterns.len() {
            patterns.push(Pattern::new(template, block, range, &row, context));
        }
        patterns[pattern].context_after = context;
        if let Some(last) = last {
            patterns[last].note_successor(pattern);
        }
        last = Some(pattern);
    }
}

/// Adds rows for as long as one of the successors of the `last` fits. Returns where they end, and how far it looked.
#[inline(always)]
fn follow<S: Syntax>(
    syntax: &S,
    patterns: &mut [Pattern<S>],
    last: &mut usize,
    block: &[u8],
    mut at: usize,
    rows: &mut Rows,
) -> (usize, usize) {
    'rows: loop {
        let mut searched = at;
        for successor in patterns[*last].successors {
            let Some(pattern) = patterns.get(successor) else { break };
            let end = rows.push_cells(
                at,
                pattern.template,
                pattern.steps.len(),
                #[inline(always)]
                |cells, longs| pattern.read(syntax, block, at, cells, longs, &mut searched),
            );
            if let Some(end) = end {
                patterns[*last].note_successor(successor);
                *last = successor;
                at = end;
                continue 'rows;
            }
        }
        return (at, searched);
    }
}

/// A template, ready to be compared.
struct Pattern<S: Syntax> {
    template: u32,
    /// The fixed text before each slot, and what ends the slot.
    steps: Vec<(Fixed, S::Stop)>,
    tail: Fixed,
    /// The patterns that came after this one, the latest first. A place past all patterns is none.
    successors: [usize; 2],
    context_after: S::Context,
}

impl<S: Syntax> Pattern<S> {
    fn new(
        template: u32,
        block: &[u8],
        range: Range<usize>,
        row: &Row<S::Stop>,
        context: S::Context,
    ) -> Self {
        let mut steps = Vec::with_capacity(row.len());
        let mut at = range.start;
        for (slot, &(_, stop)) in row.slots.iter().zip(&row.details) {
            steps.push((Fixed::new(block, at..slot.start as usize), stop));
            at = slot.end as usize;
        }
        let tail = Fixed::new(block, at..range.end);
        Self { template, steps, tail, successors: [usize::MAX; 2], context_after: context }
    }

    #[inline(always)]
    fn note_successor(&mut self, pattern: usize) {
        if self.successors[0] != pattern {
            self.successors = [pattern, self.successors[0]];
        }
    }

    /// Fills `cells` and returns where the row at `start` ends, if it has this template. Otherwise raises
    /// `searched` to the end of the last value that it found.
    #[inline(always)]
    fn read(
        &self,
        syntax: &S,
        block: &[u8],
        start: usize,
        cells: &mut [Cell],
        longs: &mut Longs,
        searched: &mut usize,
    ) -> Option<usize> {
        let mut at = start;
        let end = 'row: {
            for ((fixed, stop), cell) in self.steps.iter().zip(cells) {
                prefetch_item(block, at + AHEAD);
                let Some(value) = fixed.end(block, at) else { break 'row None };
                let Some(end) = syntax.value_end(*stop, block, value) else { break 'row None };
                *cell = longs.cell(value, end - value);
                at = end;
            }
            self.tail.end(block, at).filter(|&end| end > start)
        };
        *searched = at.max(*searched);
        end
    }
}

/// The fixed bytes between two slots.
struct Fixed {
    head: [u8; HEAD],
    /// A bit for each byte of the head that lies past the end.
    surplus: u64,
    /// Where it stood first in the block.
    place: Slot,
}

impl Fixed {
    fn new(block: &[u8], place: Range<usize>) -> Self {
        let surplus = u64::MAX.checked_shl(place.len() as u32).unwrap_or(0);
        Self { head: padded(block, place.start), surplus, place: Slot::new(place.start, place.end) }
    }

    /// Where it ends, if it stands at `at`.
    #[inline(always)]
    fn end(&self, block: &[u8], at: usize) -> Option<usize> {
        let end = at + (self.place.end - self.place.start) as usize;
        let Some(head) = block.get(at..at + HEAD) else {
            return block[at..].starts_with(&block[self.place.range()]).then_some(end);
        };
        if equal_bits(&self.head, head.try_into().expect("a head")) | self.surplus != u64::MAX {
            return None;
        }
        (self.surplus != 0 || block[at..].starts_with(&block[self.place.range()])).then_some(end)
    }
}
