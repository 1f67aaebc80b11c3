//! Finding the separator of a sample, and what stands before each record.

use super::super::{Dialect, Sample};
use super::{Format, belongs, widths};

/// Commas come last, since beside another separator they are part of the values.
const USUAL_SEPARATORS: [u8; 4] = *b"\t;|,";
/// Signs that stand as often in each line of a log or a listing as a separator does. So do a prefix's zeros.
const PUNCTUATION: &[u8] = b" .:-/=_'[](){}<>+*#%&@$!?\\\0";
/// One of those is a separator only if it makes this many fields, and is the most frequent sign.
const LEAST_PUNCTUATED_FIELDS: usize = 5;
/// Any other separator stands equally often in this many lines.
const EQUAL_LINES: usize = 4;
const LEAST_RECORDS: usize = 3;
/// Lines of prose, code and logs have a few separators too, but far apart and not in step. So fields are on
/// average no longer than this, unless there are many.
const LONGEST_FIELD: usize = 24;
const MANY_FIELDS: usize = 5;
/// The same for records whose widths differ.
const LONGEST_RAGGED_FIELD: usize = 16;
const LEAST_RAGGED_FIELDS: usize = 3;
/// Lines that start with a tab are code, unless they have this many fields.
const LEAST_INDENTED_FIELDS: usize = 8;
const LONGEST_PREFIX: usize = 16;

impl Format {
    /// Whether the separator is a sign that other text is full of too.
    pub fn is_punctuated(self) -> bool {
        PUNCTUATION.contains(&self.separator)
    }
}

pub fn recognise(sample: Sample) -> Option<Dialect> {
    if is_quoted_log(sample) {
        return Some(Dialect::Delimited(Format { separator: b' ', line_end: sample.line_end, prefix: 0 }));
    }
    let other = other_separator(sample);
    let (rare, punctuation) = match other {
        Some(separator) if PUNCTUATION.contains(&separator) => (None, other),
        _ => (other, None),
    };
    let fit = |separator| Some((separator, usual_width(sample, separator)?));
    let fits: Vec<(u8, usize)> = USUAL_SEPARATORS.into_iter().filter_map(fit).collect();
    let widest = fits.iter().map(|&(_, width)| width).max().unwrap_or(0);
    let rare = rare.and_then(fit).filter(|&(_, width)| width > widest);
    // A few bars or semicolons in the values of a wide table do not make it theirs.
    let usual = fits.into_iter().find(|&(_, width)| 2 * width > widest);
    let separator = match rare.or(usual) {
        Some((separator, _)) => separator,
        None => punctuation.filter(|&separator| has_equal_widths(sample, separator))?,
    };
    let prefix = prefix_len(sample, separator) as u8;
    let explains_controls = prefix > 0 || separator.is_ascii_control() && separator != b'\t';
    let format = Format { separator, line_end: sample.line_end, prefix };
    (explains_controls || !sample.has_controls).then_some(Dialect::Delimited(format))
}

/// Whether spaces separate equally many fields in each line, some of them in quotes, as in a web server's log.
fn is_quoted_log(sample: Sample) -> bool {
    let has_quoted_field = |line: &[u8]| {
        memchr::memchr_iter(b'"', line)
            .any(|at| matches!(line[..at], [.., before, b' '] if !USUAL_SEPARATORS.contains(&before)))
    };
    !sample.has_controls
        && sample.lines().take(EQUAL_LINES).all(has_quoted_field)
        && has_equal_widths(sample, b' ')
}

/// Whether a `separator` that is also punctuation makes the same number of fields in each line.
fn has_equal_widths(sample: Sample, separator: u8) -> bool {
    // The widths are sorted, and one line at either end may be odd.
    match sample_widths(sample, separator).as_ref().map(|(widths, _)| &widths[..]) {
        Some(&[_, least, .., most, _]) => least == most && least >= LEAST_PUNCTUATED_FIELDS,
        _ => false,
    }
}

/// The [`widths`] of the sample's whole lines.
fn sample_widths(sample: Sample, separator: u8) -> Option<(Vec<usize>, usize)> {
    memchr::memchr(separator, sample.text)?;
    let start = memchr::memchr(sample.line_end, sample.text)? + 1;
    let end = memchr::memrchr(sample.line_end, sample.text)? + 1;
    Some(widths(Format { separator, line_end: sample.line_end, prefix: 0 }, &sample.text[..end], start))
}

/// How many fields most records have, if `separator` makes a table of the sample.
fn usual_width(sample: Sample, separator: u8) -> Option<usize> {
    let (widths, len) = sample_widths(sample, separator)?;
    let usual = *widths.get(widths.len() / 2)?;
    if usual < 2 || widths.len() < LEAST_RECORDS {
        return None;
    }
    let are_most = |count: usize| 4 * count >= 3 * widths.len();
    let exact = widths.iter().filter(|&&width| width == usual).count();
    let near = widths.iter().filter(|&&width| width > 1 && belongs(width, usual)).count();
    let field_len = len / widths.iter().sum::<usize>();
    let is_regular = are_most(exact) && (field_len <= LONGEST_FIELD || usual >= MANY_FIELDS);
    let is_ragged = are_most(near) && field_len <= LONGEST_RAGGED_FIELD && usual >= LEAST_RAGGED_FIELDS;
    let is_code = || {
        let indented = sample.lines().filter(|line| line.starts_with(b"\t")).count();
        usual < LEAST_INDENTED_FIELDS && 2 * indented > widths.len()
    };
    ((is_regular || is_ragged) && !is_code()).then_some(usual)
}

/// The most frequent of the signs that stand equally often in the first lines, unless it is a usual separator.
fn other_separator(sample: Sample) -> Option<u8> {
    let histogram = |line: &[u8]| {
        let mut counts = [0_u16; 256];
        for byte in outside_quotes(line) {
            counts[usize::from(byte)] = counts[usize::from(byte)].saturating_add(1);
        }
        counts
    };
    let mut lines = sample.lines().filter(|line| !line.is_empty());
    let line = lines.next()?;
    let first = histogram(line);
    let mut steady = first;
    for _ in 1..EQUAL_LINES {
        for (steady, count) in steady.iter_mut().zip(histogram(lines.next()?)) {
            *steady = if *steady == count { count } else { 0 };
        }
    }
    let signs = || line.iter().copied().filter(|&byte| !byte.is_ascii_alphanumeric() && byte != b'"');
    let separator = signs().filter(|&sign| sign != b'\r').max_by_key(|&sign| steady[usize::from(sign)])?;
    let count = steady[usize::from(separator)];
    let is_convincing = if PUNCTUATION.contains(&separator) {
        let is_most_frequent = signs().all(|sign| first[usize::from(sign)] <= count);
        usize::from(count) + 1 >= LEAST_PUNCTUATED_FIELDS && is_most_frequent
    } else {
        count > 0 && !USUAL_SEPARATORS.contains(&separator)
    };
    is_convincing.then_some(separator)
}

/// The bytes of `line` but for those in fields that are quoted between usual separators.
fn outside_quotes(line: &[u8]) -> impl Iterator<Item = u8> {
    let mut is_inside = false;
    let mut may_open = true;
    line.iter().copied().filter(move |&byte| {
        let is_toggle = byte == b'"' && (is_inside || may_open);
        is_inside ^= is_toggle;
        // A doubled quote closes and opens again.
        may_open = is_toggle || USUAL_SEPARATORS.contains(&byte);
        !is_inside
    })
}

/// How many binary bytes stand before each record.
fn prefix_len(sample: Sample, separator: u8) -> usize {
    let mut binary = [0; LONGEST_PREFIX];
    let (mut lines, mut controls) = (0, 0);
    for line in sample.lines() {
        lines += 1;
        for (count, &byte) in binary.iter_mut().zip(line).take_while(|(_, byte)| **byte != separator) {
            let is_control = byte.is_ascii_control() && !byte.is_ascii_whitespace();
            *count += usize::from(is_control || !byte.is_ascii());
            controls += usize::from(is_control);
        }
    }
    // Bytes beyond ASCII alone are a first field in another script.
    if 4 * controls < lines {
        return 0;
    }
    match binary.iter().rposition(|&count| 3 * count >= lines).map_or(0, |last| last + 1) {
        // The low byte of a big-endian length looks like text.
        len @ (3 | 7) => len + 1,
        len => len,
    }
}
