//! The judge, which alone compares models. It collects their offers for a stretch of input, has the
//! best one coded, and then any other that may still beat the result. See `docs/choosing.md`.

mod candidate;
mod rule;

pub use candidate::Candidate;

use super::levels::Tier;
use super::matches::{Estimator, Matcher};
use super::strings::StringWriter;
use super::{Choice, Coded, Coders, Effort, Estimate, MAX_BLOCK, ModelId, Plan, candidates, classic};
use crate::section::SectionWriter;
use rule::{Rule, size_to_beat};

/// On a longer stretch, the scratch space of several thorough models would pass a thread's share of memory.
const LARGE_STRETCH: usize = MAX_BLOCK / 4;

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

/// An offer, and the place among the candidates of the model that made it.
#[derive(Clone, Copy)]
struct Bid {
    candidate: usize,
    estimate: Estimate,
}

struct Contest<'a, 'b> {
    candidates: &'a mut [Candidate],
    coders: &'a mut Coders<'b>,
}

impl Contest<'_, '_> {
    /// Cuts `chunk` where a model sees its kind of input begin or end, and judges each part.
    fn chunk(&mut self, chunk: &[u8], out: &mut Coded) {
        let bids = self.specialists(chunk);
        let mut cuts: Vec<_> =
            bids.iter().flat_map(|bid| self.candidates[bid.candidate].encoder.cuts()).collect();
        if cuts.is_empty() {
            return self.stretch(chunk, bids, out);
        }
        cuts.extend([0, chunk.len()]);
        cuts.sort_unstable();
        cuts.dedup();
        for ends in cuts.windows(2) {
            let stretch = &chunk[ends[0]..ends[1]];
            let bids = self.specialists(stretch);
            self.stretch(stretch, bids, out);
        }
    }

    /// Codes `stretch`, for which the specialists have made these `bids`.
    fn stretch(&mut self, stretch: &[u8], mut bids: Vec<Bid>, out: &mut Coded) {
        let (rule, start) = (Rule::of(self.coders.level), out.mark());
        // With no specialist to compare it with, the first of the general models needs no estimate.
        let (first, others) = self.general_models().split_first().expect("every level has one");
        if bids.is_empty() {
            let estimate = Estimate::unsampled(stretch.len(), self.coders.level.search.cycles_per_byte());
            bids.push(Bid { candidate: self.place_of(*first), estimate });
        } else {
            bids.extend(self.ask(self.place_of(*first), stretch));
        }
        for &choice in others {
            bids.extend(self.ask(self.place_of(choice), stretch));
        }
        bids.sort_by(|a, b| rule.expected_cost(&a.estimate).total_cmp(&rule.expected_cost(&b.estimate)));

        let (best, rivals) = bids.split_first().expect("a general model always offers");
        self.encode(best, stretch, out);
        let mut spent = best.estimate.cycles;
        for rival in rivals {
            let size = out.size_since(start) as f32;
            if !rule.is_worth_trying(&rival.estimate, size_to_beat(&best.estimate, size), spent) {
                continue;
            }
            let surer = self.candidates[rival.candidate].encoder.second_estimate(self.coders, stretch);
            if surer.is_none_or(|estimate| rule.is_worth_trying(&estimate, size, spent)) {
                out.keep_smaller(start, |out| self.encode(rival, stretch, out));
                spent += rival.estimate.cycles;
            }
        }
    }

    /// The models of the level that take any input, with the one that mostly does better first.
    fn general_models(&self) -> &'static [Choice] {
        if self.coders.level.tier == Tier::Plain {
            &[Choice::Bytes]
        } else {
            &[Choice::Matches, Choice::Bytes]
        }
    }

    /// The offers of the level's other models.
    fn specialists(&mut self, stretch: &[u8]) -> Vec<Bid> {
        let mut bids = Vec::new();
        for place in 0..self.candidates.len() {
            let Candidate { choice, tier, .. } = self.candidates[place];
            if tier <= self.coders.level.tier && !self.general_models().contains(&choice) {
                bids.extend(self.ask(place, stretch));
            }
        }
        bids
    }

    fn ask(&mut self, candidate: usize, stretch: &[u8]) -> Option<Bid> {
        let estimate = self.candidates[candidate].encoder.offer(self.coders, stretch)?;
        Some(Bid { candidate, estimate })
    }

    fn encode(&mut self, bid: &Bid, stretch: &[u8], out: &mut Coded) {
        let is_heavy = self.coders.level.effort == Effort::Thorough && stretch.len() > LARGE_STRETCH;
        if is_heavy {
            self.release_all_but(bid.candidate);
        }
        self.candidates[bid.candidate].encoder.encode(self.coders, stretch, out);
    }

    fn release_all_but(&mut self, keeper: usize) {
        for (place, candidate) in self.candidates.iter_mut().enumerate() {
            if place != keeper {
                candidate.encoder.release();
            }
        }
        if self.candidates[keeper].choice != Choice::Matches {
            *self.coders.matcher = Matcher::default();
        }
    }

    fn force(&mut self, choice: Choice, chunk: &[u8], out: &mut Coded) {
        self.candidates[self.place_of(choice)].encoder.force(self.coders, chunk, out);
    }

    fn place_of(&self, choice: Choice) -> usize {
        self.candidates.iter().position(|candidate| candidate.choice == choice).expect("the table has it")
    }
}
