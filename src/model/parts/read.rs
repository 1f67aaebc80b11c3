//! Reading a string that may be in parts.

use std::ops::Range;

use super::MAX_PARTS;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::matches::copy::Literals;
use crate::model::strings;
use crate::section::{self, Section};

/// Where a decoded string lies in an arena.
pub enum Place {
    Whole(Range<usize>),
    Split(Box<Parts>),
}

/// The map of a split string, and what is left of each part.
pub struct Parts {
    map: [u8; 256],
    next: [u32; MAX_PARTS],
    ends: [u32; MAX_PARTS],
}

/// Reads the start of a string that may be split: the length of a whole one, or else the number of its parts.
fn read_shape(body: &mut Cursor) -> Result<Result<u64, usize>, Damage> {
    match body.varint()? {
        number if number % 2 == 0 => Ok(Ok(number / 2)),
        number if number / 2 < MAX_PARTS as u64 => Ok(Err(number as usize / 2 + 1)),
        number => Err(damage!("a string has {} parts, over the limit of {MAX_PARTS}", number / 2 + 1)),
    }
}

/// The sections of each piece of a string with this `name` in a block of `len` bytes, undecoded.
pub fn parse<'a>(
    body: &mut Cursor<'a>,
    len: usize,
    name: &str,
) -> Result<Vec<(String, Vec<Section<'a>>)>, Damage> {
    let count = match read_shape(body)? {
        Ok(size) => return Ok(vec![(name.into(), strings::parse_one(body, size, len)?)]),
        Err(count) => count,
    };
    let mut pieces = vec![(format!("{name} map"), section::parse_string(body, 256)?)];
    for part in 0..count {
        pieces.push((format!("{name} {part}"), strings::parse_sized(body, len)?));
    }
    Ok(pieces)
}

impl Place {
    /// Appends a string that may be split to `arena`, which holds the others of a block of `len` bytes.
    pub fn read(kernel: Kernel, body: &mut Cursor, len: usize, arena: &mut Buffer) -> Result<Self, Damage> {
        let count = match read_shape(body)? {
            Ok(size) => return strings::decode_one(kernel, body, size, len, arena).map(Self::Whole),
            Err(count) => count,
        };
        let mut parts = Box::new(Parts { map: [0; 256], next: [0; _], ends: [0; _] });
        section::decode_string(kernel, body, &mut parts.map)?;
        if let Some(part) = parts.map.iter().find(|&&part| usize::from(part) >= count) {
            return Err(damage!("a map names part {part} of {count}"));
        }
        for part in 0..count {
            let place = strings::decode_sized(kernel, body, len, arena)?;
            (parts.next[part], parts.ends[part]) = (place.start as u32, place.end as u32);
        }
        Ok(Self::Split(parts))
    }

    /// How many symbols have not been read.
    pub fn len(&self) -> usize {
        match self {
            Self::Whole(place) => place.len(),
            Self::Split(parts) => {
                parts.next.iter().zip(parts.ends).map(|(&next, end)| end.saturating_sub(next) as usize).sum()
            }
        }
    }

    pub fn used_up(&self) -> bool {
        match self {
            Self::Whole(place) => place.start == place.end,
            Self::Split(parts) => parts.next == parts.ends,
        }
    }
}

/// A string that is being read. One that is overdrawn yields stray bytes, and is found out at the end.
pub trait Source {
    /// The next symbol for `context`, which stays the next unless it is `taken`.
    fn next(&mut self, context: u8, taken: bool) -> u8;
}

/// A whole string: the arena, and the place in it.
pub struct Whole<'a>(pub &'a [u8], pub usize);

impl Source for Whole<'_> {
    #[inline(always)]
    fn next(&mut self, _: u8, taken: bool) -> u8 {
        let symbol = stray_past_end(self.0, self.1);
        self.1 += usize::from(taken);
        symbol
    }
}

pub struct Split<'a>(pub &'a [u8], pub &'a mut Parts);

impl Source for Split<'_> {
    #[inline(always)]
    fn next(&mut self, context: u8, taken: bool) -> u8 {
        let next = &mut self.1.next[usize::from(self.1.map[usize::from(context)]) % MAX_PARTS];
        let symbol = stray_past_end(self.0, *next as usize);
        *next += u32::from(taken);
        symbol
    }
}

impl Literals for Split<'_> {
    #[inline(always)]
    fn write(&mut self, out: &mut [u8], at: usize, run: usize, _: usize) -> bool {
        if run > 0 {
            let mut before = out.get(at.wrapping_sub(1)).copied().unwrap_or(0);
            for slot in &mut out[at..at + run] {
                before = self.next(before, true);
                *slot = before;
            }
        }
        true
    }
}

#[inline(always)]
fn stray_past_end(arena: &[u8], at: usize) -> u8 {
    #[cold]
    fn stray() -> u8 {
        0
    }
    arena.get(at).copied().unwrap_or_else(stray)
}

/// Runs `$work` with `$source` as the [`Source`] of a [`Place`], compiled for either kind.
macro_rules! with_source {
    ($arena:expr, $place:expr, |$source:ident| $work:expr) => {
        match $place {
            $crate::model::parts::Place::Whole(place) => {
                let $source = &mut $crate::model::parts::Whole($arena, place.start);
                $work;
                place.start = $source.1;
            }
            $crate::model::parts::Place::Split(parts) => {
                let $source = &mut $crate::model::parts::Split($arena, parts);
                $work;
            }
        }
    };
}
pub(crate) use with_source;
