//! FASTQ: a row is four lines. The numbers in a read's title, its bases and its qualities are columns.

use super::sample::without_return;
use super::{Column, Dialect, Rows, Sample, Slot, mix};

const FAMILY: u64 = 2;
/// The most fields that a title is cut into.
const FIELDS: usize = 16;
const LINES_PER_READ: usize = 4;
/// Wherever they start, this many lines hold two whole reads.
const SAMPLE_LINES: usize = 3 * LINES_PER_READ - 1;

pub fn recognise(sample: Sample) -> Option<Dialect> {
    let lines: Vec<&[u8]> = sample.lines().take(SAMPLE_LINES).collect();
    let is_read = |lines: &[&[u8]]| {
        lines[0].starts_with(b"@") && lines[2].starts_with(b"+") && lines[1].len() == lines[3].len()
    };
    lines.windows(LINES_PER_READ).any(is_read).then_some(Dialect::Fastq)
}

pub fn split(block: &[u8], start: usize, rows: &mut Rows) {
    let mut slots = Vec::new();
    let mut names = Vec::new();
    // Where the last four lines start, and where the last of them ends.
    let mut edges = [start; LINES_PER_READ + 1];
    let mut unused_lines = 0;
    for end in memchr::memchr_iter(b'\n', &block[start..]) {
        edges = [edges[1], edges[2], edges[3], edges[4], start + end + 1];
        unused_lines += 1;
        // Qualities may start with `@` too, but then a title follows.
        let is_read = block[edges[0]] == b'@' && block[edges[1]] != b'@' && block[edges[2]] == b'+';
        if unused_lines < LINES_PER_READ || !is_read {
            continue;
        }
        slots.clear();
        names.clear();
        for (line, edge) in edges.windows(2).enumerate() {
            let end = edge[0] + without_return(&block[edge[0]..edge[1] - 1]).len();
            let before = slots.len();
            if line % 2 == 1 {
                slots.push(Slot::new(edge[0], end));
            } else {
                add_fields(block, edge[0] + 1, end, &mut slots);
            }
            names.extend((0..slots.len() - before).map(|field| (line * FIELDS + field) as u64));
        }
        let column = |place: usize| Column { name: mix(FAMILY, names[place]), family: FAMILY };
        rows.push(block, edges[0]..edges[4], &slots, FAMILY, column);
        unused_lines = 0;
    }
}

fn add_fields(block: &[u8], mut start: usize, end: usize, slots: &mut Vec<Slot>) {
    if start < end {
        for field in block[start..end].splitn(FIELDS, |byte| b" :/#=_".contains(byte)) {
            slots.push(Slot::new(start, start + field.len()));
            start += field.len() + 1;
        }
    }
}
