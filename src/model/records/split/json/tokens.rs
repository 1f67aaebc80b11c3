//! Where JSON's tokens end. All of them end with their line, so that one flaw spoils no more than that.

use crate::kernel::records::scan::find;

/// The first key of an object inside a string ends within this many bytes.
const KEY_REACH: usize = 64;

/// Where the string ends whose text starts at `at`: at its quote, or at a line break if it has none.
/// With `STOPS_AT_OBJECT`, it also ends at the `{` of an object inside it.
#[inline(always)]
pub fn string_end<const STOPS_AT_OBJECT: bool>(block: &[u8], start: usize) -> usize {
    let mut at = start;
    loop {
        at = find(block, at, |bytes| bytes.is(b'"').or(bytes.is(b'\\')).or(bytes.is(b'\n')));
        if block.get(at) != Some(&b'\\') {
            return at;
        }
        if STOPS_AT_OBJECT && at > start && starts_escaped_object(&block[at - 1..]) {
            return at - 1;
        }
        at += 2;
    }
}

fn starts_escaped_object(text: &[u8]) -> bool {
    let Some(key) = text.strip_prefix(b"{\\\"") else { return false };
    let end = key.iter().take(KEY_REACH).position(|&byte| byte == b'\\');
    end.is_some_and(|end| key[end..].starts_with(b"\\\":"))
}

/// Like [`string_end`], for a string inside a string, which ends at `\"`.
#[inline(always)]
pub fn escaped_string_end(block: &[u8], mut at: usize) -> usize {
    loop {
        at = find(block, at, |bytes| bytes.is(b'"').or(bytes.is(b'\\')).or(bytes.is(b'\n')));
        at += match block[at..] {
            [b'\\', b'"', ..] => return at,
            [b'\\', b'\\', b'\\', ..] => 4,
            [b'\\', ..] => 2,
            _ => return at,
        };
    }
}

#[inline(always)]
pub fn scalar_end(block: &[u8], at: usize) -> usize {
    find(block, at, |bytes| bytes.is(b',').or(bytes.within(1, b'"')).or(bytes.is(b'}')).or(bytes.is(b']')))
}

/// Where a word of a line's prefix ends.
#[inline(always)]
pub fn word_end(block: &[u8], at: usize) -> usize {
    find(block, at, |bytes| bytes.is(b' ').or(bytes.within(b'\t', b'\n')).or(bytes.is(b'{')))
}
