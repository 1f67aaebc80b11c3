//! Where each position's bytes were seen before.
//!
//! A pass without branches runs ahead of the parser, and links every position to the last one that
//! starts with the same *gram* of three to six bytes. So links exist for positions that the parser
//! has yet to reach, and the search for a longer match can follow the chain of the gram that ends
//! with the first byte that did not match. That chain holds every longer match, and little else.
//!
//! Links are positions modulo 2¹⁶. A stale one names some other place, whose bytes then fail to match.

use std::ops::Range;

use super::token::{MAX_MATCH, MIN_MATCH};
use super::{HISTORY, PIECE};
use crate::kernel::deflate::{WIDTH, differing};

/// How many bytes are parsed between two passes.
pub const STEP: usize = 4 << 10;
/// How far beyond a step a parser may look.
const AHEAD: usize = 2 * MAX_MATCH;
/// Positions are taken modulo this power of two, which spares every check of bounds.
const TEXT: usize = (HISTORY + PIECE + WIDTH).next_power_of_two();
const RING: usize = 1 << 16;
const HASH_BITS: u32 = 16;
/// As a link, out of reach until the text has come this far, and an ordinary place from then on.
const NOWHERE: u16 = HISTORY as u16;

type Text = [u8; TEXT + WIDTH];

pub struct Links {
    /// The history, the piece, and zeros for the loads that run past its end.
    text: Box<Text>,
    end: usize,
    hash_bits: u32,
    /// The positions below this have their links.
    linked: usize,
    main: Chains,
    /// For a parser that wants matches of three bytes too, when the main gram is longer.
    triples: Chains,
}

struct Chains {
    /// 0 while they are not in use.
    gram: usize,
    /// The last position with each hash. A short piece uses, and clears, only the start.
    heads: Box<[u16; 1 << HASH_BITS]>,
    links: Box<[u16; RING]>,
}

/// An array whose memory the system hands out only where it is touched.
fn zeroed<T: Copy + Default, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("the length is N"))
}

impl Links {
    pub fn new() -> Self {
        let chains = || Chains { gram: 0, heads: zeroed(), links: zeroed() };
        Self { text: zeroed(), end: 0, hash_bits: 0, linked: 0, main: chains(), triples: chains() }
    }

    /// Starts afresh on 1 to [`PIECE`] bytes, and returns their positions.
    pub fn load(&mut self, history: &[u8], bytes: &[u8], gram: usize, triples: bool) -> Range<usize> {
        let history = &history[history.len().saturating_sub(HISTORY)..];
        let span = history.len()..history.len() + bytes.len();
        self.text[..span.start].copy_from_slice(history);
        self.text[span.clone()].copy_from_slice(bytes);
        self.text[span.end..][..WIDTH].fill(0);
        (self.end, self.linked, self.hash_bits) = (span.end, 0, HASH_BITS.min(span.end.ilog2() + 3));
        (self.main.gram, self.triples.gram) = (gram, if triples { MIN_MATCH } else { 0 });
        for chains in [&mut self.main, &mut self.triples].into_iter().filter(|chains| chains.gram > 0) {
            chains.heads[..1 << self.hash_bits].fill(NOWHERE);
        }
        span
    }

    /// Links all that a parser needs to get to `stop`.
    #[inline(always)]
    pub fn reach(&mut self, stop: usize) {
        let eighths = self.linked / 8..(stop + AHEAD).min(self.end).div_ceil(8);
        self.linked = 8 * eighths.end;
        for chains in [&mut self.main, &mut self.triples].into_iter().filter(|chains| chains.gram > 0) {
            // Shifting the factor drops the bytes beyond the gram from the product.
            let factor = 0x9E37_79B1_85EB_CA87_u64 << (64 - 8 * chains.gram);
            let shift = 64 - self.hash_bits.clamp(1, HASH_BITS);
            let (text, heads, links) = (&*self.text, &mut *chains.heads, &mut *chains.links);
            for at in eighths.clone().map(|eighth| 8 * eighth) {
                let bytes = &text[at % TEXT..][..16];
                for (k, link) in links[at % RING..][..8].iter_mut().enumerate() {
                    let word = u64::from_le_bytes(*bytes[k..].first_chunk().expect("eight bytes"));
                    let head = &mut heads[(word.wrapping_mul(factor) >> shift) as usize];
                    *link = std::mem::replace(head, (at + k) as u16);
                }
            }
        }
    }

    /// The text with the main links, and with those of the triples.
    #[inline(always)]
    pub fn views(&self) -> [View<'_>; 2] {
        [&self.main, &self.triples].map(|chains| View {
            text: &self.text,
            chain: &chains.links,
            end: self.end,
            gram: chains.gram,
        })
    }
}

/// The text and its links, as a parser reads them.
#[derive(Clone, Copy)]
pub struct View<'a> {
    text: &'a Text,
    chain: &'a [u16; RING],
    pub end: usize,
    pub gram: usize,
}

impl View<'_> {
    /// The eight bytes at `at`, the first of them lowest.
    #[inline(always)]
    pub fn word(&self, at: usize) -> u64 {
        u64::from_le_bytes(*self.text[at % TEXT..].first_chunk().expect("the text has a margin"))
    }

    /// How far back the gram at `at` was last seen, if that is within reach.
    #[inline(always)]
    pub fn nearest(&self, at: usize) -> Option<usize> {
        let distance = usize::from((at as u16).wrapping_sub(self.chain[at % RING]));
        let differing = (self.word(at) ^ self.word(at.wrapping_sub(distance))) << (64 - 8 * self.gram);
        // One branch for both conditions, since either is hard to predict.
        (differing | u64::from(distance.wrapping_sub(1) >= at.min(HISTORY)) == 0).then_some(distance)
    }

    /// The next distance at which the bytes from `from` up to and with the one at `search`'s end may
    /// have been seen. It is within reach, and the first of those bytes do match.
    #[inline(always)]
    pub fn next(&self, search: &mut Search, depth: &mut u32) -> Option<usize> {
        while *depth > 0 {
            search.place = self.chain[usize::from(search.place)];
            let distance = usize::from(search.anchor.wrapping_sub(search.place));
            if distance.wrapping_sub(1) >= search.furthest {
                break;
            }
            *depth -= 1;
            if (self.word(search.from - distance) ^ search.word) & search.mask == 0 {
                return Some(distance);
            }
        }
        None
    }

    /// Starts to look for what beats the match `found`, which has at least a gram and could be longer.
    /// The better one may begin up to `late` bytes later.
    #[inline(always)]
    pub fn search(&self, found: Range<usize>, late: usize) -> Search {
        let anchor = found.end + 1 - self.gram;
        let from = anchor.min(found.start + late);
        let mask = u64::MAX >> (64 - 8 * (found.end + 1 - from).min(8));
        let (anchor, furthest) = (anchor as u16, found.start.min(HISTORY));
        Search { anchor, place: anchor, furthest, from, word: self.word(from), mask }
    }

    /// Bit `k` says whether the byte at `at + k` differs from the one `distance` before it.
    #[inline(always)]
    pub fn differing(&self, at: usize, distance: usize) -> u32 {
        let bytes = |at: usize| self.text[at % TEXT..].first_chunk().expect("the text has a margin");
        differing(bytes(at), bytes(at - distance))
    }

    /// Where the bytes from `at` on stop being those from `distance` before, or else `limit`.
    #[inline(always)]
    pub fn match_end(&self, mut at: usize, distance: usize, limit: usize) -> usize {
        loop {
            let differing = self.differing(at, distance);
            if differing != 0 || at + WIDTH >= limit {
                return limit.min(at + differing.trailing_zeros() as usize);
            }
            at += WIDTH;
        }
    }
}

/// A walk along one chain.
pub struct Search {
    /// Where the chain's gram starts, and the place that the walk has got to.
    anchor: u16,
    place: u16,
    furthest: usize,
    /// The bytes of `word` under `mask` stand at `from`, and any better match has them.
    from: usize,
    word: u64,
    mask: u64,
}
