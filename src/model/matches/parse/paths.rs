//! The cheapest path through a stretch of a block.
//!
//! Each place is a node, and literals and matches are priced edges. Two ways to a node are kept: the
//! cheapest that ends with a match, and the cheapest that ends with a literal. They differ in their
//! run and their recent distances, so the dearer one may have the cheaper way on.

use super::Output;
use super::finder::{Finder, TableSettings};
use super::prices::{BIT, LENGTHS_PRICED, Prices};
use crate::kernel::matches::window::{Match, common_length, word};
use crate::model::matches::symbols::{History, MIN_MATCH, RECENT, remember};

const LONGEST_STRETCH: usize = 4096;
/// After a run of 2 to this power, the search starts to stride.
pub const PATIENCE: u32 = 9;
/// After this many places that no match reaches, the stretch ends.
const LONGEST_GAP: usize = 16;
/// A price that no way has.
const NONE: i32 = i32::MAX / LENGTHS_PRICED as i32;
/// Marks a match that follows literals.
const AFTER_RUN: u32 = 1 << 31;

/// How hard to look.
#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub tables: TableSettings,
    /// A match of this length is taken without further thought.
    pub enough: usize,
    /// Inside a long match, only this many places after its start and before its end are visited. A
    /// better match that starts between them is mostly still there near the end.
    pub skim: usize,
}

/// A way to a node.
#[derive(Clone, Copy)]
struct Way {
    price: i32,
    run: usize,
    /// The node where the run starts, or the first.
    from: usize,
}

/// What is known of each node of a stretch.
pub struct Paths {
    settings: Settings,
    /// The cheapest way that ends with a match: its price times [`LENGTHS_PRICED`] plus the match's
    /// length, so that the cheaper of two is their minimum. Then its distance, and the history after it.
    keys: Vec<i32>,
    distances: Vec<u32>,
    histories: Vec<History>,
    /// Where the run starts of the cheapest way that ends with a literal.
    run_starts: Vec<u16>,
    /// The furthest node that a match reaches, and where that starts.
    reach: usize,
    furthest_start: usize,
}

impl Paths {
    /// Room for the stretches of a block of `len` bytes.
    pub fn new(settings: Settings, len: usize) -> Self {
        assert!(settings.enough + 8 <= LENGTHS_PRICED);
        let nodes = LONGEST_STRETCH.min(len) + settings.enough.min(len) + 16;
        let (keys, histories) = (vec![i32::MAX; nodes], vec![History::default(); nodes]);
        Self {
            settings,
            keys,
            distances: vec![0; nodes],
            histories,
            run_starts: vec![0; nodes],
            reach: 0,
            furthest_start: 0,
        }
    }

    /// Adds the places and matches of the stretch from `start` to `chosen`, last first. Returns where it ends.
    pub fn cheapest(
        &mut self,
        finder: &mut Finder,
        prices: &Prices,
        out: &Output,
        start: usize,
        chosen: &mut Vec<(usize, Match)>,
    ) -> usize {
        self.histories[0] = out.history;
        let (end, mut node, sure) = out.kernel.run(
            #[inline(always)]
            || self.explore(finder, prices, out.block, start, start - out.covered),
        );
        chosen.extend(sure.map(|found| (start + end, found)));
        while node > 0 {
            let (found, from) = self.step(node);
            chosen.push((start + node - found.length, found));
            node = from;
        }
        self.keys[..=self.reach].fill(i32::MAX);
        start + end
    }

    /// The match that ends the cheapest such way to `node`, and the node where the match before it ends.
    #[inline(always)]
    fn step(&self, node: usize) -> (Match, usize) {
        let (length, distance) = (self.keys[node] as usize % LENGTHS_PRICED, self.distances[node]);
        let from =
            if distance & AFTER_RUN == 0 { node - length } else { self.run_starts[node - length].into() };
        (Match { length, distance: (distance & !AFTER_RUN) as usize }, from)
    }

    /// Prices the stretch from `start`, which follows `run` literals. Returns its last node, the node
    /// where the last match before that ends, and the long match that ended the stretch if one did.
    #[inline(always)]
    fn explore(
        &mut self,
        finder: &mut Finder,
        prices: &Prices,
        block: &[u8],
        start: usize,
        run: usize,
    ) -> (usize, usize, Option<Match>) {
        let Settings { enough, skim, .. } = self.settings;
        let last_node = LONGEST_STRETCH.min(block.len() - start);
        let outlook = |way: &Way| way.price + prices.run_share(way.run);
        let (mut node, mut by_run) = (0, Way { price: 0, run, from: 0 });
        (self.reach, self.furthest_start) = (0, 0);
        loop {
            let at = start + node;
            let by_match = Way { price: self.keys[node] / LENGTHS_PRICED as i32, run: 0, from: node };
            let [best, other] =
                if outlook(&by_match) < outlook(&by_run) { [by_match, by_run] } else { [by_run, by_match] };
            if node == last_node && self.reach > node {
                return (self.reach, self.reach, None);
            }
            // Where no match has reached for a while, all ways have met.
            let is_striding = best.run >> PATIENCE > 0;
            let ways_have_met = node > self.reach + if is_striding { 0 } else { LONGEST_GAP };
            if node == last_node || ways_have_met {
                return (node, best.from, None);
            }
            finder.reach(at);
            self.run_starts[node] = by_run.from as u16;
            if by_match.price < NONE {
                let (found, from) = self.step(node);
                self.histories[node] = remember(&self.histories[from], found.distance as u32);
            }

            let mut sure = Match::default();
            let mut longest = self.recents(prices, block, at, node, best, &mut sure).max(2);
            if sure.length == 0 {
                finder.matches(
                    at,
                    longest,
                    #[inline(always)]
                    |found| {
                        if found.length >= enough {
                            sure = found;
                            return true;
                        }
                        self.relax(prices, node, best, prices.distance(found.distance), longest + 1, found);
                        longest = found.length;
                        false
                    },
                );
            }
            if sure.length > 0 {
                return (node, best.from, Some(sure));
            }
            if outlook(&other) < outlook(&best) + 4 * BIT {
                self.recents(prices, block, at, node, other, &mut sure);
                if sure.length > 0 {
                    return (node, other.from, Some(sure));
                }
            }

            let extend = |way: Way| {
                let expected = block[at - self.histories[way.from][0] as usize];
                let extra = prices.run_extra(way.run + 1) - prices.run_extra(way.run);
                Way {
                    price: way.price + prices.literal(block[at], expected) + extra,
                    run: way.run + 1,
                    ..way
                }
            };
            by_run = extend(best);
            if other.price < NONE && outlook(&extend(other)) < outlook(&by_run) {
                by_run = extend(other);
            }
            node += 1;
            if node > self.furthest_start + skim && node + skim < self.reach && node < last_node {
                (node, by_run.price) = ((self.reach - skim).min(last_node), NONE);
            }
        }
    }

    /// Prices the matches at the recent distances of `way`, and returns the length of the longest.
    #[inline(always)]
    fn recents(
        &mut self,
        prices: &Prices,
        block: &[u8],
        at: usize,
        node: usize,
        way: Way,
        sure: &mut Match,
    ) -> usize {
        let (history, here) = (self.histories[way.from], word(block, at) as u16);
        let mut hits = 0_u32;
        for (place, distance) in history.into_iter().enumerate() {
            hits |= u32::from(word(block, at - distance as usize) as u16 == here) << place;
        }
        // Right after a match, its own distance is no use: the match could have gone on for less.
        hits &= !u32::from(way.run == 0);
        let mut longest = MIN_MATCH - 1;
        while hits != 0 {
            let place = hits.trailing_zeros() as usize % RECENT;
            hits &= hits - 1;
            let distance = history[place] as usize;
            let found = Match { length: common_length(block, at, distance), distance };
            if found.length >= self.settings.enough {
                *sure = found;
                break;
            }
            if found.length > longest {
                self.relax(prices, node, way, prices.recent(place), longest + 1, found);
                longest = found.length;
            }
        }
        longest
    }

    /// Offers `found`, whose distance costs `price`, to the nodes at each of its lengths from `shortest` on.
    #[inline(always)]
    fn relax(&mut self, prices: &Prices, node: usize, way: Way, price: i32, shortest: usize, found: Match) {
        let base = (way.price + price) * LENGTHS_PRICED as i32;
        let distance = found.distance as u32 | if way.from == node && node > 0 { 0 } else { AFTER_RUN };
        let (lengths, mut length) = (prices.lengths(way.run), shortest);
        while length <= found.length {
            let steps: [i32; 8] = *lengths[length..].first_chunk().expect("the table has a margin");
            let keys: &mut [i32; 8] =
                self.keys[node + length..].first_chunk_mut().expect("so have the nodes");
            let distances: &mut [u32; 8] =
                self.distances[node + length..].first_chunk_mut().expect("as above");
            let (left, mut new_keys, mut new_distances) = ((found.length - length) as i32, *keys, *distances);
            for k in 0..8 {
                let better = (base + steps[k] < new_keys[k]) & (k as i32 <= left);
                new_keys[k] = if better { base + steps[k] } else { new_keys[k] };
                new_distances[k] = if better { distance } else { new_distances[k] };
            }
            (*keys, *distances) = (new_keys, new_distances);
            length += 8;
        }
        if node + found.length > self.reach {
            (self.reach, self.furthest_start) = (node + found.length, node);
        }
    }
}
