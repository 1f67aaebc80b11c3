//! The slow parser: the path through a step that takes the fewest bits at the current prices.

use std::ops::Range;

use super::level::Effort;
use super::links::View;
use super::prices::{BIT, Prices};
use super::token::{MAX_MATCH, MIN_MATCH, Token};
use super::tokens::Tokens;

/// The cheapest known way to get to a position: its price, then the last token's length and
/// distance. Comparing whole numbers compares prices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival(u64);

impl Arrival {
    const NONE: Self = Self(u64::MAX);

    #[inline(always)]
    fn new(price: u32, len: usize, distance: usize) -> Self {
        Self(u64::from(price) << 32 | (len as u64) << 16 | distance as u64)
    }

    fn price(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn len(self) -> usize {
        usize::from((self.0 >> 16) as u16)
    }

    fn distance(self) -> usize {
        usize::from(self.0 as u16)
    }
}

#[derive(Default)]
pub struct Paths {
    arrivals: Vec<Arrival>,
    /// The best path, last token first.
    path: Vec<Arrival>,
}

impl Paths {
    /// Adds tokens for the positions in `span`, and returns where the last of them ends.
    #[inline(always)]
    pub fn parse(
        &mut self,
        views: [View; 2],
        span: Range<usize>,
        effort: Effort,
        prices: &Prices,
        tokens: &mut Tokens,
    ) -> usize {
        let [view, _] = views;
        // The path runs on beyond the step, so that the tokens which are kept do not bend towards its end.
        let goal = view.end.min(span.end + MAX_MATCH);
        self.explore(views, span.start..goal, effort, prices);

        self.path.clear();
        let mut back = goal - span.start;
        while back > 0 {
            self.path.push(self.arrivals[back]);
            back -= self.arrivals[back].len();
        }
        let (mut at, mut tokens) = (span.start, tokens.writer());
        while at < span.end
            && let Some(arrival) = self.path.pop()
        {
            tokens.push(match arrival.len() {
                1 => Token::literal(view.word(at) as u8),
                len => Token::repeat(len, arrival.distance()),
            });
            at += arrival.len();
        }
        at
    }

    #[inline(always)]
    fn explore(&mut self, views: [View; 2], span: Range<usize>, effort: Effort, prices: &Prices) {
        self.arrivals.clear();
        self.arrivals.resize(span.len() + 1, Arrival::NONE);
        self.arrivals[0] = Arrival(0);
        let mut at = span.start;
        while at < span.end {
            let ahead = &mut self.arrivals[at - span.start..];
            let price = ahead[0].price();
            ahead[1] = ahead[1].min(Arrival::new(price + prices.literal(views[0].word(at) as u8), 1, 0));
            // What starts here also starts at the next position, less a byte. Inside a long match that is
            // hardly dearer to get to, and nor are those after it.
            let within =
                |nth: usize, bits| ahead.get(nth).is_some_and(|later| later.price() <= price + bits * BIT);
            let futile = within(1, 1) && within(4, 3);
            let longest =
                if futile { 0 } else { offer_matches(views, at..span.end, effort.depth, prices, ahead) };
            at += if longest >= effort.enough { longest } else { 1 };
        }
    }
}

/// Offers each length at its nearest distance to the positions `ahead`, and returns the longest.
#[inline(always)]
fn offer_matches(
    [view, triples]: [View; 2],
    span: Range<usize>,
    mut depth: u32,
    prices: &Prices,
    ahead: &mut [Arrival],
) -> usize {
    let (at, limit) = (span.start, span.end.min(span.start + MAX_MATCH));
    let mut longest = MIN_MATCH - 1;
    if let Some(distance) = triples.nearest(at) {
        let len = view.match_end(at, distance, limit) - at;
        offer(ahead, MIN_MATCH..len + 1, distance, prices);
        longest = longest.max(len);
    }
    'searches: while at + longest.max(view.gram - 1) < limit {
        let mut search = view.search(at..at + longest.max(view.gram - 1), 0);
        while let Some(distance) = view.next(&mut search, &mut depth) {
            let len = view.match_end(at, distance, limit) - at;
            if len > longest {
                offer(ahead, longest + 1..len + 1, distance, prices);
                longest = len;
                continue 'searches;
            }
        }
        break;
    }
    longest
}

#[inline(always)]
fn offer(ahead: &mut [Arrival], lens: Range<usize>, distance: usize, prices: &Prices) {
    let price = ahead[0].price() + prices.distance(distance);
    for len in lens.rev() {
        let arrival = Arrival::new(price + prices.length(len), len, distance);
        // Where a longer offer loses, the shorter ones nearly always do.
        if arrival.price() > ahead[len].price() {
            break;
        }
        ahead[len] = ahead[len].min(arrival);
    }
}
