//! The copy loop of model 4, the first form of `matches`, and the meaning of the bytes that drive it.
//!
//! A *sequence* is a run of literals and then a match. Its *token* holds both lengths, and its
//! *class* the top of its distance.

use std::hint::select_unpredictable;
use std::ops::Range;

pub use super::wide::SLACK;
use super::wide::{copy, copy_long, copy_match, overflow, too_far};
use crate::bits::Cursor;
use crate::error::{Damage, damage};

/// The strings of a block, in their order in the format.
#[derive(Clone, Copy, Default)]
pub struct Strings<T> {
    pub literals: T,
    pub tokens: T,
    /// What is left of runs and of match lengths that are too long for a token.
    pub runs: T,
    pub lengths: T,
    pub classes: T,
    /// Bits 0 to 7 of near and far distances, and bits 8 to 15 of far ones.
    pub lows: T,
    pub middles: T,
}

const MIN_MATCH: usize = 2;
/// A token's top three bits are the run; this value says that the rest is in `runs`.
const LONG_RUN: usize = 7;
/// Its low five bits are the length less [`MIN_MATCH`]; this value says that the rest is in `lengths`.
const LONG_MATCH: usize = 31;

/// Classes below this repeat one of the three most recent distances.
const FIRST_EXACT: usize = 3;
/// From here a class is bits 8 and up of the distance less one; below, it is all of it.
const FIRST_NEAR: usize = 35;
/// From here it is bits 16 and up.
const FIRST_FAR: usize = 128;
/// The recent distances at the start of a block.
const FIRST_RECENT: [u32; 3] = [1, 4, 8];

/// Puts `distance` first among the `recent` ones. `class` says where it was, if it was among them.
#[inline(always)]
fn promote([first, second, third]: [u32; 3], class: usize, distance: u32) -> [u32; 3] {
    [
        distance,
        select_unpredictable(class == 0, second, first),
        select_unpredictable(class <= 1, third, second),
    ]
}

/// For each class, its smallest distance and the mask of the bits that `lows` and `middles` add.
static CLASSES: [[u32; 2]; 256] = {
    let mut table = [[0; 2]; 256];
    let mut class = FIRST_EXACT;
    while class < 256 {
        table[class] = match class {
            ..FIRST_NEAR => [(class - FIRST_EXACT) as u32 + 1, 0],
            FIRST_NEAR..FIRST_FAR => [((class - FIRST_NEAR) << 8) as u32 + 1, 0xFF],
            _ => [((class - FIRST_FAR) << 16) as u32 + 1, 0xFFFF],
        };
        class += 1;
    }
    table
};

/// Rebuilds a block from `strings`, which lie in `arena`. `out` is the block and [`SLACK`] bytes more.
///
/// No string is used faster than the block grows. So `arena` must go on for the length of `out`
/// past the start of each, and then the loop need not check them: one that is overdrawn yields
/// stray bytes, and is found out at the end.
pub fn rebuild(arena: &[u8], strings: &Strings<Range<usize>>, out: &mut [u8]) -> Result<(), Damage> {
    let len = out.len().checked_sub(SLACK).expect("room for the slack");
    let unchecked = |string: &Range<usize>| arena[string.start..][..out.len()].as_ptr();
    let (mut literals, mut lows, mut middles) =
        (unchecked(&strings.literals), unchecked(&strings.lows), unchecked(&strings.middles));
    let (tokens, classes) = (&arena[strings.tokens.clone()], &arena[strings.classes.clone()]);
    if tokens.len() != classes.len() {
        return Err(damage!("{} tokens come with {} classes", tokens.len(), classes.len()));
    }
    let mut runs = Cursor::new(&arena[strings.runs.clone()]);
    let mut lengths = Cursor::new(&arena[strings.lengths.clone()]);
    let (block, mut at, mut recent) = (out.as_mut_ptr(), 0, FIRST_RECENT);

    for (&token, &class) in tokens.iter().zip(classes) {
        let (mut run, mut length) = (usize::from(token >> 5), usize::from(token & 31) + MIN_MATCH);
        let class = usize::from(class);
        let [base, mask] = CLASSES[class];
        // SAFETY: each pointer has moved at most once a sequence, so by less than `at <= len`.
        let fresh = base + (unsafe { u32::from(*lows) | u32::from(*middles) << 8 } & mask);
        lows = lows.wrapping_add(mask as usize & 1);
        middles = middles.wrapping_add(class / FIRST_FAR);
        let older = select_unpredictable(class == 2, recent[2], fresh);
        let distance =
            select_unpredictable(class <= 1, select_unpredictable(class == 0, recent[0], recent[1]), older);
        recent = promote(recent, class, distance);
        let distance = distance as usize;

        // SAFETY: `literals` has moved by at most `at <= len`, so both sides have `SLACK` bytes left.
        unsafe { copy::<16>(literals, block.add(at)) };
        if run == LONG_RUN {
            run += extra(&mut runs)?;
            if run > 16 {
                if run > len - at {
                    return Err(overflow(run, len - at));
                }
                // SAFETY: as above, and the run ends within `len`.
                unsafe { copy_long::<32>(literals, block.add(at), run) };
            }
        }
        literals = literals.wrapping_add(run);
        let start = at + run;
        if length == LONG_MATCH + MIN_MATCH {
            length += extra(&mut lengths)?;
        }
        if start + length > len {
            return Err(overflow(run + length, len - at));
        }
        if distance > start {
            return Err(too_far(distance, start));
        }
        // SAFETY: the checks above put the match and its source within `len`, and a distance is never 0.
        unsafe { copy_match(block.add(start), distance, length) };
        at = start + length;
    }

    let place = |pointer: *const u8| pointer.addr() - arena.as_ptr().addr();
    if place(literals) + (len - at) != strings.literals.end {
        return Err(damage!("the literals do not fill the block exactly"));
    }
    if (place(lows), place(middles)) != (strings.lows.end, strings.middles.end) {
        return Err(damage!("the bytes of the distances are not used up exactly"));
    }
    out[at..len].copy_from_slice(&arena[place(literals)..strings.literals.end]);
    runs.finish().and(lengths.finish())
}

/// The rest of a long run or length: one byte, or 255 and then three more to add to it.
#[inline(always)]
fn extra(string: &mut Cursor) -> Result<usize, Damage> {
    match string.byte()? {
        255 => Ok(255 + string.take(3)?.iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte))),
        short => Ok(short.into()),
    }
}
