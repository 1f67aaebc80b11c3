//! Reading records that have the template of the one before, straight into their cells.

use std::ops::Range;

use super::super::super::cell::{Cell, is_short, short_cell};
use super::super::{Rows, Slot};
use super::Format;
use crate::kernel::records::scan::mask;

pub struct Reader<'a> {
    format: Format,
    block: &'a [u8],
    /// What ends a record of the template.
    ending: &'a [u8],
    /// For each of its fields, 1 if it is quoted and else 0.
    quotes: Vec<usize>,
}

impl<'a> Reader<'a> {
    pub fn new(format: Format, block: &'a [u8]) -> Self {
        Self { format, block, ending: &[], quotes: Vec::new() }
    }

    /// Adds the records after `row` for as long as they have its `template`, and returns where they end.
    #[inline(always)]
    pub fn push_like(
        &mut self,
        row: Range<usize>,
        slots: &[Slot],
        has_quotes: bool,
        template: u32,
        rows: &mut Rows,
    ) -> usize {
        let mut field = row.start + usize::from(self.format.prefix);
        let mut last_end = slots[slots.len() - 1].end as usize;
        if has_quotes {
            self.quotes.clear();
            for slot in &slots[usize::from(self.format.prefix > 0)..] {
                let quote = slot.start as usize - field;
                self.quotes.push(quote);
                last_end = slot.end as usize + quote;
                field = last_end + 1;
            }
        }
        self.ending = &self.block[last_end..row.end];
        if has_quotes {
            self.push_all::<true>(row.end, template, slots.len(), rows)
        } else {
            self.push_all::<false>(row.end, template, slots.len(), rows)
        }
    }

    #[inline(always)]
    fn push_all<const QUOTES: bool>(
        &self,
        mut at: usize,
        template: u32,
        width: usize,
        rows: &mut Rows,
    ) -> usize {
        while let Some(end) = rows.push_cells(
            at,
            template,
            width,
            #[inline(always)]
            |cells, _| self.read::<QUOTES>(at, cells),
        ) {
            at = end;
        }
        at
    }

    /// Where the record at `start` ends, if it has the template and a short field for each of the `cells`.
    #[inline(always)]
    fn read<const QUOTES: bool>(&self, start: usize, cells: &mut [Cell]) -> Option<usize> {
        let Self { format: Format { separator, prefix, .. }, block, ending, .. } = *self;
        let mut cells = cells.iter_mut();
        if prefix > 0 {
            *cells.next()? = short_cell(start, prefix.into());
        }
        let mut field = start + usize::from(prefix);
        let mut base = field;
        let mut longest = 0;
        let mut quoting = Quoting::default();
        let mut expected = self.quotes.iter();
        loop {
            let bytes = block.get(base..)?.first_chunk()?;
            let quotes = mask(bytes, |bytes| bytes.is(b'"'));
            let breaks = mask(bytes, |bytes| bytes.is(b'\n').or(bytes.is(b'\r')));
            let separators = mask(bytes, |bytes| bytes.is(separator));
            let outside = if QUOTES { quoting.outside(quotes) } else { u64::MAX };
            let stops = if QUOTES { breaks & outside } else { breaks | quotes };
            let through_first_stop = stops ^ stops.wrapping_sub(1);
            let mut ends = (separators | stops) & outside & through_first_stop;
            if QUOTES {
                quoting.unexplained += (quotes & through_first_stop).count_ones() as usize;
            }
            while ends != 0 {
                let end = base + ends.trailing_zeros() as usize;
                ends &= ends - 1;
                let quote = if QUOTES { quoting.explain(*expected.next()?, &block[field..end])? } else { 0 };
                *cells.next()? = short_cell(field + quote, end - field - 2 * quote);
                longest = longest.max(end - field);
                field = end + 1;
            }
            if stops != 0 {
                let (stop, end) = (field - 1, field - 1 + ending.len());
                let ends_well = block[stop] == *ending.first()? && block.get(end - 1) == ending.last();
                let has_fields = cells.len() == 0 && is_short(longest) && quoting.unexplained == 0;
                return (ends_well && has_fields).then_some(end);
            }
            base += bytes.len();
            // An unmatched quote would make the rest of the block one field.
            if !is_short(base - field) {
                return None;
            }
        }
    }
}

/// The quotes of a record so far.
#[derive(Default)]
struct Quoting {
    /// All ones if they are odd in number.
    inside: u64,
    /// How many of them are not known to start or end a field.
    unexplained: usize,
}

impl Quoting {
    /// A bit for each of the next 64 bytes that is outside quotes, given a bit for each quote.
    #[inline(always)]
    fn outside(&mut self, quotes: u64) -> u64 {
        let parities = [1, 2, 4, 8, 16, 32].iter().fold(quotes, |bits, shift| bits ^ bits << shift);
        let inside = parities ^ self.inside;
        self.inside = (inside >> 63).wrapping_neg();
        !inside
    }

    /// Checks that `field` is in quotes if `quote` is 1, and returns that.
    #[inline(always)]
    fn explain(&mut self, quote: usize, field: &[u8]) -> Option<usize> {
        if quote == 1 {
            let [b'"', .., b'"'] = field else { return None };
            self.unexplained -= 2;
        }
        Some(quote)
    }
}
