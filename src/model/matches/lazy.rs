//! The parser of the middle levels: it takes the match that saves most, unless waiting a byte saves more.

use super::prices::{BIT, Prices};
use super::rows::Finder;
use super::sequences::{Sequences, class};
use super::window::{Match, common_before, common_length, stride, word};

/// See [`stride`].
const PATIENCE: u32 = 8;

pub fn parse(mut finder: Finder, out: &mut Sequences) {
    let (block, limit) = (finder.block, finder.limit());
    let mut prices = Prices::new(block);
    // Starting here puts the first recent distances within the block.
    let mut at = 8;
    while at < limit {
        prices.follow(out, at);
        let Some((mut found, mut saving)) = best(&mut finder, &prices, out, at) else {
            at = finder.skip(at, stride(block, at, at - out.covered, PATIENCE));
            continue;
        };
        while found.length < finder.search.enough
            && at + 1 < limit
            && let Some(later) = best(&mut finder, &prices, out, at + 1)
            && later.1 > saving + 2 * BIT
        {
            (at, (found, saving)) = (at + 1, later);
        }
        let before = common_before(block, at, found.distance, out.covered);
        out.push(block, at - before, Match { length: found.length + before, ..found });
        at += found.length;
    }
}

/// The match at `at` that saves most against its bytes' usual price, and how much.
#[inline(always)]
fn best(finder: &mut Finder, prices: &Prices, out: &Sequences, at: usize) -> Option<(Match, i32)> {
    let block = finder.block;
    let (mut best, mut most) = (Match::default(), 0);
    let mut offer = |found: Match| {
        let price = prices.lengths(at - out.covered)[found.length.min(255)]
            + prices.distance(class(out.recent, found.distance), found.distance);
        let saving = found.length.min(1 << 16) as i32 * prices.usual_byte - price;
        if saving > most {
            (best, most) = (found, saving);
        }
    };
    let mut longest = 3;
    for distance in out.recent.map(|distance| distance as usize) {
        if (word(block, at) ^ word(block, at - distance)) & 0xFF_FFFF == 0 {
            let length = common_length(block, at, distance);
            longest = longest.max(length);
            offer(Match { length, distance });
        }
    }
    finder.find(at, longest, offer);
    (most > 0).then_some((best, most))
}
