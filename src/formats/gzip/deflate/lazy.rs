//! The quick parsers: take the best match at each position, unless a better one starts just after it.

use std::ops::Range;

use super::level::Effort;
use super::links::{Links, View, reach};
use super::prices::{BIT, Prices};
use super::token::{MIN_MATCH, Token};

#[derive(Clone, Copy)]
struct Match {
    start: usize,
    end: usize,
    distance: usize,
}

/// Appends tokens for the positions in `span`, and returns where the last of them ends.
#[inline(never)]
pub fn parse<const LAZY: bool>(
    links: &Links,
    span: Range<usize>,
    effort: Effort,
    prices: &Prices,
    tokens: &mut Vec<Token>,
) -> usize {
    let view = links.view();
    let short = u64::MAX >> (64 - 8 * view.grams.short);
    let mut at = span.start;
    while at < span.end {
        let (word, distance) = (view.word(at), view.nearest(at));
        let differing = word ^ view.word(at.wrapping_sub(distance));
        if (differing & short) | u64::from(!reach(at, distance)) != 0 {
            tokens.push(Token::literal(word as u8));
            at += 1;
            continue;
        }
        let end = at + view.common(at, distance).min(view.room(at));
        let best = improve::<LAZY>(view, Match { start: at, end, distance }, span.end, effort, prices);
        let len = best.end - best.start;
        if len < MIN_MATCH || len < 6 && !pays(view, best, prices) {
            tokens.push(Token::literal(word as u8));
            at += 1;
            continue;
        }
        while at < best.start {
            tokens.push(Token::literal(view.word(at) as u8));
            at += 1;
        }
        tokens.push(Token::repeat(len, best.distance));
        at = best.end;
    }
    at
}

/// Whether a short match is cheaper than its literals.
#[inline(always)]
fn pays(view: View, found: Match, prices: &Prices) -> bool {
    let (len, bytes) = (found.end - found.start, view.word(found.start).to_le_bytes());
    let literals: u32 = (0..5).map(|k| prices.literal(bytes[k]) * u32::from(k < len)).sum();
    prices.length(len) + prices.distance(found.distance) < literals
}

#[inline(always)]
fn improve<const LAZY: bool>(
    view: View,
    mut best: Match,
    stop: usize,
    effort: Effort,
    prices: &Prices,
) -> Match {
    let long = view.grams.long;
    let mut depth = effort.depth;
    let mut least = best.start;
    'anchors: while best.end - best.start < effort.enough && best.end < view.end && best.start < stop {
        let anchor = least.max((best.end + 1).saturating_sub(long));
        let skip = if LAZY { (anchor - best.start).min(2) } else { 0 };
        let (from, tail) = (best.start + skip, anchor + long - 4);
        let (head_word, tail_word) = (view.word(from) as u32, view.word(tail) as u32);
        let mut place = anchor as u16;
        loop {
            place = view.earlier(place);
            let distance = usize::from((anchor as u16).wrapping_sub(place));
            if !reach(best.start, distance) || depth == 0 {
                break;
            }
            depth -= 1;
            if (view.word(from - distance) as u32 ^ head_word)
                | (view.word(tail - distance) as u32 ^ tail_word)
                != 0
            {
                continue;
            }
            let before = (view.word(best.start) ^ view.word(best.start - distance)) & ((1 << (8 * skip)) - 1);
            let late = usize::from(before != 0) + usize::from(before > 0xFF);
            let start = best.start + late;
            let end = (from + view.common(from, distance)).min(start + view.room(start));
            if end <= best.end {
                continue;
            }
            let gain = (end - best.end) as u32 * 4 * BIT + prices.distance(best.distance);
            if gain > prices.distance(distance) + late as u32 * 6 * BIT {
                best = Match { start, end, distance };
                least = start;
                continue 'anchors;
            }
        }
        if !LAZY || anchor > best.start {
            break;
        }
        least = anchor + 1;
        depth = depth.max(effort.depth / 4);
    }
    best
}
