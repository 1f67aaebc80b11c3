//! `matches` as a model of whole blocks: its offer, and which of its searches are run.

use super::Search;
use super::estimate;
use crate::model::sample::LEAST_SAMPLED;
use crate::model::{Coded, Coders, Estimate, Model, ModelId, Offer};

/// A block that shrinks by this factor is so regular that every search of it is quick.
const REGULAR: usize = 64;
/// The searches compete on one part in this many of a block, and on no less than the other number.
const SAMPLE_PARTS: usize = 64;
const LEAST_SAMPLE: usize = 32 << 10;
/// A simpler search is run if it saves one part in this many of the sample.
const MARGIN_PARTS: usize = 256;
/// These compete: the others differ from a neighbour only by their sizes.
const DISTINCT: [Search; 4] = [Search::TwoTables, Search::LargeTables, Search::DeepLazy, Search::Optimal];

#[derive(Default)]
pub struct Encoder;

impl Model for Encoder {
    type Layout = ();

    fn offer(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Offer<()>> {
        Some(Offer { layout: (), estimate: coders.estimate_matches(stretch) })
    }

    fn second_estimate(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Estimate> {
        let is_slow = coders.level.search >= Search::Optimal && stretch.len() > LEAST_SAMPLED;
        is_slow.then(|| estimate::from_all(coders, stretch))
    }

    /// On very regular data, such as counters, a simpler search may fall into a better pattern than a
    /// cleverer one. Where that is quick, all are tried. Elsewhere they compete on a sample first.
    fn encode(&mut self, coders: &mut Coders, _: Option<&()>, block: &[u8], out: &mut Coded) {
        let (start, search) = (out.mark(), coders.level.search_for(block.len()));
        push(coders, search, block, out);

        let mut others = coders.level.lower_searches(block.len());
        let is_regular = REGULAR * out.size_since(start) <= block.len();
        if !is_regular && block.len() > LEAST_SAMPLED {
            others.retain(|other| search >= Search::Lazy && DISTINCT.contains(other));
            keep_promising(coders, search, &mut others, block, out);
        }
        for other in others {
            out.keep_smaller(start, |out| push(coders, other, block, out));
        }
    }

    fn force(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded) {
        self.encode(coders, None, stretch, out);
    }
}

/// Keeps those of the `others` that beat `search` on a sample of `block`.
fn keep_promising(
    coders: &mut Coders,
    search: Search,
    others: &mut Vec<Search>,
    block: &[u8],
    out: &mut Coded,
) {
    if others.is_empty() {
        return;
    }
    let sample = &block[block.len() / 2..][..(block.len() / SAMPLE_PARTS).max(LEAST_SAMPLE)];
    let mut size = |search| out.trial(|out| push(coders, search, sample, out));
    let own = size(search);
    others.retain(|&other| size(other) < own - own / MARGIN_PARTS);
}

fn push(coders: &mut Coders, search: Search, block: &[u8], out: &mut Coded) {
    out.push(block.len(), ModelId::Matches, |body| {
        coders.matcher.encode(&mut coders.writer, search, block, body)
    });
}
