//! The parser of the high levels: the cheapest path through a stretch of the block.
//!
//! Each place is a node, and literals and matches are priced edges. A stretch ends where no match
//! reaches across, since all paths meet there, or at a match so long that it is sure to be taken.

use super::prices::Prices;
use super::rows::Finder;
use super::sequences::{Sequences, class};
use super::window::{Match, common_before, common_length, stride, word};
use crate::kernel::matches::sequences::{MIN_MATCH, promote};

const LONGEST_STRETCH: usize = 4096;
/// See [`stride`].
const PATIENCE: u32 = 9;
/// Inside a long match, only this many places after its start and before its end are visited. A
/// better match that starts between them is mostly still there near the end.
const AFTER_START: usize = 6;
const BEFORE_END: usize = 10;

/// The cheapest way found to a place: its price, then the length and the distance of its last
/// step, in one number so that the cheaper of two is their minimum. A literal has length 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival(i64);

impl Arrival {
    const NONE: Self = Self(i64::MAX);

    fn new(price: i32, Match { length, distance }: Match) -> Self {
        Self(i64::from(price) << 32 | (length << 24 | distance) as i64)
    }

    fn price(self) -> i32 {
        (self.0 >> 32) as i32
    }

    fn step(self) -> Match {
        Match { length: self.0 as usize >> 24 & 0xFF, distance: self.0 as usize & 0xFF_FFFF }
    }
}

/// What the cheapest way to a place leaves for the next sequence.
#[derive(Clone, Copy, Default)]
struct State {
    run: u32,
    recent: [u32; 3],
}

struct Paths {
    arrivals: Vec<Arrival>,
    states: Vec<State>,
    /// The furthest node that a match reaches.
    reach: usize,
}

pub fn parse(mut finder: Finder, out: &mut Sequences) {
    let (block, limit) = (finder.block, finder.limit());
    assert!(finder.search.enough <= 256, "an arrival holds a length in one byte");
    let mut prices = Prices::new(block);
    let nodes = LONGEST_STRETCH + 256;
    let mut paths =
        Paths { arrivals: vec![Arrival::NONE; nodes], states: vec![State::default(); nodes], reach: 0 };
    let mut chosen = Vec::new();
    // Starting here puts the first recent distances within the block.
    let mut start = 8;
    while start < limit {
        prices.follow(out, start);
        let first = State { run: (start - out.covered) as u32, recent: out.recent };
        let (end, last) = paths.explore(&mut finder, &prices, start, first);

        chosen.extend(last.map(|found| (start + end, found)));
        let mut node = end;
        while node > 0 {
            let step = paths.arrivals[node].step();
            node -= step.length.max(1);
            chosen.extend((step.length > 0).then_some((start + node, step)));
        }
        for (at, found) in chosen.drain(..).rev() {
            // Strides may have passed over the start of the match.
            let hasty = (at - out.covered) >> PATIENCE > 0;
            let before = if hasty { common_before(block, at, found.distance, out.covered) } else { 0 };
            out.push(block, at - before, Match { length: found.length + before, ..found });
        }
        paths.arrivals[..=paths.reach.max(end)].fill(Arrival::NONE);

        start = match (start + end).checked_sub(out.covered + 1) {
            Some(run) => finder.skip(start + end - 1, stride(block, start + end - 1, run, PATIENCE)),
            None => out.covered,
        };
    }
}

impl Paths {
    /// Prices the stretch from `start`. Returns its last node, and the long match there if one ended it.
    fn explore(
        &mut self,
        finder: &mut Finder,
        prices: &Prices,
        start: usize,
        first: State,
    ) -> (usize, Option<Match>) {
        let (block, enough) = (finder.block, finder.search.enough);
        let last_node = LONGEST_STRETCH.min(finder.limit() - start);
        (self.arrivals[0], self.states[0], self.reach) = (Arrival(0), first, 0);
        let (mut node, mut furthest_start) = (0, 0);
        loop {
            let (at, price, State { run, recent }) =
                (start + node, self.arrivals[node].price(), self.states[node]);
            let run = run as usize;
            let by_literal = price + prices.literal(block[at]) + prices.run(run + 1) - prices.run(run);
            self.arrivals[node + 1] = self.arrivals[node + 1].min(Arrival::new(by_literal, Match::default()));

            let base = price - prices.run_share(run) + prices.run(0);
            let mut sure = Match::default();
            // Prices a match at each of its lengths from `shortest` on.
            let mut offer = |found: Match, shortest: usize| {
                if found.length >= enough {
                    sure = found;
                    return;
                }
                let base = base + prices.distance(class(recent, found.distance), found.distance);
                let arrivals = &mut self.arrivals[node + shortest..node + found.length + 1];
                let step = Arrival::new(base, Match { length: shortest, ..found }).0;
                for (k, (arrival, &price)) in
                    arrivals.iter_mut().zip(&prices.lengths(run)[shortest..]).enumerate()
                {
                    *arrival = Arrival(step + (i64::from(price) << 32 | (k as i64) << 24)).min(*arrival);
                }
                if node + found.length > self.reach {
                    (self.reach, furthest_start) = (node + found.length, node);
                }
            };
            let mut longest = MIN_MATCH - 1;
            // Right after a match, its own distance is no use: the match could have gone on for less.
            for distance in recent.into_iter().skip(usize::from(run == 0)).map(|distance| distance as usize) {
                if word(block, at) as u16 == word(block, at - distance) as u16
                    && let length = common_length(block, at, distance)
                    && length > longest
                {
                    offer(Match { length, distance }, longest + 1);
                    longest = length;
                }
            }
            longest = longest.max(2);
            finder.find(
                at,
                longest.max(3),
                #[inline(always)]
                |found| offer(found, std::mem::replace(&mut longest, found.length) + 1),
            );
            if sure.length > 0 {
                self.reach = self.reach.max(node + 1);
                return (node, Some(sure));
            }

            node += 1;
            if node > furthest_start + AFTER_START {
                node = node.max(self.reach.saturating_sub(BEFORE_END)).min(last_node);
            }
            if node >= self.reach || node == last_node {
                return (node, None);
            }
            self.settle(node);
        }
    }

    /// Works out the state at `node`, whose cheapest way is now known.
    #[inline(always)]
    fn settle(&mut self, node: usize) {
        let Match { length, distance } = self.arrivals[node].step();
        let State { run, recent } = self.states[node - length.max(1)];
        self.states[node] = match length {
            0 => State { run: run + 1, recent },
            _ => State { run: 0, recent: promote(recent, class(recent, distance), distance as u32) },
        };
    }
}
