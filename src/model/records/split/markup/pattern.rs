//! Checking whether a row has a known template.

use std::ops::Range;

use super::super::super::cell::{Cell, Longs};
use super::super::Slot;
use super::syntax::{Row, Syntax};
use crate::kernel::prefetch_item;
use crate::kernel::records::scan::{equal_bits, padded};

/// Fixed text up to this length is compared at once.
const HEAD: usize = 64;
/// How far ahead the text is fetched. Each load waits for the one before, so the CPU cannot run ahead by itself.
const AHEAD: usize = 1024;

/// A template, ready to be compared.
pub struct Pattern<S: Syntax> {
    pub template: u32,
    /// The fixed text before each slot, and what ends the slot.
    steps: Vec<(Fixed, S::Stop)>,
    tail: Fixed,
    /// The patterns that came after this one, the latest first. A place past all patterns is none.
    pub successors: [usize; 2],
    pub context_after: S::Context,
}

impl<S: Syntax> Pattern<S> {
    pub fn new(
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

    pub fn slots(&self) -> usize {
        self.steps.len()
    }

    #[inline(always)]
    pub fn note_successor(&mut self, pattern: usize) {
        if self.successors[0] != pattern {
            self.successors = [pattern, self.successors[0]];
        }
    }

    /// Fills `cells` and returns where the row at `start` ends, if it has this template. Otherwise raises
    /// `searched` to the end of the last value that it found.
    #[inline(always)]
    pub fn read(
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
