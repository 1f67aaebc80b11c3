//! Reading a row of JSON token by token.

use std::ops::Range;

use super::super::column::mix_text;
use super::super::markup::{Row, Syntax, Unit};
use super::super::sample::BYTE_ORDER_MARK;
use super::super::{Column, mix};
use super::object_start;
use super::tokens::{escaped_string_end, scalar_end, string_end, word_end};
use crate::kernel::records::scan::find;

const FAMILY: u64 = 3;
/// The first places of an array have columns of their own, and the others share one.
const PLACES: u64 = 8;
/// The names of columns that belong to no key.
const ID_COLUMN: u64 = 5;
const PREFIX_COLUMN: u64 = 7;
const SUFFIX_COLUMN: u64 = 9;

pub struct Json {
    has_prefix: bool,
    /// The keys of the objects that the current row has opened, if it is a whole line.
    parents: Vec<u64>,
}

#[derive(Clone, Copy)]
pub enum Stop {
    String,
    EscapedString,
    Scalar,
    Word,
}

/// What the next value belongs to.
#[derive(Clone, Copy, Default)]
pub struct Context {
    key: u64,
    /// How many values have come since the key or the last `[`.
    place: u64,
    /// How many objects are open inside a string.
    escaped_depth: u32,
}

impl Json {
    pub fn new(has_prefix: bool) -> Self {
        Self { has_prefix, parents: Vec::new() }
    }

    /// Reads what stands before the object of the line at `start`. A line without one is left to the rest.
    fn read_line_start(&self, block: &[u8], start: usize, row: &mut Row<Stop>) -> usize {
        if block[start] == b'{' {
            return start;
        }
        let end = find(block, start, |bytes| bytes.is(b'\n'));
        let Some(len) = object_start(&block[start..end]) else {
            row.is_rest = !block[start..end].trim_ascii().is_empty();
            return end;
        };
        let mut at =
            start + if block[start..].starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        while at < start + len && !row.is_full() {
            let end = word_end(block, at);
            if end > at {
                row.push(at..end, column(mix(PREFIX_COLUMN, row.len() as u64)), Stop::Word);
            }
            at = end + 1;
        }
        start + len
    }

    /// Takes the string in `text` as a key, if a colon follows at `end`.
    #[inline(always)]
    fn read_key(
        &self,
        block: &[u8],
        (text, stop): (Range<usize>, Stop),
        end: usize,
        context: &mut Context,
        row: &mut Row<Stop>,
    ) -> bool {
        let [b':', value @ ..] = skip_blanks(&block[end..]) else { return false };
        // Objects that are filed under their ids would each get a template of their own.
        let is_id = block[text.clone()].last().is_some_and(u8::is_ascii_digit)
            && skip_blanks(value).starts_with(b"{")
            && self.parents.len() != 1;
        let parent = self.parents.last().copied().unwrap_or(FAMILY);
        context.key = if is_id { mix(parent, ID_COLUMN) } else { mix_text(parent, block, text.clone()) };
        context.place = 0;
        if is_id {
            row.push(text, column(ID_COLUMN), stop);
        }
        true
    }
}

fn column(name: u64) -> Column {
    Column { name, family: FAMILY }
}

fn skip_blanks(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| byte == b' ').count()..]
}

impl Context {
    fn push_value(&mut self, value: Range<usize>, stop: Stop, row: &mut Row<Stop>) {
        row.push(value, column(mix(self.key, self.place.min(PLACES))), stop);
        self.place += 1;
    }

    /// Notes the `}` before `at`, and returns where the tokens go on. If it ends an object inside a string,
    /// that is after the string.
    fn close_object(&mut self, block: &[u8], at: usize, row: &mut Row<Stop>) -> usize {
        if self.escaped_depth == 0 {
            return at;
        }
        self.escaped_depth -= 1;
        if self.escaped_depth > 0 {
            return at;
        }
        let end = string_end::<true>(block, at);
        if end > at {
            row.push(at..end, column(SUFFIX_COLUMN), Stop::String);
        }
        self.leave_string(block, end)
    }

    /// Where the tokens go on after the text of a string, which ends at `end`.
    fn leave_string(&mut self, block: &[u8], end: usize) -> usize {
        match block.get(end) {
            Some(b'"') => end + 1,
            Some(b'{') => {
                self.escaped_depth = 1;
                end + 1
            }
            _ => end,
        }
    }
}

impl Syntax for Json {
    type Stop = Stop;
    type Context = Context;
    /// Keys can be selected only from whole lines, which is worth some bytes.
    const MOST_TEMPLATE_GROWTH: f32 = 3.0;

    fn read(
        &mut self,
        block: &[u8],
        start: usize,
        unit: Unit,
        context: &mut Context,
        row: &mut Row<Stop>,
    ) -> usize {
        self.parents.clear();
        let has_lines = unit == Unit::Record || self.has_prefix;
        let mut at = start;
        if has_lines && block[..start].last().is_none_or(|&byte| byte == b'\n') {
            *context = Context::default();
            at = self.read_line_start(block, start, row);
        }
        // A row that has met no key lies inside an array.
        let mut has_key = false;
        while at < block.len() && !row.is_full() {
            let is_escaped = context.escaped_depth > 0;
            let (value, stop, end) = match block[at] {
                b'\n' if has_lines => return at + 1,
                b'"' if is_escaped => {
                    context.escaped_depth = 0;
                    at += 1;
                    continue;
                }
                b'"' => {
                    let end = string_end::<true>(block, at + 1);
                    (at + 1..end, Stop::String, context.leave_string(block, end))
                }
                b'\\' if is_escaped && block.get(at + 1) == Some(&b'"') => {
                    let end = escaped_string_end(block, at + 2);
                    let quote = if block.get(end) == Some(&b'\\') { 2 } else { 0 };
                    (at + 2..end, Stop::EscapedString, end + quote)
                }
                b'{' => {
                    context.escaped_depth += u32::from(is_escaped);
                    if unit == Unit::Record {
                        self.parents.push(context.key);
                    }
                    at += 1;
                    continue;
                }
                b'}' => {
                    at = context.close_object(block, at + 1, row);
                    // The next object of an array is under the same key.
                    context.key = self.parents.pop().unwrap_or(context.key);
                    if unit == Unit::Item && !row.is_empty() {
                        return at;
                    }
                    continue;
                }
                b']' if unit == Unit::Item && !row.is_empty() && !has_key => return at + 1,
                b'[' => {
                    context.place = 0;
                    at += 1;
                    continue;
                }
                ..=b' ' | b']' | b',' | b':' => {
                    at += 1;
                    continue;
                }
                _ => {
                    let end = scalar_end(block, at + 1);
                    (at..end, Stop::Scalar, end)
                }
            };
            at = end;
            if !is_escaped && context.escaped_depth > 0 {
                // The string holds an object, perhaps after some text.
                if !value.is_empty() {
                    context.push_value(value, stop, row);
                }
                if unit == Unit::Record {
                    self.parents.push(context.key);
                }
            } else if !matches!(stop, Stop::Scalar)
                && self.read_key(block, (value.clone(), stop), end, context, row)
            {
                has_key = true;
            } else {
                context.push_value(value, stop, row);
                // Each later element of a long array is a row.
                if unit == Unit::Item && context.place > PLACES {
                    break;
                }
            }
        }
        at
    }

    #[inline(always)]
    fn value_end(&self, stop: Stop, block: &[u8], at: usize) -> Option<usize> {
        match stop {
            Stop::String => Some(string_end::<true>(block, at)),
            Stop::Scalar => match block.get(at)? {
                ..=b'"' | b'[' | b'\\' | b']' | b'{' | b'}' | b',' => None,
                _ => Some(scalar_end(block, at)),
            },
            Stop::EscapedString => Some(escaped_string_end(block, at)),
            Stop::Word => Some(word_end(block, at)),
        }
    }
}
