//! FASTQ: a row is four lines. The numbers in a read's title, its bases and its qualities are columns.

use super::table::{Name, Slot, Table, mix};
use super::{Splitter, Variety, hot_split, whole_lines, without_return};

pub static SPLITTER: Splitter =
    Splitter { recognise, split: hot_split!(split), keeps_repeats: true, toll: 0.0 };

/// The most fields that a title is cut into.
const FIELDS: usize = 16;

fn recognise(sample: &[u8]) -> Option<Variety> {
    let lines: Vec<&[u8]> = whole_lines(sample).take(11).collect();
    let is_read = |lines: &[&[u8]]| {
        lines[0].starts_with(b"@") && lines[2].starts_with(b"+") && lines[1].len() == lines[3].len()
    };
    lines.windows(4).any(is_read).then_some(0)
}

#[inline(always)]
fn split(_: Variety, block: &[u8], start: usize, table: &mut Table) {
    let (mut slots, mut lines) = (Vec::new(), Vec::new());
    // Where the last four lines start, and where the last of them ends.
    let (mut edges, mut seen) = ([start; 5], 0);
    for end in memchr::memchr_iter(b'\n', &block[start..]) {
        (edges, seen) = ([edges[1], edges[2], edges[3], edges[4], start + end + 1], seen + 1);
        if seen < 4 || block[edges[0]] != b'@' || block[edges[2]] != b'+' || block[edges[1]] == b'@' {
            continue;
        }
        slots.clear();
        lines.clear();
        for (line, edge) in edges.windows(2).enumerate() {
            let end = edge[0] + without_return(&block[edge[0]..edge[1] - 1]).len();
            let before = slots.len();
            if line % 2 == 1 {
                slots.push(Slot::new(edge[0], end));
            } else {
                fields(block, edge[0] + 1, end, &mut slots);
            }
            lines.extend((0..slots.len() - before).map(|field| (line * FIELDS + field) as u64));
        }
        let name = |place: usize| Name { own: mix(2, lines[place]), family: 2 };
        table.push(block, edges[0]..edges[4], &slots, 2, name);
        seen = 0;
    }
}

fn fields(block: &[u8], mut start: usize, end: usize, slots: &mut Vec<Slot>) {
    if start < end {
        for field in block[start..end].splitn(FIELDS, |byte| b" :/#=_".contains(byte)) {
            slots.push(Slot::new(start, start + field.len()));
            start += field.len() + 1;
        }
    }
}
