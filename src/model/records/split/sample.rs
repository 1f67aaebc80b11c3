//! A piece of a block, by which its dialect is recognised.

use memchr::{memchr, memchr_iter, memmem};

use crate::kernel::records::scan::{Vector, mask};

/// A sample grows from the least size until it has this many lines, or reaches the most.
const LINES: usize = 12;
pub const LEAST_SIZE: usize = 1 << 10;
const MOST_SIZE: usize = 64 << 10;
/// The size of a sample without lines, which has a few rows even if they are wide.
const UNBROKEN_SIZE: usize = 4 << 10;
/// Less says nothing.
const LEAST_TEXT: usize = 64;
/// Plain text has at most one control byte in this many.
const BYTES_PER_CONTROL: usize = 32;
/// Text with control bytes, as separators or before its rows, has at most one byte in this many that is
/// neither such nor printable ASCII. Machine code and arrays have more.
const BYTES_PER_HIGH_BYTE: usize = 8;
/// What pads a file in a tar archive, and is longer than any prefix of a row.
const PADDING: [u8; 16] = [0; 16];
pub const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Text that may start and end anywhere.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub text: &'a [u8],
    /// A line feed, or a carriage return if the text has only those.
    pub line_end: u8,
    /// Whether it has more control bytes than plain text does.
    pub has_controls: bool,
}

impl<'a> Sample<'a> {
    /// A start of `bytes` with enough lines to judge by, unless it is no text.
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        let first = without_padding(&bytes[..bytes.len().min(LEAST_SIZE)]);
        let controls = count(first, |bytes| bytes.within(0, 8).or(bytes.within(14, 26)));
        let has_controls = controls > first.len() / BYTES_PER_CONTROL;
        if has_controls && !may_be_rows(first, controls) {
            return None;
        }
        let start = &bytes[..bytes.len().min(UNBROKEN_SIZE)];
        let has_returns_alone = memchr(b'\n', start).is_none() && memchr(b'\r', start).is_some();
        let line_end = if has_returns_alone { b'\r' } else { b'\n' };
        let reach = if has_controls { start } else { &bytes[..bytes.len().min(MOST_SIZE)] };
        let size = match memchr_iter(line_end, reach).take(LINES).enumerate().last() {
            Some((line, end)) if line + 1 == LINES => (end + 1).max(LEAST_SIZE),
            Some((_, end)) => (end + 1).max(UNBROKEN_SIZE),
            None => UNBROKEN_SIZE,
        };
        let text = without_padding(&bytes[..size.min(bytes.len())]);
        (text.len() >= LEAST_TEXT).then_some(Self { text, line_end, has_controls })
    }

    /// The lines but for the first and the last, which may be cut.
    pub fn lines(self) -> impl Iterator<Item = &'a [u8]> {
        let mut ends = memchr_iter(self.line_end, self.text);
        let mut start = ends.next().map_or(0, |end| end + 1);
        ends.map(move |end| {
            let line = &self.text[start..end];
            start = end + 1;
            without_return(line)
        })
    }
}

pub fn without_return(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\r").unwrap_or(line)
}

/// Whether `bytes`, which have this many `controls`, are mostly text all the same.
fn may_be_rows(bytes: &[u8], controls: usize) -> bool {
    let high = count(bytes, |bytes| bytes.within(0x80, 0xFF));
    // Half of UTF-16 is zeros, and it is narrowed first.
    let zeros = count(bytes, |bytes| bytes.is(0));
    2 * controls <= bytes.len() && 3 * zeros <= bytes.len() && high <= bytes.len() / BYTES_PER_HIGH_BYTE
}

/// About how many of `bytes` pass `test`: the last few are left out.
#[inline(always)]
fn count(bytes: &[u8], test: impl Fn(Vector) -> Vector + Copy) -> usize {
    bytes.as_chunks().0.iter().map(|bytes| mask(bytes, test).count_ones() as usize).sum()
}

/// The longest part of `bytes` between paddings. One file's end is no reason to doubt the others.
fn without_padding(bytes: &[u8]) -> &[u8] {
    if memchr(0, bytes).is_none() {
        return bytes;
    }
    let mut longest = &bytes[..0];
    let mut start = 0;
    for end in memmem::find_iter(bytes, &PADDING).chain([bytes.len()]) {
        if end - start > longest.len() {
            longest = &bytes[start..end];
        }
        start = end + PADDING.len();
    }
    let zeros = longest.iter().take_while(|&&byte| byte == 0).count();
    &longest[zeros..]
}
