//! The judge, which alone compares models. It collects their offers for a stretch of input, has the
//! best one coded, and then any other that may still beat the result. See `docs/choosing.md`.

mod candidate;
mod contest;
mod rule;
mod stretches;

pub use candidate::Candidate;

use super::matches::{Estimator, Matcher};
use super::strings::StringWriter;
use super::{Choice, Coded, Coders, ModelId, Plan, candidates, classic};
use crate::section::SectionWriter;
use contest::Contest;

/// One thread's scratch space for encoding, reused from chunk to chunk.
#[derive(Default)]
pub struct Judge {
    sections: SectionWriter,
    matcher: Matcher,
    estimator: Estimator,
    /// Made at the first use, since a decoder needs none.
    candidates: Vec<Candidate>,
    in_series: bool,
}

impl Judge {
    /// See [`Level::in_series`](super::Level::in_series).
    pub fn for_series() -> Self {
        Self { in_series: true, ..Self::default() }
    }

    /// Adds the blocks of `chunk`, which is not empty.
    pub fn encode(&mut self, plan: &Plan, chunk: &[u8], out: &mut Coded) {
        if self.candidates.is_empty() {
            self.candidates = candidates();
        }
        let mut level = plan.settings();
        if self.in_series {
            level = level.in_series(chunk.len());
        }
        let writer =
            StringWriter { kernel: plan.kernel, splitting: level.splitting, sections: &mut self.sections };
        let coders =
            &mut Coders { writer, matcher: &mut self.matcher, estimator: &mut self.estimator, level };
        let mut contest = Contest { candidates: &mut self.candidates, coders };
        match plan.choice {
            Choice::Auto => contest.chunk(chunk, out),
            Choice::Classic(choices) => {
                out.push(chunk.len(), ModelId::Classic, |body| classic::encode(choices, chunk, body))
            }
            forced => contest.force(forced, chunk, out),
        }
    }

    /// Adds the blocks of `bytes`, which go inside another block and share its `coders`.
    pub fn encode_nested(&mut self, coders: &mut Coders, bytes: &[u8], out: &mut Coded) {
        if self.candidates.is_empty() {
            self.candidates = candidates();
            self.candidates.retain(|candidate| candidate.model.may_be_nested());
        }
        Contest { candidates: &mut self.candidates, coders }.chunk(bytes, out);
    }
}
