//! Logs: a row is a line, and each word with a digit in it is a slot.
//!
//! A slot's column depends on its place, on the fixed text before it and on the look of the first value there.

use std::ops::Range;

use super::column::mix_text;
use super::{Column, Dialect, Rows, Sample, Slot, mix};
use crate::kernel::Kernel;
use crate::kernel::records::scan::{Vector, mask, padded};

const TAG: u64 = 4;
/// A longer line goes on in another row.
const MAX_ROW_SLOTS: usize = 128;
/// How much of the fixed text before a slot names its column, and how many parts of its first value.
const CONTEXT: usize = 12;
const PARTS: usize = 12;
/// A sample is judged by at most this many lines, and needs at least this many.
const SAMPLE_LINES: usize = 32;
const LEAST_LINES: usize = 3;
/// A line of a log starts with a time or an address: this many digits in this many bytes.
const LEAST_DIGITS: usize = 4;
const LINE_START: usize = 40;

pub fn recognise(sample: Sample) -> Option<Dialect> {
    let (mut lines, mut numbered) = (0, 0);
    for line in sample.lines().take(SAMPLE_LINES).filter(|line| !line.is_empty()) {
        let digits = line.iter().take(LINE_START).filter(|byte| byte.is_ascii_digit()).count();
        lines += 1;
        numbered += usize::from(digits >= LEAST_DIGITS.min(line.len().div_ceil(2)));
    }
    (lines >= LEAST_LINES && 3 * numbered >= 2 * lines).then_some(Dialect::Log { line_end: sample.line_end })
}

#[inline(always)]
fn is_word(bytes: Vector) -> Vector {
    bytes.within(b'-', b':').or(bytes.within(b'a', b'z')).or(bytes.within(b'A', b'Z')).or(bytes.is(b'_'))
}

pub fn split(kernel: Kernel, line_end: u8, block: &[u8], start: usize, rows: &mut Rows) {
    kernel.run(
        #[inline(always)]
        || split_here(line_end, block, start, rows),
    );
}

#[inline(always)]
fn split_here(line_end: u8, block: &[u8], start: usize, rows: &mut Rows) {
    let mut slots: Vec<Slot> = Vec::new();
    let mut row = start;
    // Where the word starts that runs into these 64 bytes, and whether it has had a digit.
    let mut word = start;
    let mut carry = false;
    for base in (start..block.len()).step_by(64) {
        let bytes = padded(block, base);
        let words = mask(&bytes, is_word);
        let breaks = mask(&bytes, |bytes| bytes.is(line_end));
        // Adding its digits to a word carries one bit to just past its end.
        let (sum, first) = words.overflowing_add(mask(&bytes, |bytes| bytes.within(b'0', b'9')));
        let (sum, second) = sum.overflowing_add(carry.into());
        let ends = sum & !words;
        let word_before = |bit: u32| match !words & !(u64::MAX << bit) {
            0 => word,
            gaps => base + gaps.ilog2() as usize + 1,
        };
        let mut marks = ends | breaks;
        while marks != 0 {
            let bit = marks.trailing_zeros();
            marks &= marks - 1;
            let at = base + bit as usize;
            if ends >> bit & 1 == 1 {
                slots.push(Slot::new(word_before(bit), at));
            }
            let is_break = breaks >> bit & 1 == 1;
            if is_break || slots.len() == MAX_ROW_SLOTS {
                let line = row..at + usize::from(is_break);
                row = line.end;
                let column = |place| column(block, line.clone(), &slots, place);
                if rows.push(block, line.clone(), &slots, TAG, column).is_none() {
                    return;
                }
                slots.clear();
            }
        }
        carry = first | second;
        word = (!words).checked_ilog2().map_or(word, |gap| base + gap as usize + 1);
    }
}

fn column(block: &[u8], row: Range<usize>, slots: &[Slot], place: usize) -> Column {
    let value = slots[place].range();
    let before = place.checked_sub(1).map_or(row.start, |before| slots[before].end as usize);
    let context = before.max(value.start.saturating_sub(CONTEXT))..value.start;
    let family = look(&block[value]);
    Column { name: mix_text(mix(family, place as u64), block, context), family }
}

/// The order of the numbers, the words and the signs in `value`, as far as they say much.
fn look(value: &[u8]) -> u64 {
    let kind = |part: &[u8]| match part[0] {
        _ if part.iter().all(u8::is_ascii_digit) => b'0',
        // Letters and digits take turns at random in hashes.
        first if first.is_ascii_alphanumeric() => b'a',
        sign => sign,
    };
    let parts = value.chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric());
    parts.take(PARTS).fold(TAG, |look, part| mix(look, kind(part).into()))
}
