//! The top-level members of objects that stand one to a line.
//!
//! Only the structure is checked: strings, brackets, colons and commas. So `NaN` is a value like any other.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use super::cutter::Output;
use crate::kernel::records::scan::find;

/// How many different keys are remembered for the error that lists them.
const MAX_KNOWN: usize = 200;

/// Where a key, with its quotes, and its value stand.
#[derive(Clone)]
pub struct Member {
    pub key: Range<usize>,
    pub value: Range<usize>,
}

impl Member {
    /// The key without its quotes and escapes.
    pub fn name<'a>(&self, text: &'a [u8]) -> Cow<'a, [u8]> {
        let spelled = &text[self.key.start + 1..self.key.end - 1];
        if spelled.contains(&b'\\') { Cow::Owned(unescaped(spelled)) } else { Cow::Borrowed(spelled) }
    }
}

/// Shows `each` member of the object on the line at `start`, and returns where the next line starts.
/// `None` if the line is neither blank nor one object.
#[inline]
pub fn members(text: &[u8], start: usize, mut each: impl FnMut(Member)) -> Option<usize> {
    let after = |byte: u8, at: usize| (*text.get(at)? == byte).then_some(at + 1);
    let token = |byte: u8, at: usize| after(byte, at).map(|next| skip_blanks(text, next));
    let mut at = skip_blanks(text, start);
    if let Some(next) = after(b'\n', at) {
        return Some(next);
    }
    at = token(b'{', at)?;
    let mut has_more = after(b'}', at).is_none();
    while has_more {
        let key = at..string_end(text, after(b'"', at)?)?;
        at = token(b':', skip_blanks(text, key.end))?;
        let value = at..value_end(text, at)?;
        at = skip_blanks(text, value.end);
        each(Member { key, value });
        match token(b',', at) {
            Some(next) => at = next,
            None => has_more = false,
        }
    }
    after(b'\n', token(b'}', at)?)
}

#[inline]
fn skip_blanks(text: &[u8], mut at: usize) -> usize {
    while matches!(text.get(at), Some(b' ' | b'\t' | b'\r')) {
        at += 1;
    }
    at
}

/// Where the string ends, with its quote, whose contents start at `at`.
#[inline]
pub fn string_end(text: &[u8], at: usize) -> Option<usize> {
    let end = contents_end(text, at)?;
    (*text.get(end)? == b'"').then_some(end + 1)
}

/// The first quote or line feed from `at` on that is not escaped, or else the end. `None` if a backslash
/// is last on its line.
#[inline]
pub fn contents_end(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at = find(text, at, |bytes| bytes.is(b'"').or(bytes.is(b'\\')).or(bytes.is(b'\n')));
        match text[at..] {
            [b'\\'] | [b'\\', b'\n', ..] => return None,
            [b'\\', ..] => at += 2,
            _ => return Some(at),
        }
    }
}

#[inline]
fn value_end(text: &[u8], start: usize) -> Option<usize> {
    match *text.get(start)? {
        b'"' => string_end(text, start + 1),
        b'{' | b'[' => nested_end(text, start),
        _ => Some(start + text[start..].iter().take_while(|&&byte| is_scalar(byte)).count())
            .filter(|&end| end > start),
    }
}

/// Whether `byte` may be part of a number or a word.
#[inline]
pub fn is_scalar(byte: u8) -> bool {
    byte > b' ' && !matches!(byte, b'"' | b',' | b':' | b'[' | b']' | b'{' | b'}')
}

fn nested_end(text: &[u8], mut at: usize) -> Option<usize> {
    let mut depth = 0_usize;
    loop {
        let byte = *text.get(at)?;
        at += 1;
        match byte {
            b'"' => at = string_end(text, at)?,
            b'{' | b'[' => depth += 1,
            b'}' | b']' if depth == 1 => return Some(at),
            b'}' | b']' => depth -= 1,
            b'\n' => return None,
            _ => {}
        }
    }
}

/// The contents of a string as UTF-8. An escape that JSON does not have stands for its second byte.
fn unescaped(mut spelled: &[u8]) -> Vec<u8> {
    let code_unit = |bytes: &[u8]| {
        let digits = bytes.strip_prefix(b"\\u")?.get(..4)?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut name = Vec::new();
    loop {
        let units = Vec::from_iter(spelled.chunks(6).map_while(code_unit));
        name.extend(String::from_utf16_lossy(&units).bytes());
        let (byte, rest) = match &spelled[6 * units.len()..] {
            [] => return name,
            [b'\\', b'b', rest @ ..] => (0x08, rest),
            [b'\\', b'f', rest @ ..] => (0x0C, rest),
            [b'\\', b'n', rest @ ..] => (b'\n', rest),
            [b'\\', b'r', rest @ ..] => (b'\r', rest),
            [b'\\', b't', rest @ ..] => (b'\t', rest),
            [b'\\', byte, rest @ ..] | [byte, rest @ ..] => (*byte, rest),
        };
        name.push(byte);
        spelled = rest;
    }
}

/// The chosen keys of JSON Lines. No two are the same.
#[derive(Debug)]
pub struct Keys(pub Vec<String>);

/// The keys that some lines have.
#[derive(Default)]
pub struct KeysMet {
    /// The numbers of the chosen ones.
    chosen: BTreeSet<usize>,
    /// Keys of any kind, for as long as a chosen one is missing.
    known: BTreeSet<Vec<u8>>,
}

impl KeysMet {
    pub fn add(&mut self, other: &Self) {
        self.chosen.extend(&other.chosen);
        other.known.iter().for_each(|name| self.remember(name));
    }

    fn remember(&mut self, name: &[u8]) {
        if self.known.len() < MAX_KNOWN && !self.known.contains(name) {
            self.known.insert(name.to_vec());
        }
    }

    pub fn known(&self) -> Vec<String> {
        self.known.iter().map(|name| String::from_utf8_lossy(name).into()).collect()
    }
}

impl Keys {
    /// A chosen key that has not been met.
    pub fn missing(&self, met: &KeysMet) -> Option<&str> {
        self.0.iter().enumerate().find(|(number, _)| !met.chosen.contains(number)).map(|(_, key)| &**key)
    }

    /// Writes each object of `lines` with the chosen members only, and stops at a line that is no object.
    /// Returns the length and the number of the lines before it.
    pub fn cut(&self, lines: &[u8], out: &mut impl Output, met: &mut KeysMet) -> (usize, u64) {
        let (mut start, mut count, mut chosen) = (0, 0, vec![None; self.0.len()]);
        loop {
            let is_seeking = met.chosen.len() < self.0.len();
            let note = |member: Member| {
                let name = member.name(lines);
                let number = self.0.iter().position(|key| key.as_bytes() == &*name);
                if is_seeking {
                    met.remember(&name);
                    met.chosen.extend(number);
                }
                // Of two members with one key the last counts, as it does in most parsers.
                if let Some(number) = number {
                    chosen[number] = Some(member);
                }
            };
            let Some(end) = members(lines, start, note) else { return (start, count) };
            if lines[skip_blanks(lines, start)] != b'\n' {
                write_object(lines, chosen.iter_mut().filter_map(Option::take), out);
            }
            (start, count) = (end, count + 1);
        }
    }
}

fn write_object(text: &[u8], members: impl Iterator<Item = Member>, out: &mut impl Output) {
    out.put(b'{');
    for (number, Member { key, value }) in members.enumerate() {
        if number > 0 {
            out.put(b',');
        }
        out.copy(text, key);
        out.put(b':');
        out.copy(text, value);
    }
    out.put(b'}');
    out.put(b'\n');
}
