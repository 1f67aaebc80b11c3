//! XML: the text between tags and the values of attributes are slots, named by the markup around them.
//!
//! A row is a whole element where those are alike. Otherwise it is a line, or the least element in a document
//! without lines. Nothing is validated, so a block may start anywhere and a tag need never close.

use std::ops::Range;

use foldhash::{HashMap, HashSet};
use memchr::{memchr_iter, memmem};

use super::column::mix_text;
use super::markup::{self, Row, Syntax, Unit};
use super::{Column, Dialect, Rows, Sample, mix};
use crate::kernel::Kernel;
use crate::kernel::records::scan::find;

const FAMILY: u64 = 6;
/// A sample has at least this many tags and attributes, and at least one in this many of its bytes is markup.
const LEAST_NAMES: usize = 8;
const BYTES_PER_MARKUP_BYTE: usize = 3;
/// At least one of its tags in this many ends an element.
const TAGS_PER_END: usize = 4;
/// A document has lines if it has this many line breaks in this many bytes.
const LEAST_LINES: usize = 4;
const LINES_REACH: usize = 4 << 10;
/// An attribute with more values than this is no qualifier, and neither is a longer value.
const MOST_QUALIFIERS: u32 = 64;
const LONGEST_QUALIFIER: usize = 32;
const LANGUAGE: &[u8] = b"xml:lang=";
/// An item without slots is part of the next, up to this length.
const LONGEST_TEMPLATE: usize = 256;
/// Markup whose inside is one value: how each starts and ends.
const OPAQUE: [(&[u8], &[u8]); 4] = [(b"<!--", b"-->"), (b"<![CDATA[", b"]]>"), (b"<!", b">"), (b"<?", b">")];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Style {
    has_lines: bool,
    unit: Unit,
}

pub fn recognise(Sample { text, .. }: Sample) -> Option<Dialect> {
    let (mut tags, mut attributes, mut ends, mut markup) = (0, 0, 0, 0);
    for open in memchr_iter(b'<', text) {
        let close = find(text, open + 1, |bytes| bytes.is(b'>').or(bytes.is(b'<')));
        let has_name = text.get(open + 1).is_some_and(|&byte| byte == b'/' || starts_name(byte));
        if has_name && text.get(close) == Some(&b'>') {
            tags += 1;
            attributes += memchr_iter(b'=', &text[open..close]).count();
            ends += usize::from(text[open + 1] == b'/' || text[close - 1] == b'/');
            markup += close + 1 - open + indentation(&text[..open]);
        }
    }
    (tags + attributes >= LEAST_NAMES
        && TAGS_PER_END * ends >= tags
        && BYTES_PER_MARKUP_BYTE * markup >= text.len())
    .then_some(Dialect::Xml(Style { has_lines: true, unit: Unit::Item }))
}

fn indentation(before: &[u8]) -> usize {
    before.len() - before.trim_ascii_end().len()
}

fn starts_name(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_' || !byte.is_ascii()
}

pub fn survey(text: &[u8]) -> Style {
    let middle = text.len().saturating_sub(LINES_REACH) / 2;
    let has_lines =
        memchr_iter(b'\n', &text[middle..text.len().min(middle + LINES_REACH)]).count() >= LEAST_LINES;
    let mut xml = Xml { has_lines, ..Xml::default() };
    Style { has_lines, unit: markup::best_unit(&mut xml, text, (), |at| Some(text_end(text, at))) }
}

pub fn split(kernel: Kernel, Style { has_lines, unit }: Style, block: &[u8], start: usize, rows: &mut Rows) {
    let mut xml = Xml { has_lines, ..Xml::default() };
    markup::split(kernel, &mut xml, block, text_end(block, start), unit, (), rows);
}

#[derive(Default)]
struct Xml {
    has_lines: bool,
    /// The names of the elements that the current row has opened.
    open: Vec<u64>,
    /// Whether a name includes that of the element around it, which only a whole record is sure to have.
    has_paths: bool,
    /// The qualifiers so far, and how many each attribute has.
    qualifiers: HashSet<u64>,
    counts: HashMap<u64, u32>,
}

#[derive(Clone, Copy)]
enum Stop {
    Text,
    Quote(u8),
    /// A place in [`OPAQUE`].
    Opaque(u8),
}

/// What a piece of markup did to the open elements.
#[derive(PartialEq)]
enum Tag {
    Start,
    End,
    /// An element without content, a comment, or a stray `<`.
    Neither,
}

fn column(name: u64) -> Column {
    Column { name, family: FAMILY }
}

#[inline(always)]
fn text_end(block: &[u8], at: usize) -> usize {
    find(block, at, |bytes| bytes.is(b'<'))
}

#[inline(always)]
fn quoted_end(block: &[u8], at: usize, quote: u8) -> usize {
    find(block, at, |bytes| bytes.is(quote).or(bytes.is(b'<')))
}

fn opaque_end(block: &[u8], at: usize, kind: u8) -> usize {
    memmem::find(&block[at..], OPAQUE[usize::from(kind)].1).map_or(block.len(), |len| at + len)
}

impl Xml {
    /// Reads the markup that starts with the `<` at `at`, and returns where it ends.
    #[inline(always)]
    fn read_markup(&mut self, block: &[u8], at: usize, row: &mut Row<Stop>) -> (Tag, usize) {
        match block.get(at + 1) {
            Some(b'/') => {
                let end = find(block, at + 2, |bytes| bytes.is(b'>').or(bytes.is(b'<')));
                (Tag::End, end + usize::from(block.get(end) == Some(&b'>')))
            }
            Some(b'!' | b'?') => {
                let kind = OPAQUE.iter().position(|(start, _)| block[at..].starts_with(start)).unwrap_or(0);
                let (start, end) = OPAQUE[kind];
                let value = at + start.len()..opaque_end(block, at + start.len(), kind as u8);
                let after = block.len().min(value.end + end.len());
                row.push(value, column(mix(self.parent(), kind as u64)), Stop::Opaque(kind as u8));
                (Tag::Neither, after)
            }
            Some(&byte) if starts_name(byte) => self.read_start_tag(block, at + 1, row),
            _ => (Tag::Neither, at + 1),
        }
    }

    #[inline(always)]
    fn read_start_tag(&mut self, block: &[u8], start: usize, row: &mut Row<Stop>) -> (Tag, usize) {
        let mut at =
            find(block, start, |bytes| bytes.within(1, b' ').or(bytes.within(b'<', b'>')).or(bytes.is(b'/')));
        let mut element = mix_text(if self.has_paths { self.parent() } else { FAMILY }, block, start..at);
        let mut is_first = true;
        loop {
            let mark = find(block, at, |bytes| {
                bytes.is(b'"').or(bytes.is(b'\'')).or(bytes.is(b'<')).or(bytes.is(b'>'))
            });
            let quote = match block.get(mark) {
                Some(b'>') if block[mark - 1] == b'/' => return (Tag::Neither, mark + 1),
                Some(b'>') => {
                    self.open.push(element);
                    return (Tag::Start, mark + 1);
                }
                Some(&quote @ (b'"' | b'\'')) if !row.is_full() => quote,
                _ => return (Tag::Neither, mark),
            };
            let name = block[at..mark].trim_ascii_start();
            let attribute = mix_text(element, block, mark - name.len()..mark);
            let value = mark + 1..quoted_end(block, mark + 1, quote);
            at = value.end + usize::from(block.get(value.end) == Some(&quote));
            match is_first.then(|| self.qualifier(block, attribute, value.clone())).flatten() {
                // Translations of one text have much in common, so they stay in one column.
                Some(_) if name == LANGUAGE => {}
                Some(qualified) => element = qualified,
                None => row.push(value, column(attribute), Stop::Quote(quote)),
            }
            is_first = false;
        }
    }

    /// The element's name with this `value` of its first `attribute`, if that says what its text is, as in
    /// `<field name="price">`. Such a *qualifier* stays in the template, and each gets its own column.
    #[inline(always)]
    fn qualifier(&mut self, block: &[u8], attribute: u64, value: Range<usize>) -> Option<u64> {
        let is_word = value.len() <= LONGEST_QUALIFIER && block.get(value.start)?.is_ascii_alphabetic();
        let tag_end = find(block, value.end, |bytes| bytes.is(b'>').or(bytes.is(b'<')));
        let has_text = block[tag_end - 1] != b'/' && !matches!(block.get(tag_end + 1)?, b'<' | b'\r' | b'\n');
        if !(is_word && has_text) {
            return None;
        }
        let qualified = mix_text(attribute, block, value);
        let count = self.counts.entry(attribute).or_default();
        if *count <= MOST_QUALIFIERS && self.qualifiers.insert(qualified) {
            *count += 1;
        }
        (*count <= MOST_QUALIFIERS).then_some(qualified)
    }

    fn parent(&self) -> u64 {
        self.open.last().copied().unwrap_or(FAMILY)
    }
}

impl Syntax for Xml {
    type Stop = Stop;
    type Context = ();

    fn read(&mut self, block: &[u8], start: usize, unit: Unit, _: &mut (), row: &mut Row<Stop>) -> usize {
        self.open.clear();
        self.has_paths = unit == Unit::Record;
        let mut at = start;
        let mut last = Tag::Neither;
        while at < block.len() && !row.is_full() {
            let end = text_end(block, at);
            let is_all_content = last == Tag::Start && block.get(end + 1) == Some(&b'/');
            if is_all_content || !block[at..end].iter().all(u8::is_ascii_whitespace) {
                row.push(at..end, column(mix(self.parent(), is_all_content.into())), Stop::Text);
            }
            if end == block.len() {
                return end;
            }
            (last, at) = self.read_markup(block, end, row);
            if last == Tag::End {
                self.open.pop();
            }
            let may_end = !row.is_empty() || at - start > LONGEST_TEMPLATE;
            let ends = match unit {
                Unit::Record => self.open.is_empty(),
                Unit::Item if self.has_lines => may_end && matches!(block.get(at), Some(b'\r' | b'\n')),
                Unit::Item => may_end && last != Tag::Start,
            };
            if ends {
                break;
            }
        }
        at
    }

    #[inline(always)]
    fn value_end(&self, stop: Stop, block: &[u8], at: usize) -> Option<usize> {
        Some(match stop {
            Stop::Text => text_end(block, at),
            Stop::Quote(quote) => quoted_end(block, at, quote),
            Stop::Opaque(kind) => opaque_end(block, at, kind),
        })
    }
}
