//! Unsigned LEB128: seven bits a byte, lowest first, with the top bit set on all bytes but the last.

use crate::error::{Damage, damage};

/// The shortest spelling of `value`.
pub fn bytes(value: u64) -> impl Iterator<Item = u8> {
    let last = (value | 1).ilog2() / 7;
    (0..=last).map(move |k| (value >> (7 * k)) as u8 & 0x7F | u8::from(k < last) << 7)
}

/// Reads a number from `next_byte`. The inner error is a spelling that [`bytes`] never makes.
pub fn read<E>(mut next_byte: impl FnMut() -> Result<u8, E>) -> Result<Result<u64, Damage>, E> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = next_byte()?;
        if (byte == 0 && shift > 0) || (shift == 63 && byte > 1) {
            break;
        }
        value |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Ok(Ok(value));
        }
    }
    Ok(Err(damage!("a number is malformed")))
}
