//! What the bytes of the model's strings mean. `docs/format-matches.md` says the same at length.

use super::calls::Filter;
use crate::error::{Damage, damage};

pub const MIN_MATCH: usize = 2;
/// A token's top three bits are the run; this value says that an extra is added to it.
pub const LONG_RUN: usize = 7;
/// Its low five bits are the length less [`MIN_MATCH`]; this value says that an extra is added.
pub const LONG_MATCH: usize = 31;
/// From here on an extra is a number of 256s, to which a byte from `rests` is added.
pub const LARGE_EXTRA: usize = 224;
/// This extra says that three bytes from `rests` are the whole of it.
pub const HUGE_EXTRA: usize = 255;

/// Classes below this repeat a recent distance.
pub const RECENT: usize = 8;
/// How many classes there are: four for each doubling of the distance, up to 2²⁴.
pub const CLASSES: usize = RECENT + 4 * 23;

/// The recent distances, newest first.
pub type History = [u32; RECENT];
pub const FIRST_HISTORY: History = [1; RECENT];

/// The history after a match at `distance`.
#[inline(always)]
pub fn remember(history: &History, distance: u32) -> History {
    let pushed = std::array::from_fn(|k| if k == 0 { distance } else { history[k - 1] });
    if history[0] == distance { *history } else { pushed }
}

#[inline(always)]
pub fn token(run: usize, length: usize) -> usize {
    run.min(LONG_RUN) << 5 | (length - MIN_MATCH).min(LONG_MATCH)
}

/// The first byte of an extra.
#[inline(always)]
pub fn extra_byte(extra: usize) -> usize {
    match extra.checked_sub(LARGE_EXTRA) {
        None => extra,
        Some(more) => (LARGE_EXTRA + (more >> 8)).min(HUGE_EXTRA),
    }
}

/// The class of a distance whose bits above the low ones are `high`, and how many of them follow it.
#[inline(always)]
pub fn class(high: u32) -> (usize, u32) {
    let width = (high | 4).ilog2() - 2;
    (RECENT + (4 * width + (high >> width)) as usize, width)
}

/// The least `high` of a class that is no recent one, and how many bits follow it.
pub const fn class_range(class: usize) -> (u32, u32) {
    let number = (class - RECENT) as u32;
    let width = (number / 4).saturating_sub(1);
    ((number - 4 * width) << width, width)
}

/// The first number of a body.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// This many sequences are spelt out in bits.
    Brief(usize),
    /// The sequences are in strings, and this many low bits of a distance have one of their own.
    Full { filter: Filter, low_bits: u32 },
}

impl Form {
    pub const MAX_LOW_BITS: u32 = 8;

    pub fn number(self) -> u64 {
        match self {
            Self::Brief(count) => 2 * count as u64 + 1,
            Self::Full { filter, low_bits } => 2 * (3 * u64::from(low_bits) + filter as u64),
        }
    }

    pub fn from_number(number: u64) -> Result<Self, Damage> {
        match (number % 2, number / 2) {
            (1, count @ ..=256) => Ok(Self::Brief(count as usize)),
            (0, half) if half / 3 <= Self::MAX_LOW_BITS.into() => {
                Ok(Self::Full { filter: Filter::ALL[half as usize % 3], low_bits: half as u32 / 3 })
            }
            _ => Err(damage!("matches have no form {number}")),
        }
    }
}
