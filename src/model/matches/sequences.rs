//! Turning a parser's matches into the model's strings.

use std::hint::select_unpredictable;

use super::window::Match;
use crate::buffer::Buffer;
use crate::kernel::matches::sequences::*;

/// The strings of the block that is being parsed.
#[derive(Default)]
pub struct Sequences {
    strings: Strings<Buffer>,
    /// The last three distances, newest first.
    pub recent: [u32; 3],
    /// Where the bytes start that no sequence covers yet.
    pub covered: usize,
}

/// The class of `distance`: its place among the `recent` ones, or else its top bits.
#[inline(always)]
pub fn class(recent: [u32; 3], distance: usize) -> usize {
    let value = distance - 1;
    let near = select_unpredictable(
        value < FIRST_NEAR - FIRST_EXACT,
        FIRST_EXACT + value,
        FIRST_NEAR + (value >> 8),
    );
    let fresh = select_unpredictable(near < FIRST_FAR, near, FIRST_FAR + (value >> 16));
    (0..3).rev().fold(fresh, |class, k| select_unpredictable(recent[k] as usize == distance, k, class))
}

#[inline(always)]
pub fn token(run: usize, length: usize) -> usize {
    run.min(LONG_RUN) << 5 | (length - MIN_MATCH).min(LONG_MATCH)
}

impl Sequences {
    pub fn start(&mut self, len: usize) {
        let Strings { literals, tokens, runs, lengths, classes, lows, middles } = &mut self.strings;
        // Room for most blocks, so that the strings are seldom copied as they grow.
        for (string, share) in
            [(literals, 2), (tokens, 5), (runs, 64), (lengths, 64), (classes, 5), (lows, 5), (middles, 5)]
        {
            string.clear_for(len / share);
        }
        (self.recent, self.covered) = (FIRST_RECENT, 0);
    }

    /// Adds the literals up to `at`, and the match there.
    #[inline(always)]
    pub fn push(&mut self, block: &[u8], at: usize, Match { length, distance }: Match) {
        let Strings { literals, tokens, runs, lengths, classes, lows, middles } = &mut self.strings;
        let run = at - self.covered;
        match block[self.covered..].first_chunk::<16>() {
            // A copy of a fixed size is much quicker than one of the exact size.
            Some(sixteen) if run <= 16 => push_some(literals, sixteen, run),
            _ => literals.extend_from_slice(&block[self.covered..at]),
        }
        tokens.push(token(run, length) as u8);
        if run >= LONG_RUN {
            push_extra(runs, run - LONG_RUN);
        }
        if length >= MIN_MATCH + LONG_MATCH {
            push_extra(lengths, length - MIN_MATCH - LONG_MATCH);
        }
        let class = class(self.recent, distance);
        classes.push(class as u8);
        push_some(lows, &[(distance - 1) as u8], usize::from(class >= FIRST_NEAR));
        push_some(middles, &[((distance - 1) >> 8) as u8], usize::from(class >= FIRST_FAR));
        self.recent = promote(self.recent, class, distance as u32);
        self.covered = at + length;
    }

    /// Adds the literals after the last match.
    pub fn finish(&mut self, block: &[u8]) {
        self.strings.literals.extend_from_slice(&block[self.covered..]);
    }

    /// The strings so far, in the format's order.
    pub fn strings(&self) -> [&[u8]; 7] {
        let Strings { literals, tokens, runs, lengths, classes, lows, middles } = &self.strings;
        [literals, tokens, runs, lengths, classes, lows, middles]
    }
}

/// Appends the first `len` of `bytes`, without a branch on `len`.
#[inline(always)]
fn push_some<const N: usize>(string: &mut Buffer, bytes: &[u8; N], len: usize) {
    string.spare(N).copy_from_slice(bytes);
    string.advance(len);
}

#[inline]
fn push_extra(string: &mut Buffer, extra: usize) {
    string.push(extra.min(255) as u8);
    if let Some(rest) = extra.checked_sub(255) {
        string.extend_from_slice(&rest.to_le_bytes()[..3]);
    }
}
