//! Delimited text: a row is a record, and a column a place between separators.

mod quick;
mod recognise;
mod scanner;

pub use recognise::recognise;
use scanner::Scanner;

use super::column::mix_text;
use super::rows::MAX_SLOTS;
use super::sample::BYTE_ORDER_MARK;
use super::{Column, Rows, mix};
use crate::kernel::Kernel;
use crate::kernel::records::scan::find;

const FAMILY: u64 = 1;
/// How many records show the usual number of fields.
const SURVEY: usize = 32;
/// Headings have at most one digit in this many bytes.
const BYTES_PER_DIGIT: usize = 8;
const LONGEST_HEADINGS: usize = 64 << 10;

/// How the records are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Format {
    separator: u8,
    pub line_end: u8,
    /// How many binary bytes, such as its length, stand before each record. They are a slot of their own.
    prefix: u8,
}

/// The numbers of slots of the first records that are not blank, sorted, and the length of those records.
fn widths(format: Format, block: &[u8], start: usize) -> (Vec<usize>, usize) {
    let mut scanner = Scanner::new(format, block, start);
    let mut widths = Vec::with_capacity(SURVEY);
    while scanner.at < block.len() && widths.len() < SURVEY {
        scanner.read();
        if !scanner.is_blank() {
            widths.push(scanner.slots.len());
        }
    }
    widths.sort_unstable();
    (widths, scanner.at - start)
}

/// Whether a record of this `width` is of the same table as those of the `usual` one.
fn belongs(width: usize, usual: usize) -> bool {
    2 * width > usual && width <= 2 * usual && width < MAX_SLOTS
}

pub fn split(kernel: Kernel, format: Format, block: &[u8], start: usize, rows: &mut Rows) {
    let line_end = |at| find(block, at, |bytes| bytes.is(format.line_end));
    let middle = line_end(start.midpoint(block.len())) + 1;
    let (widths, _) = widths(format, block, if middle < block.len() { middle } else { start });
    let usual = widths.get(widths.len() / 2).copied().unwrap_or(1);
    let first = start..line_end(start);
    let digits = block[first.clone()].iter().filter(|byte| byte.is_ascii_digit()).count();
    let has_headings = digits <= first.len() / BYTES_PER_DIGIT && first.len() <= LONGEST_HEADINGS;
    // Files with the same headings share their columns.
    let headings = if has_headings { first } else { start..start };
    let table = mix_text(mix(format.separator.into(), usual as u64), block, headings);
    let column = |place: usize| Column { name: mix(table, place as u64), family: FAMILY };

    let mark = if block[start..].starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    let mut scanner = Scanner::new(format, block, start);
    if has_headings || mark > 0 {
        // Headings are fixed text, since they are unlike the values below them.
        scanner.seek(start + mark);
        scanner.read();
        rows.push(block, start..scanner.at, &[], table, column);
    }
    let mut quick = quick::Reader::new(format, block);
    kernel.run(
        #[inline(always)]
        || {
            while scanner.at < block.len() && !rows.is_full() {
                let row_start = scanner.at;
                scanner.read();
                let (row, slots) = (row_start..scanner.at, &scanner.slots[..]);
                // The block's edges cut the first and the last record, which would put the columns out of step.
                let is_at_edge = row.start == start || row.end == block.len();
                if scanner.is_blank() {
                    rows.push(block, row, &[], table, column);
                } else if slots.len() == usual && usual < MAX_SLOTS {
                    let Some(template) = rows.push(block, row.clone(), slots, table, column) else { break };
                    scanner.seek(quick.push_like(row, slots, scanner.has_quotes, template, rows));
                } else if belongs(slots.len(), usual) && !is_at_edge {
                    rows.push(block, row, slots, table, column);
                }
            }
        },
    );
}
