//! JSON, compact, indented or one object a line: a row ends at `}`, and a column is a key.
//!
//! Nothing is validated and no nesting is followed, so a block may start anywhere.

use super::super::cell::Cell;
use super::table::{Name, Slot, Table, mix, mix_bytes};
use super::{Splitter, Variety, hot_split};
use crate::kernel::records::scan::{Vector, find, padded};

pub static SPLITTER: Splitter =
    Splitter { recognise, split: hot_split!(split), keeps_repeats: false, toll: 0.0 };

/// The first places of an array have columns of their own. Each later element is a row.
const PLACES: u64 = 8;
const MAX_ROW_SLOTS: usize = 512;

fn recognise(sample: &[u8]) -> Option<Variety> {
    let (mut at, mut stray, mut marks) = (resume(sample, 0), 0, 0);
    let start = at;
    while let Some(&byte) = sample.get(at) {
        at = match byte {
            b'"' => string_end(sample, at + 1) + 1,
            b' ' | b'\t' | b'\r' | b'\n' | b'{' | b'}' | b',' => at + 1,
            b':' | b'[' | b']' => {
                marks += 1;
                at + 1
            }
            _ => {
                let end = scalar_end(sample, at + 1);
                let is_number =
                    matches!(sample[at..end], [b'-' | b'0'..=b'9', .., b'0'..=b'9'] | [b'0'..=b'9']);
                let fits = is_number && !sample[at..end].contains(&b':');
                stray +=
                    usize::from(!fits && !matches!(&sample[at..end], b"true" | b"false" | b"null" | b"NaN"));
                if stray > 2 {
                    return None;
                }
                end
            }
        };
    }
    (marks >= 4 && start < sample.len() / 2).then_some(0)
}

/// A place from `start` on that is probably outside any string: after the first key, if one is near.
fn resume(block: &[u8], start: usize) -> usize {
    let near = &block[start..block.len().min(start + 4096)];
    if matches!(near.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(near).trim_ascii_start(), [b'[' | b'{', ..])
        && start > 0
    {
        return start;
    }
    let ends_key = |&at: &usize| {
        near[..at].last() != Some(&b'\\') && near[at + 1..].trim_ascii_start().starts_with(b":")
    };
    memchr::memchr_iter(b'"', near).find(ends_key).map_or(start, |at| start + at + 1)
}

/// Where the string ends whose text starts at `at`: at its quote, or at a line break if it has none.
#[inline(always)]
fn string_end(block: &[u8], mut at: usize) -> usize {
    loop {
        at = find(block, at, |bytes| bytes.is(b'"').or(bytes.is(b'\\')).or(bytes.is(b'\n')));
        if block.get(at) != Some(&b'\\') {
            return at;
        }
        at += 2;
    }
}

#[inline(always)]
fn scalar_end(block: &[u8], at: usize) -> usize {
    find(block, at, |bytes| bytes.is(b',').or(bytes.within(1, b'"')).or(bytes.is(b'}')).or(bytes.is(b']')))
}

/// What the next value belongs to.
#[derive(Clone, Copy, Default)]
struct Place {
    key: u64,
    /// How many values have come since the key or the last `[`.
    index: u64,
}

impl Place {
    fn name(self) -> u64 {
        mix(self.key, self.index.min(PLACES))
    }
}

/// What is remembered of a template: the one that followed it last, and the place after it.
#[derive(Clone, Copy, Default)]
struct Habit {
    follower: Option<u32>,
    after: Place,
}

#[inline(always)]
fn split(_: Variety, block: &[u8], start: usize, table: &mut Table) {
    let (mut at, mut place) = (resume(block, start), Place::default());
    let (mut slots, mut names) = (Vec::new(), Vec::new());
    // The templates of earlier regions have no habits here.
    let (first, mut habits, mut last) = (table.templates.list.len(), Vec::<Habit>::new(), None::<usize>);
    while at < block.len() && !table.is_full() {
        let likely = last.and_then(|last| habits[last].follower);
        if let Some(template) = likely
            && let Some(end) = row_like(table, template, block, at, &mut slots)
        {
            table.push_as(block, at..end, &slots, template);
            let habit = template as usize - first;
            (at, place, last) = (end, habits[habit].after, Some(habit));
            continue;
        }
        let end = row(block, at, &mut place, &mut slots, &mut names);
        let tag = mix(mix(3, names.first().copied().unwrap_or(0)), place.name());
        let template = table.push(block, at..end, &slots, tag, |slot| Name { own: names[slot], family: 3 });
        let habit = template.and_then(|template| (template as usize).checked_sub(first));
        if let Some(habit) = habit {
            habits.resize(habits.len().max(habit + 1), Habit::default());
            habits[habit].after = place;
            last.inspect(|&last| habits[last].follower = template);
        }
        (at, last) = (end, habit);
    }
}

/// Where the row at `at` ends, if it has the fixed text of `template`. Most rows do, and then no key needs reading.
#[inline(always)]
fn row_like(
    table: &Table,
    template: u32,
    block: &[u8],
    mut at: usize,
    slots: &mut Vec<Slot>,
) -> Option<usize> {
    let start = at;
    slots.clear();
    for step in table.templates.steps_of(template) {
        let value = after_fixed(table, step.fixed, block, at)?;
        at = match (block[value.saturating_sub(1)], block.get(value)?) {
            (b'"', _) => string_end(block, value),
            (_, ..=b'"' | b'[' | b']' | b'{' | b'}' | b',') => return None,
            _ => scalar_end(block, value),
        };
        slots.push(Slot::new(value, at));
    }
    after_fixed(table, table.templates.list[template as usize].tail, block, at).filter(|&end| end > start)
}

/// Where `fixed text` ends, if it stands at `at`.
#[inline(always)]
fn after_fixed(table: &Table, fixed: Cell, block: &[u8], at: usize) -> Option<usize> {
    let fixed = table.longs.range(fixed);
    let equal = |from: usize| {
        Vector::new(&padded(block, fixed.start + from)).equals(Vector::new(&padded(block, at + from))).bits()
    };
    let same = match fixed.len() {
        ..=16 => equal(0).trailing_ones() as usize >= fixed.len(),
        17..=32 => (equal(0) | equal(16) << 16).trailing_ones() as usize >= fixed.len(),
        _ => block[at..].starts_with(&block[fixed.clone()]),
    };
    Some(at + fixed.len()).filter(|&end| same && end <= block.len())
}

/// Reads the row at `at` token by token, with the name of each slot, and returns where it ends.
fn row(block: &[u8], mut at: usize, place: &mut Place, slots: &mut Vec<Slot>, names: &mut Vec<u64>) -> usize {
    slots.clear();
    names.clear();
    // Whether the row began in an array, and whether it has met no key since.
    let mut keyless = true;
    while let Some(&byte) = block.get(at) {
        let (value, end) = match byte {
            b'"' => {
                let value = at + 1..string_end(block, at + 1);
                let end = block.len().min(value.end + 1);
                if let [b':', after @ ..] = block[end..].trim_ascii_start() {
                    let key = &block[value.clone()];
                    // Objects that are filed under their ids would each get a template of their own.
                    if after.trim_ascii_start().starts_with(b"{")
                        && key.last().is_some_and(u8::is_ascii_digit)
                    {
                        slots.push(Slot::new(value.start, value.end));
                        names.push(3);
                    }
                    (*place, keyless, at) = (Place { key: mix_bytes(3, key), index: 0 }, false, end);
                    if slots.len() >= MAX_ROW_SLOTS {
                        break;
                    }
                    continue;
                }
                (value, end)
            }
            b'}' | b']' if !slots.is_empty() && (byte == b'}' || keyless) => return at + 1,
            ..=b' ' | b'[' | b']' | b'{' | b'}' | b',' | b':' => {
                place.index *= u64::from(byte != b'[');
                at += 1;
                continue;
            }
            _ => {
                let end = scalar_end(block, at + 1);
                (at..end, end)
            }
        };
        slots.push(Slot::new(value.start, value.end));
        names.push(place.name());
        (place.index, at) = (place.index + 1, end);
        if place.index > PLACES || slots.len() >= MAX_ROW_SLOTS {
            break;
        }
    }
    at
}
