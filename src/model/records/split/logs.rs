//! Logs: a row is a line, and each word with a digit in it is a slot.
//!
//! A slot's column depends on its place, on the fixed text before it and on the look of the first value there.

use super::table::{Name, Slot, Table, mix, mix_bytes};
use super::{Splitter, Variety, hot_split, whole_lines};
use crate::kernel::records::scan::{Vector, mask, padded};

pub static SPLITTER: Splitter =
    Splitter { recognise, split: hot_split!(split), keeps_repeats: false, toll: 2.0 };

/// A longer line goes on in another row.
const MAX_ROW_SLOTS: usize = 128;
/// How much of the fixed text before a slot names its column.
const CONTEXT: usize = 12;

fn recognise(sample: &[u8]) -> Option<Variety> {
    let (mut lines, mut numbered) = (0, 0);
    for line in whole_lines(sample).take(32).filter(|line| !line.is_empty()) {
        let digits = line.iter().take(40).filter(|byte| byte.is_ascii_digit()).count();
        (lines, numbered) = (lines + 1, numbered + usize::from(digits >= 4.min(line.len().div_ceil(2))));
    }
    (lines >= 3 && 3 * numbered >= 2 * lines).then_some(0)
}

#[inline(always)]
fn is_word(bytes: Vector) -> Vector {
    bytes.within(b'-', b':').or(bytes.within(b'a', b'z')).or(bytes.within(b'A', b'Z')).or(bytes.is(b'_'))
}

#[inline(always)]
fn split(_: Variety, block: &[u8], start: usize, table: &mut Table) {
    let mut slots: Vec<Slot> = Vec::new();
    let mut push = |row: std::ops::Range<usize>, slots: &[Slot]| {
        let name = |place: usize| {
            let fixed = place.checked_sub(1).map_or(row.start, |before| slots[before].end as usize);
            let fixed = &block[fixed..slots[place].start as usize];
            let family = look(slots[place].of(block));
            Name {
                own: mix_bytes(mix(family, place as u64), &fixed[fixed.len().saturating_sub(CONTEXT)..]),
                family,
            }
        };
        table.push(block, row.clone(), slots, 4, name).is_some()
    };
    // Where the row starts, where the word starts that runs into these 64 bytes, and whether it has a digit.
    let (mut row, mut word, mut carry) = (start, start, false);
    for base in (start..block.len()).step_by(64) {
        let bytes = padded(block, base);
        let (words, breaks) = (mask(&bytes, is_word), mask(&bytes, |bytes| bytes.is(b'\n')));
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
            let (at, is_break) = (base + bit as usize, breaks >> bit & 1 == 1);
            if ends >> bit & 1 == 1 {
                slots.push(Slot::new(word_before(bit), at));
            }
            if is_break || slots.len() == MAX_ROW_SLOTS {
                let end = at + usize::from(is_break);
                if !push(row..end, &slots) {
                    return;
                }
                row = end;
                slots.clear();
            }
        }
        carry = first | second;
        word = (!words).checked_ilog2().map_or(word, |gap| base + gap as usize + 1);
    }
}

/// The order of the runs of digits, the runs of letters and the signs in `value`, as far as they say much.
fn look(value: &[u8]) -> u64 {
    let kind = |byte: &u8| match byte {
        b'0'..=b'9' => b'0',
        b'a'..=b'z' | b'A'..=b'Z' => b'a',
        sign => *sign,
    };
    // Letters and digits take turns at random in hashes.
    let part = |part: &[u8]| {
        if part.iter().all(u8::is_ascii_digit) { kind(&part[0]) } else { kind(&part[0]).max(b'a') }
    };
    let parts = value.chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric());
    parts.take(12).fold(4, |look, run| {
        mix(look, if run[0].is_ascii_alphanumeric() { part(run) } else { run[0] }.into())
    })
}
