//! Collecting the offers for one stretch, and having the best of them coded.

use super::candidate::{AnyOffer, Candidate};
use super::rule::{Rule, size_to_beat};
use crate::model::levels::Tier;
use crate::model::matches::Matcher;
use crate::model::{Choice, Coded, Coders, Effort, Estimate, MAX_BLOCK};

/// On a longer stretch, the scratch space of several thorough models would pass a thread's share of memory.
const LARGE_STRETCH: usize = MAX_BLOCK / 4;

/// An offer, and the place among the candidates of the model that made it.
pub struct Bid {
    pub candidate: usize,
    pub offer: AnyOffer,
}

pub struct Contest<'a, 'b> {
    pub candidates: &'a mut [Candidate],
    pub coders: &'a mut Coders<'b>,
}

impl Contest<'_, '_> {
    /// The models of the level that take any input, with the one that mostly does better first.
    fn general_models(&self) -> &'static [Choice] {
        if self.coders.level.tier == Tier::Plain {
            &[Choice::Bytes]
        } else {
            &[Choice::Matches, Choice::Bytes]
        }
    }

    /// The places of the level's other models.
    pub fn specialists(&self) -> Vec<usize> {
        let is_specialist = |&place: &usize| {
            let Candidate { choice, tier, .. } = self.candidates[place];
            tier <= self.coders.level.tier && !self.general_models().contains(&choice)
        };
        (0..self.candidates.len()).filter(is_specialist).collect()
    }

    pub fn ask(&mut self, candidate: usize, stretch: &[u8]) -> Option<Bid> {
        let offer = self.candidates[candidate].encoder.offer(self.coders, stretch)?;
        Some(Bid { candidate, offer })
    }

    /// Adds the general models' bids to the specialists', and puts the best first.
    pub fn rank(&mut self, stretch: &[u8], mut bids: Vec<Bid>) -> Vec<Bid> {
        for &choice in self.general_models() {
            let candidate = self.place_of(choice);
            if bids.is_empty() {
                // With no specialist to compare it with, the first needs no estimate.
                let estimate = Estimate::unsampled(stretch.len(), self.coders.level.search.cycles_per_byte());
                bids.push(Bid { candidate, offer: AnyOffer::assumed(estimate) });
            } else {
                bids.extend(self.ask(candidate, stretch));
            }
        }
        let rule = Rule::of(self.coders.level);
        bids.sort_by(|a, b| {
            rule.expected_cost(&a.offer.estimate).total_cmp(&rule.expected_cost(&b.offer.estimate))
        });
        bids
    }

    /// Codes `stretch` as the first of the `ranked` bids, and then as any other that may beat the result.
    pub fn decide(&mut self, stretch: &[u8], ranked: &[Bid], out: &mut Coded) {
        let (rule, start) = (Rule::of(self.coders.level), out.mark());
        let (best, rivals) = ranked.split_first().expect("a general model always bids");
        self.encode(best, stretch, out);
        let mut spent = best.offer.estimate.cycles;
        for rival in rivals {
            let size = out.size_since(start) as f32;
            if !rule.is_worth_trying(&rival.offer.estimate, size_to_beat(&best.offer.estimate, size), spent) {
                continue;
            }
            let surer = self.candidates[rival.candidate].encoder.second_estimate(self.coders, stretch);
            if surer.is_none_or(|estimate| rule.is_worth_trying(&estimate, size, spent)) {
                out.keep_smaller(start, |out| self.encode(rival, stretch, out));
                spent += rival.offer.estimate.cycles;
            }
        }
    }

    pub fn force(&mut self, choice: Choice, chunk: &[u8], out: &mut Coded) {
        self.candidates[self.place_of(choice)].encoder.force(self.coders, chunk, out);
    }

    fn encode(&mut self, bid: &Bid, stretch: &[u8], out: &mut Coded) {
        let is_heavy = self.coders.level.effort == Effort::Thorough && stretch.len() > LARGE_STRETCH;
        if is_heavy {
            self.release_all_but(bid.candidate);
        }
        self.candidates[bid.candidate].encoder.encode(self.coders, &bid.offer, stretch, out);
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

    fn place_of(&self, choice: Choice) -> usize {
        self.candidates.iter().position(|candidate| candidate.choice == choice).expect("the table has it")
    }
}
