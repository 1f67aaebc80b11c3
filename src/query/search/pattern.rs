//! Patterns that match within one line.

use std::fmt::Write;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use memchr::{memchr, memrchr};
use regex_automata::Input;
use regex_automata::meta::{Cache, Regex};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition,
};

use super::literals;
use crate::query::{Error, Result};

/// The most memory for a compiled pattern.
const MAX_COMPILED: usize = 100 << 20;
/// The most memory, on each thread, for the states of the lazy DFA. A list of thousands of words needs
/// more than the crate's default, and is many times slower without it.
const MAX_STATES: usize = 32 << 20;

/// How the text of a [`Pattern`] is read. All settings start as `false`.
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
        let all = |parts: &[Hir]| parts.iter().map(|part| self.within_line(part)).collect::<Option<_>>();
        Some(match hir.kind() {
            HirKind::Literal(literal) if literal.0.contains(&b'\n') => return None,
            HirKind::Class(Class::Unicode(class)) => {
                let mut class = class.clone();
                class.difference(&ClassUnicode::new([ClassUnicodeRange::new('\n', '\n')]));
                Hir::class(Class::Unicode(class))
            }
            HirKind::Class(Class::Bytes(class)) => {
                let mut class = class.clone();
                class.difference(&ClassBytes::new([ClassBytesRange::new(b'\n', b'\n')]));
                Hir::class(Class::Bytes(class))
            }
            HirKind::Look(Look::Start | Look::StartCRLF) => Hir::look(Look::StartLF),
            HirKind::Look(Look::End) => self.line_end(),
            // The crate's own does not match between CR and LF, where a line by itself would end.
            HirKind::Look(Look::EndCRLF) => self.crlf(true).line_end(),
            HirKind::Repetition(repetition) => {
                let Repetition { min, max, greedy, ref sub } = *repetition;
                Hir::repetition(Repetition { min, max, greedy, sub: Box::new(self.within_line(sub)?) })
            }
            HirKind::Capture(capture) => self.within_line(&capture.sub)?,
            HirKind::Concat(parts) => Hir::concat(all(parts)?),
            HirKind::Alternation(parts) => Hir::alternation(all(parts)?),
            HirKind::Empty | HirKind::Literal(_) | HirKind::Look(_) => hir.clone(),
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

fn invalid(pattern: &[u8], reason: impl std::fmt::Display) -> Error {
    const SHOWN: usize = 100;
    let start = String::from_utf8_lossy(&pattern[..pattern.len().min(SHOWN)]);
    let rest = if pattern.len() > SHOWN { "..." } else { "" };
    Error::InvalidPattern(format!("the pattern '{start}{rest}' is invalid: {reason}"))
}

fn spans_lines(pattern: &[u8]) -> Error {
    invalid(pattern, "it has a line feed, and a match lies within one line")
}

/// A compiled pattern, in the syntax of the [`regex`](https://docs.rs/regex/1/regex/#syntax) crate. It is
/// cheap to clone.
///
/// ```
/// use huff::query::{Pattern, Syntax};
///
/// let pattern = Pattern::any_of(["warn", "error"], Syntax::new().ignore_case(true).whole_words(true))?;
/// let found: Vec<_> = pattern.matches(b"ERROR: 3 warnings").collect();
/// assert_eq!(found, [0..5]);
/// # Ok::<(), huff::query::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Pattern(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    regex: Regex,
    /// The states that searches have worked out, kept for the next piece and the next file.
    caches: Mutex<Vec<Cache>>,
    literals: Option<Vec<Vec<u8>>>,
}

impl Pattern {
    /// Compiles one regular expression.
    pub fn new(pattern: impl AsRef<[u8]>) -> Result<Self> {
        Self::any_of([pattern], Syntax::new())
    }

    /// Compiles a pattern that matches where any of `patterns` does. Without any it matches nothing.
    /// Bytes that are not UTF-8 stand for themselves.
    pub fn any_of(patterns: impl IntoIterator<Item = impl AsRef<[u8]>>, syntax: Syntax) -> Result<Self> {
        let parts = patterns.into_iter().map(|pattern| syntax.parse(pattern.as_ref()));
        let hir = syntax.bounded(Hir::alternation(parts.collect::<Result<_>>()?));
        let (regex, literals) = (compile(&hir)?, literals::required(&hir));
        Ok(Self(Arc::new(Compiled { regex, caches: Mutex::default(), literals })))
    }

    /// Where the pattern matches in `line`, from left to right and without overlaps.
    pub fn matches<'a>(&'a self, line: &'a [u8]) -> impl Iterator<Item = Range<usize>> + 'a {
        self.0.regex.find_iter(line).map(|found| found.range())
    }

    /// Strings of which every match holds one, if there are such.
    pub(super) fn literals(&self) -> Option<&[Vec<u8>]> {
        self.0.literals.as_deref()
    }

    /// Shows `each` of the whole `lines` in which the pattern matches, with its line feed.
    pub(super) fn matching_lines(&self, lines: &[u8], mut each: impl FnMut(Range<usize>)) {
        let Compiled { regex, caches, .. } = &*self.0;
        let caches = || caches.lock().unwrap_or_else(PoisonError::into_inner);
        let mut cache = caches().pop().unwrap_or_else(|| regex.create_cache());
        let mut start = 0;
        while start < lines.len() {
            // With the last line feed in it, an empty match would be found on a line that is not there.
            let rest = &lines[start..lines.len() - 1];
            let Some(found) = regex.search_half_with(&mut cache, &Input::new(rest).earliest(true)) else {
                break;
            };
            let (before, after) = rest.split_at(found.offset());
            let line_start = start + memrchr(b'\n', before).map_or(0, |at| at + 1);
            start += before.len() + memchr(b'\n', after).unwrap_or(after.len()) + 1;
            each(line_start..start);
        }
        caches().push(cache);
    }
}

fn compile(hir: &Hir) -> Result<Regex> {
    let config = Regex::config()
        .utf8_empty(false)
        .nfa_size_limit(Some(MAX_COMPILED))
        .hybrid_cache_capacity(MAX_STATES);
    Regex::builder().configure(config).build_from_hir(hir).map_err(|error| {
        Error::InvalidPattern(match error.size_limit() {
            Some(limit) => format!("the pattern is too large: it needs over {} MiB", limit >> 20),
            None => format!("the pattern cannot be compiled: {error}"),
        })
    })
}
