//! Lines of a key and a value: YAML, TOML, and stanzas like those of mail headers. A column is a key.
//!
//! A row is a line with all that is nested under it, where such records are alike, and else a line.

use std::ops::Range;

use super::column::mix_text;
use super::markup::{self, Row, Syntax, Unit};
use super::{Column, Dialect, Rows, Sample, mix};
use crate::kernel::Kernel;
use crate::kernel::records::scan::find;

const FAMILY: u64 = 7;
const LONGEST_KEY: usize = 48;
/// A sample is judged by this many lines. It has at least this many different keys, unlike a log whose
/// lines start with their level.
const SAMPLE_LINES: usize = 32;
const LEAST_KEYS: usize = 2;
const LEAST_LINES: usize = 8;
/// On average a line is no longer than this.
const LONGEST_LINE: usize = 64;
/// The name of the column of keys that are ids.
const ID_COLUMN: u64 = 11;

/// The parts of a line.
struct Line {
    /// Lines after it that are deeper belong to its record.
    depth: usize,
    indentation: usize,
    key: Option<Range<usize>>,
    /// Empty at the line's end if there is none.
    value: Range<usize>,
    /// Whether it starts with a dash, or is a blank line, `---` or `[title]`.
    has_mark: bool,
    end: usize,
}

impl Line {
    #[inline(always)]
    fn read(block: &[u8], start: usize) -> Self {
        let text_end = value_end(block, start);
        let end = block.len().min(find(block, text_end, |bytes| bytes.is(b'\n')) + 1);
        let indentation = block[start..text_end].iter().take_while(|&&byte| byte == b' ').count();
        let mut at = start + indentation;
        if matches!(block[start..text_end], [] | [b'-', b'-', b'-'] | [b'[', b'[', .., b']', b']']) {
            return Self { depth: 0, indentation, key: None, value: text_end..text_end, has_mark: true, end };
        }
        let has_dash = block[at..text_end].starts_with(b"- ");
        at += if has_dash { 2 } else { 0 };
        let (key, value) = match key_len(&block[at..text_end]) {
            Some((len, skipped)) => (Some(at..at + len), at + skipped..text_end),
            None => (None, at..text_end),
        };
        // The entries of a list may be indented no more than the key above them.
        let rank = match (value.is_empty(), has_dash) {
            (true, false) => 1,
            (_, true) => 2,
            (false, false) => 3,
        };
        Self { depth: 3 * indentation + rank, indentation, key, value, has_mark: has_dash, end }
    }
}

/// How long the key is that `text` starts with, and where its value starts.
#[inline(always)]
fn key_len(text: &[u8]) -> Option<(usize, usize)> {
    let is_key = |byte: &&u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_-./\"'".contains(byte);
    let len = text.iter().take(LONGEST_KEY).take_while(is_key).count();
    match text[len..] {
        _ if len == 0 => None,
        [b':'] => Some((len, len + 1)),
        [b':', b' ', ..] => Some((len, len + 2)),
        [b' ', b'=', b' ', ..] => Some((len, len + 3)),
        _ => None,
    }
}

#[inline(always)]
fn value_end(block: &[u8], at: usize) -> usize {
    let end = find(block, at, |bytes| bytes.is(b'\n'));
    end - usize::from(end > at && block[end - 1] == b'\r')
}

pub fn recognise(sample: Sample) -> Option<Dialect> {
    let (mut lines, mut strays, mut len) = (0, 0, 0);
    let mut keys = Vec::new();
    for text in sample.lines().take(SAMPLE_LINES) {
        let line = Line::read(text, 0);
        lines += 1;
        len += text.len();
        strays += usize::from(line.key.is_none() && !line.has_mark);
        if 4 * strays > SAMPLE_LINES {
            return None;
        }
        keys.extend(line.key.map(|key| &text[key]).filter(|key| !key[0].is_ascii_digit()));
    }
    let has_keys = 2 * keys.len() >= lines;
    keys.dedup();
    let fits = has_keys && keys.len() >= LEAST_KEYS && 4 * strays <= lines && len <= LONGEST_LINE * lines;
    (fits && lines >= LEAST_LINES).then_some(Dialect::Pairs(Unit::Item))
}

pub fn survey(text: &[u8]) -> Unit {
    markup::best_unit(&mut Pairs, text, FAMILY, |at| Some(Line::read(text, at).end))
}

pub fn split(kernel: Kernel, unit: Unit, block: &[u8], start: usize, rows: &mut Rows) {
    markup::split(kernel, &mut Pairs, block, start, unit, FAMILY, rows);
}

struct Pairs;

impl Syntax for Pairs {
    type Stop = Stop;
    /// A hash of the last key, which also names the lines without one.
    type Context = u64;

    fn read(&mut self, block: &[u8], start: usize, unit: Unit, name: &mut u64, row: &mut Row<Stop>) -> usize {
        let column = |name| Column { name, family: FAMILY };
        let mut line = Line::read(block, start);
        let depth = line.depth;
        loop {
            match line.key {
                // Records that are filed under their ids would each get a template of their own.
                Some(key) if line.value.is_empty() && block[key.clone()].iter().any(u8::is_ascii_digit) => {
                    row.push(key, column(mix(ID_COLUMN, line.indentation as u64)), Stop::Key);
                }
                Some(key) => {
                    *name = mix_text(mix(FAMILY, line.indentation as u64), block, key);
                    if !line.value.is_empty() {
                        row.push(line.value, column(*name), Stop::Line);
                    }
                }
                None if line.value.is_empty() => {}
                None => row.push(line.value, column(mix(*name, 1)), Stop::Keyless),
            }
            let end = line.end;
            if unit == Unit::Item || end == block.len() || row.is_full() {
                return end;
            }
            line = Line::read(block, end);
            if line.depth <= depth {
                return end;
            }
        }
    }

    #[inline(always)]
    fn value_end(&self, stop: Stop, block: &[u8], at: usize) -> Option<usize> {
        match stop {
            Stop::Line => Some(value_end(block, at)),
            Stop::Key => {
                let len =
                    block[at..].iter().take(LONGEST_KEY).position(|&byte| byte == b':' || byte <= b' ')?;
                block[at..at + len].iter().any(u8::is_ascii_digit).then_some(at + len)
            }
            // Any line would fit such a slot, so it must be seen to have no key.
            Stop::Keyless => {
                let is_plain = !matches!(block.get(at)?, b' ' | b'-' | b'\r' | b'\n');
                let start = &block[at..block.len().min(at + LONGEST_KEY + 3)];
                let start = &start[..value_end(start, 0)];
                (is_plain && key_len(start).is_none()).then(|| value_end(block, at))
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Stop {
    Line,
    Key,
    Keyless,
}
