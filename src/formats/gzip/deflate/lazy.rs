//! The quick parser: takes the best match at each position, unless a better one starts just after it.

use std::ops::Range;

use super::level::Effort;
use super::links::View;
use super::prices::Prices;
use super::token::{MAX_MATCH, MIN_MATCH, Token};
use super::tokens::Tokens;
use crate::kernel::deflate::WIDTH;

/// A match gives way to one that reaches further and starts up to this many bytes later.
const LATE: usize = 2;
/// What a byte more of a match is worth, and what a literal before it costs, in bits of distance.
const BYTE_GAINED: usize = 4;
const BYTE_LATE: usize = 7;
/// Growing a match beyond this earns more search: it is spread over many bytes, and tends to pay.
const PROMISING: usize = 12;
/// A longer match than this is cheaper than its literals on nearly any data.
const DOUBTFUL: usize = 6;

/// Adds tokens for the positions in `span`, and returns where the last of them ends.
#[inline(always)]
pub fn parse(view: View, span: Range<usize>, effort: Effort, prices: &Prices, tokens: &mut Tokens) -> usize {
    let (mut at, mut tokens) = (span.start, tokens.writer());
    // The chains of triples are crowded, and seldom hold much.
    let first_depth = if view.gram == MIN_MATCH { effort.depth * 5 / 8 } else { effort.depth };
    while at < span.end {
        let Some(mut distance) = view.nearest(at) else {
            tokens.push(Token::literal(view.word(at) as u8));
            at += 1;
            continue;
        };
        // Fixed at the first start, so that giving way again and again cannot lead out of the step.
        let limit = view.end.min(at + MAX_MATCH);
        let mut end = view.match_end(at, distance, limit);
        let mut depth = first_depth;
        'searches: while end < limit && end - at < effort.enough {
            let mut search = view.search(at..end, LATE);
            while let Some(other) = view.next(&mut search, &mut depth) {
                let (differing, may_differ) = (view.differing(at, other), (1 << LATE) - 1);
                let late = LATE.min((differing & may_differ) as usize);
                let other_end = match differing & !may_differ {
                    0 => view.match_end(at + WIDTH, other, limit),
                    rest => limit.min(at + rest.trailing_zeros() as usize),
                };
                let gain = BYTE_GAINED * other_end + distance.ilog2() as usize;
                if other_end > end && gain > BYTE_GAINED * end + other.ilog2() as usize + BYTE_LATE * late {
                    tokens.push_literals(view.word(at), late);
                    (at, end, distance) = (at + late, other_end, other);
                    depth += if end - at > PROMISING { effort.depth / 2 } else { 0 };
                    continue 'searches;
                }
            }
            break;
        }
        if pays(view.word(at), end - at, distance, prices) {
            tokens.push(Token::repeat(end - at, distance));
            at = end;
        } else {
            tokens.push(Token::literal(view.word(at) as u8));
            at += 1;
        }
    }
    at
}

/// Whether a match of the bytes that start with `word` is likely to be cheaper than its literals.
#[inline(always)]
fn pays(word: u64, len: usize, distance: usize, prices: &Prices) -> bool {
    let literal = |k: usize| prices.literal(word.to_le_bytes()[k]);
    let more = len.saturating_sub(MIN_MATCH) as u32;
    let literals = literal(0) + literal(1) + literal(2) + more * literal(3);
    (len >= MIN_MATCH) & ((len > DOUBTFUL) | (prices.length(len) + prices.distance(distance) < literals))
}
