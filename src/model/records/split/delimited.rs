//! Tables: a row is a line, and a column a place between separators.

use super::super::cell::{Cell, is_short, short_cell};
use super::table::{MAX_SLOTS, Name, Slot, Table, mix, mix_bytes};
use super::{Splitter, Variety, hot_split, whole_lines};
use crate::kernel::records::scan::{find, mask, padded};

pub static SPLITTER: Splitter =
    Splitter { recognise, split: hot_split!(split), keeps_repeats: false, toll: 0.0 };

/// Commas come last, since beside another separator they are part of the values.
const SEPARATORS: [u8; 4] = *b"\t;|,";
/// How many rows show the usual number of fields.
const SURVEY: usize = 32;

fn recognise(sample: &[u8]) -> Option<Variety> {
    let start = memchr::memchr(b'\n', sample)? + 1;
    let end = memchr::memrchr(b'\n', sample)? + 1;
    let fit = |separator: u8| {
        memchr::memchr(separator, sample)?;
        let (widths, len) = widths(separator, &sample[..end], start);
        let usual = *widths.get(widths.len() / 2)?;
        let exact = widths.iter().filter(|&&width| width == usual).count();
        let near = widths.iter().filter(|&&width| width > 1 && belongs(width, usual)).count();
        // Lines of prose, code and logs have a few separators too, but far apart and not in step.
        let field = len / widths.iter().sum::<usize>();
        let regular = 4 * exact >= 3 * widths.len() && (field <= 24 || usual >= 5);
        let ragged = 4 * near >= 3 * widths.len() && field <= 16 && usual >= 3;
        let is_code = || {
            usual < 8 && 2 * whole_lines(sample).filter(|line| line.starts_with(b"\t")).count() > widths.len()
        };
        (usual > 1 && widths.len() >= 3 && (regular || ragged) && !is_code()).then_some(usual)
    };
    // A few bars or semicolons in the values of a wide table do not make it theirs.
    let fits = SEPARATORS.map(fit);
    let widest = fits.iter().flatten().max()?;
    let place = fits.iter().position(|fit| fit.is_some_and(|width| 2 * width > *widest))?;
    Some(SEPARATORS[place].into())
}

/// The numbers of fields of the first rows that are not empty, sorted, and the length of those rows.
fn widths(separator: u8, block: &[u8], start: usize) -> (Vec<usize>, usize) {
    let (mut rows, mut widths) = (Rows::new(separator, block, start), Vec::with_capacity(SURVEY));
    while rows.at < block.len() && widths.len() < SURVEY {
        let start = rows.at;
        rows.next();
        if rows.at - start > 2 {
            widths.push(rows.slots.len());
        }
    }
    widths.sort_unstable();
    (widths, rows.at - start)
}

fn belongs(width: usize, usual: usize) -> bool {
    2 * width > usual && width <= 2 * usual && width < MAX_SLOTS
}

#[inline(always)]
fn split(separator: Variety, block: &[u8], start: usize, table: &mut Table) {
    let separator = separator as u8;
    let middle = find(block, start.midpoint(block.len()), |bytes| bytes.is(b'\n')) + 1;
    let (widths, _) = widths(separator, block, if middle < block.len() { middle } else { start });
    let usual = widths.get(widths.len() / 2).copied().unwrap_or(1);
    // Files with the same headings share their columns.
    let first = &block[start..find(block, start, |bytes| bytes.is(b'\n'))];
    let is_heading = first.iter().filter(|byte| byte.is_ascii_digit()).count() <= first.len() / 8;
    let group = mix_bytes(mix(separator.into(), usual as u64), if is_heading { first } else { b"" });
    let name = |place| Name { own: mix(group, place as u64), family: 1 };

    let mut rows = Rows::new(separator, block, start);
    // The template of the last whole row without quotes, and its line ending.
    let mut plain: Option<(u32, &[u8])> = None;
    while rows.at < block.len() && !table.is_full() {
        if let Some((template, ending)) = plain.take() {
            let mut at = rows.at;
            while let Some(end) = table.push_cells(
                at,
                template,
                usual,
                #[inline(always)]
                |cells| plain_row(separator, ending, block, at, cells),
            ) {
                at = end;
            }
            rows.seek(at);
            continue;
        }
        let (at, quoted) = (rows.at, rows.next());
        let (row, slots) = (at..rows.at, &rows.slots[..]);
        if slots.len() == usual && usual < MAX_SLOTS && !quoted {
            let ending = &block[slots[usual - 1].end as usize..row.end];
            plain = table
                .push(block, row, slots, group, name)
                .map(|template| (template, ending))
                .filter(|_| !ending.is_empty());
        } else if row.len() <= 2 {
            table.push(block, row, &[], group, name);
        } else if belongs(slots.len(), usual) && (slots.len() == usual || at > start && row.end < block.len())
        {
            // The block's edges cut the first and the last row, and those would put the columns out of step.
            table.push(block, row, slots, group, name);
        }
    }
}

/// Where the row at `start` ends, if it has no quotes, this `ending`, and a short field for each of the `cells`.
#[inline(always)]
fn plain_row(separator: u8, ending: &[u8], block: &[u8], start: usize, cells: &mut [Cell]) -> Option<usize> {
    let (mut field, mut longest, mut cells) = (start, 0, cells.iter_mut());
    let mut base = start;
    loop {
        let bytes = block.get(base..)?.first_chunk()?;
        let stops = mask(bytes, |bytes| bytes.is(b'\n').or(bytes.is(b'"')).or(bytes.is(b'\r')));
        let mut ends = (mask(bytes, |bytes| bytes.is(separator)) | stops) & (stops ^ stops.wrapping_sub(1));
        while ends != 0 {
            let end = base + ends.trailing_zeros() as usize;
            *cells.next()? = short_cell(field, end - field);
            (field, longest, ends) = (end + 1, longest.max(end - field), ends & (ends - 1));
        }
        if stops != 0 {
            let ends_well =
                block[field - 1] == ending[0] && block.get(field - 2 + ending.len()) == Some(&b'\n');
            return (ends_well && cells.len() == 0 && is_short(longest)).then_some(field - 1 + ending.len());
        }
        base += 64;
    }
}

/// Walks from row to row, along the bits that mark separators, quotes and line breaks.
struct Rows<'a> {
    block: &'a [u8],
    separator: u8,
    at: usize,
    /// The fields of the last row, without their quotes.
    slots: Vec<Slot>,
    /// The marks from `base` on that are still to come.
    base: usize,
    marks: u64,
}

impl<'a> Rows<'a> {
    fn new(separator: u8, block: &'a [u8], at: usize) -> Self {
        Self { block, separator, at, slots: Vec::new(), base: at, marks: marks(separator, block, at) }
    }

    fn seek(&mut self, at: usize) {
        (self.at, self.base, self.marks) = (at, at, marks(self.separator, self.block, at));
    }

    /// Moves past a row, and says whether any of its fields was in quotes.
    #[inline(always)]
    fn next(&mut self) -> bool {
        let Self { block, separator, at: mut field, mut base, mut marks, .. } = *self;
        let (mut slots, mut quoted) = (std::mem::take(&mut self.slots), false);
        slots.clear();
        // Where the closing quote of the current field is, if it has one.
        let mut closing = None;
        self.at = loop {
            while marks == 0 && base + 64 < block.len() {
                base += 64;
                marks = self::marks(separator, block, base);
            }
            let at = (base + marks.trailing_zeros() as usize).min(block.len());
            marks &= marks.wrapping_sub(1);
            match block.get(at) {
                Some(&byte) if byte == separator => {
                    if slots.len() < MAX_SLOTS {
                        slots.push(Slot::new(field, closing.unwrap_or(at)));
                    }
                    (field, closing) = (at + 1, None);
                }
                Some(b'"') => {
                    if at == field
                        && closing.is_none()
                        && let Some(end) = closing_quote(separator, block, at + 1)
                    {
                        (field, closing, quoted) = (at + 1, Some(end), true);
                        if end - base >= 63 {
                            (base, marks) = (end, self::marks(separator, block, end));
                        }
                        marks &= !1 << (end - base);
                    }
                }
                byte => {
                    let end = at - usize::from(byte.is_some() && at > field && block[at - 1] == b'\r');
                    slots.push(Slot::new(field, closing.unwrap_or(end)));
                    break at + usize::from(byte.is_some());
                }
            }
        };
        (self.slots, self.base, self.marks) = (slots, base, marks);
        quoted
    }
}

#[inline(always)]
fn marks(separator: u8, block: &[u8], at: usize) -> u64 {
    mask(&padded(block, at), |bytes| bytes.is(separator).or(bytes.is(b'\n')).or(bytes.is(b'"')))
}

/// The first quote from `at` on that is not doubled, if a field can end after it. Otherwise the
/// opening quote was just a byte, or the block began inside a field.
#[inline]
fn closing_quote(separator: u8, block: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at = find(block, at, |bytes| bytes.is(b'"'));
        match *block.get(at + 1..)? {
            [b'"', ..] => at += 2,
            [] | [b'\n', ..] | [b'\r', b'\n', ..] => return Some(at),
            [next, ..] => return (next == separator).then_some(at),
        }
    }
}
