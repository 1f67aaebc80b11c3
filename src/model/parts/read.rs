//! Reading a string that may be in parts.
//!
//! One that is overdrawn yields stray bytes, and is found out by [`Place::used_up`].

use std::ops::Range;

use super::MAX_PARTS;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::matches::BATCH;
use crate::model::strings;
use crate::section::{self, Section};

/// Room for a batch of symbols.
pub type Symbols = [u8; BATCH];

/// Where the rest of a decoded string lies in an arena, which must go on for a batch behind its last string.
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

    /// The next `count` symbols, each of which is the context of the next. `last` is the one before them.
    #[inline(always)]
    pub fn chain<'a>(
        &mut self,
        arena: &'a [u8],
        mut last: u8,
        count: usize,
        room: &'a mut Symbols,
    ) -> &'a Symbols {
        let Self::Split(parts) = self else { return self.gather(arena, &[0; BATCH][..count], room) };
        for slot in &mut room[..count] {
            last = parts.next(arena, last, true);
            *slot = last;
        }
        room
    }

    /// The next symbol for each of `contexts`, and then scrap.
    #[inline(always)]
    pub fn gather<'a>(&mut self, arena: &'a [u8], contexts: &[u8], room: &'a mut Symbols) -> &'a Symbols {
        match self {
            Self::Whole(place) => {
                let symbols = arena.get(place.start..).and_then(<[u8]>::first_chunk);
                place.start += contexts.len();
                symbols.unwrap_or(room)
            }
            Self::Split(parts) => {
                room.iter_mut()
                    .zip(contexts)
                    .for_each(|(slot, &context)| *slot = parts.next(arena, context, true));
                room
            }
        }
    }

    /// The same for those `contexts` that are `least` or more.
    #[inline(always)]
    pub fn gather_from<'a>(
        &mut self,
        arena: &'a [u8],
        contexts: &[u8],
        least: usize,
        room: &'a mut Symbols,
    ) -> &'a Symbols {
        let (mut chosen, mut count) = ([0; BATCH], 0);
        if matches!(self, Self::Whole(_)) {
            count = u8::try_from(least).map_or(0, |least| {
                contexts.iter().map(|&context| u16::from(context >= least)).sum::<u16>().into()
            });
        } else {
            for &context in contexts {
                chosen[count % BATCH] = context;
                count += usize::from(usize::from(context) >= least);
            }
        }
        self.gather(arena, &chosen[..count], room)
    }
}

impl Parts {
    /// The next symbol for `context`, which stays the next unless it is `taken`.
    #[inline(always)]
    pub fn next(&mut self, arena: &[u8], context: u8, taken: bool) -> u8 {
        let next = &mut self.next[usize::from(self.map[usize::from(context)]) % MAX_PARTS];
        let symbol = Whole(arena, *next as usize).next(false);
        *next += u32::from(taken);
        symbol
    }
}

/// The arena, and a place in it.
#[derive(Clone, Copy)]
pub struct Whole<'a>(pub &'a [u8], pub usize);

impl Whole<'_> {
    #[inline(always)]
    pub fn next(&mut self, taken: bool) -> u8 {
        #[cold]
        fn stray() -> u8 {
            0
        }
        let symbol = self.0.get(self.1).copied().unwrap_or_else(stray);
        self.1 += usize::from(taken);
        symbol
    }
}
