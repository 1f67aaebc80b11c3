//! Units of 16 bits to UTF-8 and back. Each half of a surrogate pair is spelled by itself, so any units will do.

use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;

pub const UNIT: usize = 2;
/// The most bytes that a unit becomes.
pub const MAX_NARROW: usize = 3;
/// ASCII goes this many units at a time, in loops that become vector instructions.
const RUN: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Little,
    Big,
}

impl Order {
    /// How far a unit that was read as little-endian must be rotated.
    #[inline(always)]
    fn rotation(self) -> u32 {
        if self == Self::Big { 8 } else { 0 }
    }

    #[inline(always)]
    pub fn read(self, unit: [u8; UNIT]) -> u16 {
        u16::from_le_bytes(unit).rotate_left(self.rotation())
    }

    #[inline(always)]
    fn write(self, unit: u16) -> [u8; UNIT] {
        unit.rotate_left(self.rotation()).to_le_bytes()
    }
}

/// Makes `out` the narrow form of `units`.
pub fn narrow(kernel: Kernel, order: Order, units: &[[u8; UNIT]], out: &mut Buffer) {
    let room = out.reuse(MAX_NARROW * units.len());
    let len = kernel.run(
        #[inline(always)]
        || {
            let (runs, last) = units.as_chunks::<RUN>();
            let mut len = 0;
            for run in runs {
                if run.iter().fold(0, |any, &unit| any | order.read(unit)) < 0x80 {
                    room[len..len + RUN].copy_from_slice(&run.map(|unit| order.read(unit) as u8));
                    len += RUN;
                } else {
                    len += narrow_each(order, run, &mut room[len..]);
                }
            }
            len + narrow_each(order, last, &mut room[len..])
        },
    );
    out.truncate(len);
}

#[inline(always)]
fn narrow_each(order: Order, units: &[[u8; UNIT]], out: &mut [u8]) -> usize {
    let mut len = 0;
    for unit in units.iter().map(|&unit| order.read(unit)) {
        let continuation = |shift: u32| 0x80 | (unit >> shift) as u8 & 0x3F;
        let (bytes, count) = match unit {
            ..0x80 => ([unit as u8, 0, 0], 1),
            0x80..0x800 => ([0xC0 | (unit >> 6) as u8, continuation(0), 0], 2),
            _ => ([0xE0 | (unit >> 12) as u8, continuation(6), continuation(0)], 3),
        };
        out[len..len + MAX_NARROW].copy_from_slice(&bytes);
        len += count;
    }
    len
}

/// Fills `units` from their `narrow` form, which must have just as many.
pub fn widen(
    kernel: Kernel,
    order: Order,
    mut narrow: &[u8],
    units: &mut [[u8; UNIT]],
) -> Result<(), Damage> {
    kernel.run(
        #[inline(always)]
        || {
            for run in units.chunks_mut(RUN) {
                match (narrow.first_chunk::<RUN>(), run.first_chunk_mut::<RUN>()) {
                    (Some(bytes), Some(run)) if bytes.iter().fold(0, |any, byte| any | byte) < 0x80 => {
                        *run = bytes.map(|byte| order.write(byte.into()));
                        narrow = &narrow[RUN..];
                    }
                    _ => {
                        for unit in run {
                            *unit = order.write(take_unit(&mut narrow)?);
                        }
                    }
                }
            }
            if narrow.is_empty() { Ok(()) } else { Err(damage!("the narrow text has too many units")) }
        },
    )
}

#[inline(always)]
fn take_unit(narrow: &mut &[u8]) -> Result<u16, Damage> {
    let bits = |byte: u8| u16::from(byte & 0x3F);
    let (unit, len) = match **narrow {
        [] => return Err(damage!("the narrow text has too few units")),
        [only @ ..0x80, ..] => (only.into(), 1),
        [first @ 0xC2..0xE0, last @ 0x80..0xC0, ..] => (bits(first) << 6 | bits(last), 2),
        [first @ 0xE0..0xF0, middle @ 0x80..0xC0, last @ 0x80..0xC0, ..]
            if first > 0xE0 || middle >= 0xA0 =>
        {
            (u16::from(first) << 12 | bits(middle) << 6 | bits(last), 3)
        }
        [first, ..] => return Err(damage!("no unit is spelled from byte {first} on")),
    };
    *narrow = &narrow[len..];
    Ok(unit)
}
