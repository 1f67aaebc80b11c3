//! Where each position's bytes were seen before.
//!
//! A pass without branches runs ahead of the parser and links every position to the last one that
//! starts with the same few bytes, and to the last that starts with the same few more. The first
//! link gives the nearest match. The second ones form chains, and since they exist for positions
//! that the parser has yet to reach, a search for a longer match can follow the chain of the bytes
//! that ended the shorter one. That chain holds every longer match, and little else.
//!
//! Links are positions modulo 2¹⁶. A stale one names some other place, whose bytes then fail to match.

use std::ops::Range;

use super::token::MAX_MATCH;
use super::{HISTORY, PIECE};

/// How many bytes are parsed between two passes.
pub const STEP: usize = 4 << 10;
/// How far beyond a step a parser may look.
const AHEAD: usize = 2 * MAX_MATCH;
/// Positions are taken modulo this power of two, which spares every check of bounds.
const TEXT: usize = (HISTORY + PIECE + AHEAD).next_power_of_two();
const RING: usize = 1 << 16;
/// The nearest match is asked for only within a step.
const NEAR_RING: usize = (STEP + AHEAD).next_power_of_two();
const HASH_BITS: u32 = 16;
/// As a link, too far back for the positions that a short piece has.
const NOWHERE: u16 = HISTORY as u16;

/// How many bytes the two kinds of link go by, from 3 to 8.
#[derive(Clone, Copy)]
pub struct Grams {
    pub short: usize,
    pub long: usize,
}

pub struct Links {
    /// The history, the piece, and zeros for the loads that run past its end.
    text: Box<[u8; TEXT + 2 * AHEAD]>,
    end: usize,
    grams: Grams,
    /// The last position with each hash, of the short and of the long kind.
    heads: [Box<[u16; 1 << HASH_BITS]>; 2],
    /// A short piece uses, and clears, only the start of the heads.
    hash_mask: usize,
    near: Box<[u16; NEAR_RING]>,
    chain: Box<[u16; RING]>,
    /// The positions below this have their links.
    linked: usize,
}

/// Memory that the system hands out only where it is touched.
fn zeroed<T: Copy + Default, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("the length is N"))
}

impl Links {
    pub fn new() -> Self {
        let (grams, heads) = (Grams { short: 3, long: 4 }, [zeroed(), zeroed()]);
        Self {
            text: zeroed(),
            end: 0,
            grams,
            heads,
            hash_mask: 0,
            near: zeroed(),
            chain: zeroed(),
            linked: 0,
        }
    }

    /// Starts afresh on at most [`PIECE`] bytes, and returns their positions.
    pub fn load(&mut self, history: &[u8], bytes: &[u8], grams: Grams) -> Range<usize> {
        let history = &history[history.len().saturating_sub(HISTORY)..];
        let span = history.len()..history.len() + bytes.len();
        self.text[..span.start].copy_from_slice(history);
        self.text[span.clone()].copy_from_slice(bytes);
        self.text[span.end..][..2 * AHEAD].fill(0);
        let hashes = (4 * span.end).next_power_of_two().min(1 << HASH_BITS);
        self.heads.iter_mut().for_each(|heads| heads[..hashes].fill(NOWHERE));
        (self.end, self.grams, self.hash_mask, self.linked) = (span.end, grams, hashes - 1, 0);
        span
    }

    /// Links all that a parser needs to get to `stop`, which is at most a [`STEP`] further on.
    #[inline(never)]
    pub fn reach(&mut self, stop: usize) {
        // Shifting the factor drops the bytes beyond the gram from the product.
        let factor = |len: usize| 0x9E37_79B1_85EB_CA87_u64 << (64 - 8 * len);
        let (short, long, mask) = (factor(self.grams.short), factor(self.grams.long), self.hash_mask);
        let [short_heads, long_heads] = &mut self.heads;
        let (text, near, chain) = (&*self.text, &mut *self.near, &mut *self.chain);
        let (short_heads, long_heads) = (&mut **short_heads, &mut **long_heads);
        let goal = (stop + AHEAD - 8).min(self.end + 8);
        let mut at = self.linked;
        while at < goal {
            let bytes = &text[at % TEXT..][..16];
            let near = &mut near[at % NEAR_RING / 8 * 8..][..8];
            let chain = &mut chain[at % RING / 8 * 8..][..8];
            for k in 0..8 {
                let word = u64::from_le_bytes(*bytes[k..].first_chunk().expect("eight bytes"));
                let hash = |factor| (word.wrapping_mul(factor) >> (64 - HASH_BITS)) as usize & mask;
                near[k] = std::mem::replace(&mut short_heads[hash(short)], (at + k) as u16);
                chain[k] = std::mem::replace(&mut long_heads[hash(long)], (at + k) as u16);
            }
            at += 8;
        }
        self.linked = at;
    }

    pub fn view(&self) -> View<'_> {
        View { text: &self.text, near: &self.near, chain: &self.chain, end: self.end, grams: self.grams }
    }
}

/// The text and its links, as a parser reads them.
#[derive(Clone, Copy)]
pub struct View<'a> {
    text: &'a [u8; TEXT + 2 * AHEAD],
    near: &'a [u16; NEAR_RING],
    chain: &'a [u16; RING],
    pub end: usize,
    pub grams: Grams,
}

impl View<'_> {
    /// The eight bytes at `at`, the first of them lowest.
    #[inline(always)]
    pub fn word(&self, at: usize) -> u64 {
        u64::from_le_bytes(*self.text[at % TEXT..].first_chunk().expect("the text has a margin"))
    }

    /// The distance that the short link of `at` names. It may be out of [`reach`].
    #[inline(always)]
    pub fn nearest(&self, at: usize) -> usize {
        (at as u16).wrapping_sub(self.near[at % NEAR_RING]).into()
    }

    /// The place before `place` in its chain.
    #[inline(always)]
    pub fn earlier(&self, place: u16) -> u16 {
        self.chain[usize::from(place)]
    }

    /// How many bytes from `at` on are those from `distance` before. It may exceed what a match can have.
    #[inline(always)]
    pub fn common(&self, at: usize, distance: usize) -> usize {
        let window = |at: usize| self.text[at % TEXT..][..MAX_MATCH.next_multiple_of(8)].as_chunks().0;
        let mut len = 0;
        for (&new, &old) in window(at).iter().zip(window(at.wrapping_sub(distance))) {
            let differing = u64::from_le_bytes(new) ^ u64::from_le_bytes(old);
            if differing != 0 {
                return len + differing.trailing_zeros() as usize / 8;
            }
            len += 8;
        }
        len
    }

    /// The longest that a match at `at` may be.
    #[inline(always)]
    pub fn room(&self, at: usize) -> usize {
        MAX_MATCH.min(self.end - at)
    }
}

/// Whether a match at `at` may have this distance.
#[inline(always)]
pub fn reach(at: usize, distance: usize) -> bool {
    distance.wrapping_sub(1) < at.min(HISTORY)
}
