//! Walking from record to record, along the bits that mark separators, quotes and line ends.

use super::super::Slot;
use super::super::rows::MAX_SLOTS;
use super::Format;
use crate::kernel::records::scan::{find, mask, padded};

pub struct Scanner<'a> {
    block: &'a [u8],
    format: Format,
    /// Where the next record starts.
    pub at: usize,
    marks: Marks,
    /// The fields of the last record, without their quotes, and whether it had any.
    pub slots: Vec<Slot>,
    pub has_quotes: bool,
}

/// The separators, quotes and line ends that are still to come in the 64 bytes from `base` on.
#[derive(Clone, Copy)]
struct Marks {
    base: usize,
    bits: u64,
}

impl Marks {
    #[inline(always)]
    fn new(format: Format, block: &[u8], base: usize) -> Self {
        let bits = mask(&padded(block, base), |bytes| {
            bytes.is(format.separator).or(bytes.is(format.line_end)).or(bytes.is(b'"'))
        });
        Self { base, bits }
    }

    /// Takes the next mark, or gives the end of the block.
    #[inline(always)]
    fn next(&mut self, format: Format, block: &[u8]) -> usize {
        while self.bits == 0 && self.base + 64 < block.len() {
            *self = Self::new(format, block, self.base + 64);
        }
        let at = self.base + self.bits.trailing_zeros() as usize;
        self.bits &= self.bits.wrapping_sub(1);
        at.min(block.len())
    }

    /// Drops the marks before `at`.
    #[inline(always)]
    fn skip_to(&mut self, format: Format, block: &[u8], at: usize) {
        if at - self.base < 64 {
            self.bits &= u64::MAX << (at - self.base);
        } else {
            *self = Self::new(format, block, at);
        }
    }
}

impl<'a> Scanner<'a> {
    pub fn new(format: Format, block: &'a [u8], at: usize) -> Self {
        let marks = Marks::new(format, block, at);
        Self { block, format, at, marks, slots: Vec::new(), has_quotes: false }
    }

    /// Goes forward to `at`.
    #[inline(always)]
    pub fn seek(&mut self, at: usize) {
        self.at = at;
        self.marks.skip_to(self.format, self.block, at);
    }

    /// Whether the last record was an empty line.
    #[inline(always)]
    pub fn is_blank(&self) -> bool {
        matches!(self.slots[..], [only] if only.start == only.end && !self.has_quotes)
    }

    /// Moves past a record.
    #[inline(always)]
    pub fn read(&mut self) {
        // Local copies stay in registers.
        let Self { block, format, at: mut field, mut marks, .. } = *self;
        let mut slots = std::mem::take(&mut self.slots);
        slots.clear();
        self.has_quotes = false;
        if format.prefix > 0 {
            field = block.len().min(field + usize::from(format.prefix));
            slots.push(Slot::new(self.at, field));
            marks.skip_to(format, block, field);
        }
        // Where the closing quote of the current field is, if it has one.
        let mut closing = None;
        self.at = loop {
            let at = marks.next(format, block);
            match block.get(at) {
                Some(&byte) if byte == format.separator => {
                    if slots.len() < MAX_SLOTS {
                        slots.push(Slot::new(field, closing.unwrap_or(at)));
                    }
                    field = at + 1;
                    closing = None;
                }
                Some(b'"') if at == field => {
                    closing = closing_quote(format, block, at + 1);
                    if let Some(end) = closing {
                        field = at + 1;
                        marks.skip_to(format, block, end + 1);
                        self.has_quotes = true;
                    }
                }
                Some(b'"') => {}
                Some(_) => {
                    let has_return = at > field && block[at - 1] == b'\r';
                    slots.push(Slot::new(field, closing.unwrap_or(at - usize::from(has_return))));
                    break at + 1;
                }
                None => {
                    slots.push(Slot::new(field, closing.unwrap_or(at)));
                    break at;
                }
            }
        };
        self.slots = slots;
        self.marks = marks;
    }
}

/// The first quote from `at` on that is not doubled, if a field can end after it. Otherwise the
/// opening quote was just a byte, or the block began inside a field.
#[inline]
fn closing_quote(format: Format, block: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at = find(block, at, |bytes| bytes.is(b'"'));
        match *block.get(at + 1..)? {
            [b'"', ..] => at += 2,
            [] | [b'\r', b'\n', ..] => return Some(at),
            [next, ..] => return (next == format.separator || next == format.line_end).then_some(at),
        }
    }
}
