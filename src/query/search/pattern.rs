//! Compiled patterns, and the lines in which they match.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use memchr::{memchr, memrchr};
use regex_automata::Input;
use regex_automata::meta::{Cache, Regex};
use regex_syntax::hir::Hir;

use super::{Syntax, literals, syntax};
use crate::query::{Error, Result};

/// The most memory for a compiled pattern.
const MAX_COMPILED: usize = 100 << 20;
/// The most memory, on each thread, for the states of the lazy DFA. A list of thousands of words needs
/// more than the crate's default, and is many times slower without it.
const MAX_STATES: usize = 32 << 20;
/// Lines are searched about this many bytes at a time, so that a stray accent keeps few from counting as ASCII.
const STRETCH: usize = 16 << 10;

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
    general: Automaton,
    /// A quicker one for ASCII, if there is any difference.
    for_ascii: Option<Automaton>,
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
        let hir = syntax.parse_any(patterns.into_iter())?;
        Ok(Self(Arc::new(Compiled {
            general: Automaton::new(&hir)?,
            for_ascii: syntax::for_ascii(&hir).as_ref().map(Automaton::new).transpose()?,
            literals: literals::required(&hir),
        })))
    }

    /// Where the pattern matches in `line`, from left to right and without overlaps.
    pub fn matches<'a>(&'a self, line: &'a [u8]) -> impl Iterator<Item = Range<usize>> + 'a {
        self.automaton_for(line).regex.find_iter(line).map(|found| found.range())
    }

    /// Strings of which every match holds one, if there are such.
    pub(super) fn literals(&self) -> Option<&[Vec<u8>]> {
        self.0.literals.as_deref()
    }

    /// Shows `each` of the whole `lines` in which the pattern matches, with its line feed.
    pub(super) fn matching_lines(&self, lines: &[u8], mut each: impl FnMut(Range<usize>)) {
        let mut start = 0;
        while start < lines.len() {
            let near_end = lines.len().min(start + STRETCH);
            let end = memchr(b'\n', &lines[near_end..]).map_or(lines.len(), |at| near_end + at + 1);
            self.automaton_for(&lines[start..end]).matching_lines(&lines[..end], start, &mut each);
            start = end;
        }
    }

    fn automaton_for(&self, text: &[u8]) -> &Automaton {
        self.0.for_ascii.as_ref().filter(|_| text.is_ascii()).unwrap_or(&self.0.general)
    }
}

#[derive(Debug)]
struct Automaton {
    regex: Regex,
    /// The states that searches have worked out, kept for the next piece and the next file.
    caches: Mutex<Vec<Cache>>,
}

impl Automaton {
    fn new(hir: &Hir) -> Result<Self> {
        let config = Regex::config().utf8_empty(false);
        let config = config.nfa_size_limit(Some(MAX_COMPILED)).hybrid_cache_capacity(MAX_STATES);
        let regex = Regex::builder().configure(config).build_from_hir(hir).map_err(|error| {
            Error::InvalidPattern(match error.size_limit() {
                Some(limit) => format!("the pattern is too large: it needs over {} MiB", limit >> 20),
                None => format!("the pattern cannot be compiled: {error}"),
            })
        })?;
        Ok(Self { regex, caches: Mutex::default() })
    }

    /// Searches the whole `lines` from `start` on.
    fn matching_lines(&self, lines: &[u8], mut start: usize, each: &mut impl FnMut(Range<usize>)) {
        let caches = || self.caches.lock().unwrap_or_else(PoisonError::into_inner);
        let idle = caches().pop();
        let mut cache = idle.unwrap_or_else(|| self.regex.create_cache());
        while start < lines.len() {
            // With the last line feed in it, an empty match would be found on a line that is not there.
            let rest = &lines[start..lines.len() - 1];
            let query = Input::new(rest).earliest(true);
            let Some(found) = self.regex.search_half_with(&mut cache, &query) else { break };
            let (before, after) = rest.split_at(found.offset());
            let line_start = start + memrchr(b'\n', before).map_or(0, |at| at + 1);
            start += before.len() + memchr(b'\n', after).unwrap_or(after.len()) + 1;
            each(line_start..start);
        }
        caches().push(cache);
    }
}
