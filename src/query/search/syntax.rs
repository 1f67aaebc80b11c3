//! From the text of patterns to one tree that matches within a line.

use std::fmt::Write;
use std::ops::RangeInclusive;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition,
};

use crate::query::{Error, Result};

/// How the text of a [`Pattern`](super::Pattern) is read. All settings start as `false`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[must_use]
pub struct Syntax {
    fixed_strings: bool,
    ignore_case: bool,
    whole_words: bool,
    whole_lines: bool,
    crlf: bool,
}

impl Syntax {
    /// Regular expressions that heed case and may match anywhere.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes each character as itself.
    pub fn fixed_strings(self, fixed_strings: bool) -> Self {
        Self { fixed_strings, ..self }
    }

    /// Lets a letter match its other cases.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { ignore_case, ..self }
    }

    /// Allows no letter, digit or underscore just before or after a match.
    pub fn whole_words(self, whole_words: bool) -> Self {
        Self { whole_words, ..self }
    }

    /// Wants a match to be all of its line.
    pub fn whole_lines(self, whole_lines: bool) -> Self {
        Self { whole_lines, ..self }
    }

    /// Lets `$` match before a carriage return, and keeps `.` from matching one.
    pub fn crlf(self, crlf: bool) -> Self {
        Self { crlf, ..self }
    }

    /// The tree of a pattern that matches where any of `patterns` does.
    pub(super) fn parse_any(self, patterns: impl Iterator<Item = impl AsRef<[u8]>>) -> Result<Hir> {
        let parts = patterns.map(|pattern| self.parse(pattern.as_ref())).collect::<Result<_>>()?;
        Ok(self.bounded(Hir::alternation(parts)))
    }

    fn parse(self, pattern: &[u8]) -> Result<Hir> {
        if self.fixed_strings && !self.ignore_case {
            return self.within_line(&Hir::literal(pattern)).ok_or_else(|| spans_lines(pattern));
        }
        let mut text = String::new();
        for chunk in pattern.utf8_chunks() {
            match self.fixed_strings {
                true => regex_syntax::escape_into(chunk.valid(), &mut text),
                false => text += chunk.valid(),
            }
            for byte in chunk.invalid() {
                let _ = write!(text, r"(?-u:\x{byte:02X})");
            }
        }
        let mut parser = ParserBuilder::new();
        parser.utf8(false).multi_line(true).crlf(self.crlf).case_insensitive(self.ignore_case);
        let hir = parser.build().parse(&text).map_err(|error| match error {
            regex_syntax::Error::Parse(error) => invalid(pattern, error.kind()),
            regex_syntax::Error::Translate(error) => invalid(pattern, error.kind()),
            error => invalid(pattern, error),
        })?;
        self.within_line(&hir).ok_or_else(|| spans_lines(pattern))
    }

    /// `hir` as it matches when each line is a text of its own, so that many lines can be searched at
    /// once. `None` if it names a line feed.
    fn within_line(self, hir: &Hir) -> Option<Hir> {
        rewrite(hir, &|leaf| match leaf.kind() {
            HirKind::Literal(literal) if literal.0.contains(&b'\n') => None,
            HirKind::Class(class) => Some(without(class, b'\n'..=b'\n')),
            HirKind::Look(Look::Start | Look::StartCRLF) => Some(Hir::look(Look::StartLF)),
            HirKind::Look(Look::End) => Some(self.line_end()),
            // The crate's own does not match between CR and LF, where a line by itself would end.
            HirKind::Look(Look::EndCRLF) => Some(self.crlf(true).line_end()),
            _ => Some(leaf.clone()),
        })
    }

    fn line_end(self) -> Hir {
        let before_return = self.crlf.then(|| Hir::look(Look::EndCRLF));
        Hir::alternation(before_return.into_iter().chain([Hir::look(Look::EndLF)]).collect())
    }

    fn bounded(self, hir: Hir) -> Hir {
        if self.whole_lines {
            Hir::concat(vec![Hir::look(Look::StartLF), hir, self.line_end()])
        } else if self.whole_words {
            Hir::concat(vec![Hir::look(Look::WordStartHalfUnicode), hir, Hir::look(Look::WordEndHalfUnicode)])
        } else {
            hir
        }
    }
}

/// `hir` for text that is all ASCII. Its classes are smaller, so that `\s5\d` is a few strings to look for.
pub fn for_ascii(hir: &Hir) -> Option<Hir> {
    let narrowed = rewrite(hir, &|leaf| match leaf.kind() {
        HirKind::Class(class) => Some(without(class, 0x80..=0xFF)),
        _ => Some(leaf.clone()),
    });
    narrowed.filter(|narrowed| narrowed != hir)
}

/// `hir` without its captures, and with `leaf` applied to all that has no parts.
fn rewrite(hir: &Hir, leaf: &impl Fn(&Hir) -> Option<Hir>) -> Option<Hir> {
    let all = |parts: &[Hir]| parts.iter().map(|part| rewrite(part, leaf)).collect::<Option<_>>();
    match hir.kind() {
        HirKind::Repetition(repetition) => {
            let Repetition { min, max, greedy, ref sub } = *repetition;
            Some(Hir::repetition(Repetition { min, max, greedy, sub: Box::new(rewrite(sub, leaf)?) }))
        }
        HirKind::Capture(capture) => rewrite(&capture.sub, leaf),
        HirKind::Concat(parts) => all(parts).map(Hir::concat),
        HirKind::Alternation(parts) => all(parts).map(Hir::alternation),
        HirKind::Empty | HirKind::Literal(_) | HirKind::Class(_) | HirKind::Look(_) => leaf(hir),
    }
}

/// `class` less what is spelled with `bytes`. These are ASCII, or all that is not.
fn without(class: &Class, bytes: RangeInclusive<u8>) -> Hir {
    let (first, last) = bytes.into_inner();
    let mut class = class.clone();
    match &mut class {
        Class::Bytes(class) => class.difference(&ClassBytes::new([ClassBytesRange::new(first, last)])),
        Class::Unicode(class) => {
            let last = if last.is_ascii() { last.into() } else { char::MAX };
            class.difference(&ClassUnicode::new([ClassUnicodeRange::new(first.into(), last)]));
        }
    }
    Hir::class(class)
}

fn invalid(pattern: &[u8], reason: impl std::fmt::Display) -> Error {
    const SHOWN: usize = 100;
    let start = String::from_utf8_lossy(&pattern[..pattern.len().min(SHOWN)]);
    let rest = if pattern.len() > SHOWN { "..." } else { "" };
    Error::InvalidPattern(format!("the pattern '{start}{rest}' is invalid: {reason}"))
}

fn spans_lines(pattern: &[u8]) -> Error {
    invalid(pattern, "it has a line feed, and a match lies within one line")
}
