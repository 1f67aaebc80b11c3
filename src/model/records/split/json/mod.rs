//! JSON: compact, indented, one object a line, behind a prefix or inside a string. A column is a key.
//!
//! A row is a line where each line has an object and they are alike. Otherwise it ends at `}`. Nothing is
//! validated, so a block may start anywhere.

mod syntax;
mod tokens;

use memchr::{memchr, memchr_iter, memmem};
use syntax::{Context, Json};
use tokens::{scalar_end, string_end};

use super::markup::{self, Unit};
use super::sample::BYTE_ORDER_MARK;
use super::{Dialect, Rows, Sample};
use crate::kernel::Kernel;

/// A sample is JSON if it has this many colons and square brackets, and at most this many words that are no value.
const LEAST_MARKS: usize = 4;
const MOST_STRAYS: usize = 2;
/// After this many marks there is no more doubt.
const ENOUGH_MARKS: usize = 128;
/// How far the first key is looked for, and the first line.
const KEY_REACH: usize = 4 << 10;
const LINE_REACH: usize = 64 << 10;
const LEAST_LINES: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Style {
    /// Whether each line has other text before its object.
    has_prefix: bool,
    unit: Unit,
}

pub fn recognise(Sample { text, .. }: Sample) -> Option<Dialect> {
    let start = after_first_key(text, 0);
    let (mut marks, mut strays) = (0, 0);
    let mut at = start;
    while at < text.len() && marks < ENOUGH_MARKS {
        at = match text[at] {
            b'"' => string_end::<false>(text, at + 1) + 1,
            b' ' | b'\t' | b'\r' | b'\n' | b'{' | b'}' | b',' => at + 1,
            b':' | b'[' | b']' => {
                marks += 1;
                at + 1
            }
            _ => {
                let end = scalar_end(text, at + 1);
                strays += usize::from(!is_scalar(&text[at..end]));
                end
            }
        };
        if strays > MOST_STRAYS {
            return None;
        }
    }
    (marks >= LEAST_MARKS && start < text.len() / 2)
        .then_some(Dialect::Json(Style { has_prefix: false, unit: Unit::Item }))
}

fn is_scalar(word: &[u8]) -> bool {
    let is_number = matches!(word, [b'-' | b'0'..=b'9', .., b'0'..=b'9'] | [b'0'..=b'9']);
    (is_number && !word.contains(&b':')) || matches!(word, b"true" | b"false" | b"null" | b"NaN")
}

pub fn recognise_after_prefix(sample: Sample) -> Option<Dialect> {
    let has_prefix = |line: &[u8]| {
        line.ends_with(b"}") && !line.trim_ascii_start().starts_with(b"{") && object_start(line).is_some()
    };
    let (mut lines, mut prefixed) = (0, 0);
    for line in sample.lines() {
        lines += 1;
        prefixed += usize::from(has_prefix(line));
        if lines - prefixed > prefixed + LEAST_LINES {
            return None;
        }
    }
    (prefixed >= LEAST_LINES && 4 * prefixed >= 3 * lines)
        .then_some(Dialect::Json(Style { has_prefix: true, unit: Unit::Item }))
}

fn object_start(line: &[u8]) -> Option<usize> {
    memmem::find(line, b"{\"")
}

/// A place from `start` on that is probably outside any string: after the first key, if one is near.
fn after_first_key(block: &[u8], start: usize) -> usize {
    let near = &block[start..block.len().min(start + KEY_REACH)];
    let ends_key = |&at: &usize| {
        near[..at].last() != Some(&b'\\') && near[at + 1..].trim_ascii_start().starts_with(b":")
    };
    memchr_iter(b'"', near).find(ends_key).map_or(start, |at| start + at + 1)
}

pub fn survey(Style { has_prefix, .. }: Style, text: &[u8]) -> Style {
    let resume = |at| {
        let (start, line) = second_line(text, at)?;
        (has_prefix || matches!(line, [b'{', .., b'}'] | [b'{', .., b'}', b','])).then_some(start)
    };
    let unit = markup::best_unit(&mut Json::new(has_prefix), text, Context::default(), resume);
    Style { has_prefix, unit }
}

pub fn split(kernel: Kernel, Style { has_prefix, unit }: Style, block: &[u8], start: usize, rows: &mut Rows) {
    let text = &block[start..];
    let text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
    let first = match unit {
        _ if has_prefix => start,
        Unit::Record if text.starts_with(b"{") => start,
        Unit::Record => second_line(block, start).map_or(start, |(at, _)| at),
        // A file in an archive starts outside any string. A block may start anywhere.
        Unit::Item if start > 0 && matches!(text.trim_ascii_start(), [b'[' | b'{', ..]) => start,
        Unit::Item => after_first_key(block, start),
    };
    markup::split(kernel, &mut Json::new(has_prefix), block, first, unit, Context::default(), rows);
}

/// Where the first line starts that is surely whole, and its text.
fn second_line(block: &[u8], start: usize) -> Option<(usize, &[u8])> {
    let near = &block[..block.len().min(start + LINE_REACH)];
    let at = start + memchr(b'\n', &near[start..])? + 1;
    let len = memchr(b'\n', &near[at..])?;
    Some((at, near[at..at + len].trim_ascii_end()))
}
