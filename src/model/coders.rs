//! The coders that all models share for their strings.

use super::bytes::CACHED_BLOCK;
use super::matches::{Estimator, Matcher, Search};
use super::strings::StringWriter;
use super::{Estimate, Level};
use crate::buffer::Buffer;
use crate::section::Splitting;

/// What a model codes its strings with, and how hard it is to try.
pub struct Coders<'a> {
    pub writer: StringWriter<'a>,
    pub matcher: &'a mut Matcher,
    pub estimator: &'a mut Estimator,
    pub level: &'static Level,
}

impl Coders<'_> {
    /// Appends `bytes`, 1 to 2²⁴ of them, as a body of `matches` with the level's search.
    pub fn matches(&mut self, bytes: &[u8], body: &mut Buffer) {
        self.matcher.encode(&mut self.writer, self.level.search, bytes, body);
    }

    /// The same with no deeper search than the default level's, for trials.
    pub fn quick_matches(&mut self, bytes: &[u8], body: &mut Buffer) {
        self.matcher.encode(&mut self.writer, self.level.search.min(Search::QUICK), bytes, body);
    }

    /// What [`Self::matches`] would make of `bytes`. Up to 128 KiB, the size is 0 for "try and see".
    pub fn estimate_matches(&mut self, bytes: &[u8]) -> Estimate {
        self.estimator.estimate(&mut self.writer, self.matcher, self.level.search, bytes)
    }

    /// These at no more than the default level, for coding a sample.
    pub fn for_sample(&mut self) -> Coders<'_> {
        let level = if self.level.search > Search::QUICK { Level::DEFAULT } else { self.level };
        let writer = StringWriter {
            kernel: self.writer.kernel,
            splitting: level.splitting,
            sections: self.writer.sections,
        };
        Coders { writer, matcher: self.matcher, estimator: self.estimator, level }
    }

    /// Whether [`Self::matches`] may find more than [`Self::quick_matches`].
    pub fn searches_deeper(&self) -> bool {
        self.level.search > Search::QUICK
    }

    /// The writer for `len` bytes of which sections are all the work. Cutting much noise finely gains
    /// next to nothing, and would make every level slower on it than level 1.
    pub fn plain_writer(&mut self, len: usize, is_noisy: bool) -> StringWriter<'_> {
        let splitting = if is_noisy && len > CACHED_BLOCK { Splitting::Quick } else { self.writer.splitting };
        StringWriter { kernel: self.writer.kernel, splitting, sections: self.writer.sections }
    }
}
