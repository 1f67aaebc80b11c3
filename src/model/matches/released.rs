//! Model 4, the form that `matches` has in version 1 of the format. It is only read.
//!
//! A sequence's *token* holds its run and its length, and its *class* the top of its distance.

use std::hint::select_unpredictable;

use super::symbols::{LONG_MATCH, LONG_RUN, MIN_MATCH};
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::matches::BATCH;
use crate::kernel::matches::copy::{Batch, Copier, SLACK};
use crate::model::{Outline, strings};

const NAMES: [&str; 7] = ["literals", "tokens", "runs", "lengths", "classes", "lows", "middles"];

/// Classes below this repeat one of the three most recent distances.
const FIRST_EXACT: u32 = 3;
/// From here a class is bits 8 and up of the distance less one; below, it is all of it.
const FIRST_NEAR: u32 = 35;
/// From here it is bits 16 and up.
const FIRST_FAR: u32 = 128;
/// The recent distances at the start of a block.
const FIRST_RECENT: [u32; 3] = [1, 4, 8];

pub fn decode(
    kernel: Kernel,
    body: Cursor,
    len: usize,
    arena: &mut Buffer,
    out: &mut Buffer,
) -> Result<(), Damage> {
    // Growing once, ahead of time, spares copying the strings.
    arena.reuse(len + SLACK);
    let [literals, others @ ..] = strings::decode::<7>(kernel, body, len, arena)?;
    arena.extend_from_slice(&[0; SLACK]);
    let mut literals = &arena[literals.start..literals.end + SLACK];
    let [tokens, runs, lengths, classes, lows, middles] = others.map(|place| &arena[place]);
    if tokens.len() != classes.len() {
        return Err(damage!("{} tokens come with {} classes", tokens.len(), classes.len()));
    }
    let (mut runs, mut lengths) = (Cursor::new(runs), Cursor::new(lengths));
    let mut distances = Distances { lows, middles, lows_used: 0, middles_used: 0, recent: FIRST_RECENT };

    let (mut copier, mut batch) = (Copier::new(out.reuse(len + SLACK)), Batch::of(0));
    for (tokens, classes) in tokens.chunks(BATCH).zip(classes.chunks(BATCH)) {
        batch.len = tokens.len();
        for (k, (&token, &class)) in tokens.iter().zip(classes).enumerate() {
            batch.runs[k] = with_extra(token >> 5, LONG_RUN, &mut runs)?;
            batch.lengths[k] = with_extra(token & 31, LONG_MATCH, &mut lengths)? + MIN_MATCH as u32;
            batch.distances[k] = distances.next(class.into());
        }
        copier.append_plain(&batch, &mut literals)?;
    }

    let (_, rest) = copier.rest();
    if rest.len() + SLACK != literals.len() {
        return Err(damage!("the literals do not fill the block exactly"));
    }
    if (distances.lows_used, distances.middles_used) != (lows.len(), middles.len()) {
        return Err(damage!("the bytes of the distances are not used up exactly"));
    }
    rest.copy_from_slice(&literals[..rest.len()]);
    out.truncate(len);
    runs.finish().and(lengths.finish())
}

/// A token's `field`. If it is `long`, one byte of `extras` is added to it, and after a 255 three more.
#[inline(always)]
fn with_extra(field: u8, long: usize, extras: &mut Cursor) -> Result<u32, Damage> {
    if usize::from(field) != long {
        return Ok(field.into());
    }
    let extra = match extras.byte()? {
        255 => 255 + extras.take(3)?.iter().rev().fold(0, |sum, &byte| sum << 8 | u32::from(byte)),
        short => short.into(),
    };
    Ok(u32::from(field) + extra)
}

/// Reads distances. A string that is overdrawn gives zeros, and is found out at the end.
struct Distances<'a> {
    /// Bits 0 to 7 of near and far distances.
    lows: &'a [u8],
    /// Bits 8 to 15 of far ones.
    middles: &'a [u8],
    lows_used: usize,
    middles_used: usize,
    recent: [u32; 3],
}

impl Distances<'_> {
    /// Classes come in no order, so nothing here branches on one.
    #[inline(always)]
    fn next(&mut self, class: u32) -> u32 {
        let byte = |string: &[u8], at: usize| u32::from(string.get(at).copied().unwrap_or(0));
        let (low, middle) = (byte(self.lows, self.lows_used), byte(self.middles, self.middles_used));
        self.lows_used += usize::from(class >= FIRST_NEAR);
        self.middles_used += usize::from(class >= FIRST_FAR);

        let [first, second, third] = self.recent;
        let mut distance = first;
        for (least_class, meaning) in [
            (1, second),
            (2, third),
            (FIRST_EXACT, class.wrapping_sub(FIRST_EXACT).wrapping_add(1)),
            (FIRST_NEAR, (class.wrapping_sub(FIRST_NEAR) << 8 | low).wrapping_add(1)),
            (FIRST_FAR, (class.wrapping_sub(FIRST_FAR) << 16 | middle << 8 | low).wrapping_add(1)),
        ] {
            distance = select_unpredictable(class >= least_class, meaning, distance);
        }
        self.recent = [
            distance,
            select_unpredictable(class == 0, second, first),
            select_unpredictable(class <= 1, third, second),
        ];
        distance
    }
}

pub fn outline(body: Cursor<'_>, len: usize) -> Result<Outline<'_>, Damage> {
    Ok(Outline { settings: String::new(), strings: strings::parse(body, len, &NAMES)? })
}
