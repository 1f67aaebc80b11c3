//! Cutting a chunk into stretches, since no one model suits a picture and the text next to it.

use std::ops::Range;

use super::contest::{Bid, Contest};
use crate::model::levels::Tier;
use crate::model::{Coded, tar};

/// For a smaller file of an archive, asking the models would take longer than coding it with its neighbours.
const LEAST_FILE: usize = 256 << 10;
/// A sample of unlike files may be far off, so a search of them all must promise this share of their sizes apart.
const MUST_REACH: f32 = 0.85;

/// A file of an archive that is to be coded by itself, and the ranked bids for it.
struct Claim {
    file: Range<usize>,
    bids: Vec<Bid>,
}

impl Contest<'_, '_> {
    /// Adds the blocks of `chunk`.
    pub fn chunk(&mut self, chunk: &[u8], out: &mut Coded) {
        let mut start = 0;
        for Claim { file, bids } in self.claims(chunk) {
            self.stretch(&chunk[start..file.start], 0, out);
            start = file.end;
            self.decide(&chunk[file], &bids, out);
        }
        self.stretch(&chunk[start..], 0, out);
    }

    /// Adds the blocks of `stretch`, in parts if a specialist sees its kind of input begin or end there.
    /// Those before `first_cutter` have had their say on that.
    fn stretch(&mut self, stretch: &[u8], first_cutter: usize, out: &mut Coded) {
        if stretch.is_empty() {
            return;
        }
        let mut bids = Vec::new();
        for candidate in self.specialists() {
            let Some(bid) = self.ask(candidate, stretch) else { continue };
            if candidate >= first_cutter && !bid.offer.cuts.is_empty() {
                let mut start = 0;
                for end in bid.offer.cuts.into_iter().chain([stretch.len()]) {
                    self.stretch(&stretch[start..end], candidate + 1, out);
                    start = end;
                }
                return;
            }
            bids.push(bid);
        }
        let ranked = self.rank(stretch, bids);
        self.decide(stretch, &ranked, out);
    }

    /// The large files of a tar stream that a specialist does best on when it has them alone.
    fn claims(&mut self, chunk: &[u8]) -> Vec<Claim> {
        if self.coders.level.tier < Tier::Structure || chunk.len() <= LEAST_FILE {
            return Vec::new();
        }
        let is_large_part = |file: &Range<usize>| (LEAST_FILE..chunk.len()).contains(&file.len());
        let files = tar::files(chunk).into_iter().filter(is_large_part);
        let claims: Vec<_> = files.filter_map(|file| self.claim(chunk, file)).collect();
        if claims.is_empty() || self.repeats_are_worth_more(chunk, &claims) { Vec::new() } else { claims }
    }

    fn claim(&mut self, chunk: &[u8], file: Range<usize>) -> Option<Claim> {
        let bytes = &chunk[file.clone()];
        let (spanning, claimants): (Vec<_>, Vec<_>) =
            self.specialists().into_iter().partition(|&candidate| self.candidates[candidate].spans_files);
        let mut bids: Vec<_> = claimants.iter().filter_map(|&candidate| self.ask(candidate, bytes)).collect();
        if bids.is_empty() {
            return None;
        }
        bids.extend(spanning.into_iter().filter_map(|candidate| self.ask(candidate, bytes)));
        let bids = self.rank(bytes, bids);
        claimants.contains(&bids[0].candidate).then_some(Claim { file, bids })
    }

    /// Whether a search of the whole chunk beats its parts, as it does where files are copies of each other.
    fn repeats_are_worth_more(&mut self, chunk: &[u8], claims: &[Claim]) -> bool {
        let (mut apart, mut start) = (0.0, 0);
        for Claim { file, bids } in claims {
            apart +=
                self.coders.estimate_matches(&chunk[start..file.start]).size + bids[0].offer.estimate.size;
            start = file.end;
        }
        apart += self.coders.estimate_matches(&chunk[start..]).size;
        self.coders.estimate_matches(chunk).size < apart * MUST_REACH
    }
}
