//! SQLite's varints: seven bits a byte, the highest first, and all eight bits of a ninth.

pub const MAX_LEN: usize = 9;
/// Larger numbers take all nine bytes.
const EIGHT_BYTES: u64 = (1 << 56) - 1;

/// The number at `at`, and where it ends, if it is spelled in as few bytes as it can be.
#[inline(always)]
pub fn read(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    let first = *bytes.get(at)?;
    if first < 0x80 {
        return Some((first.into(), at + 1));
    }
    let mut number = 0;
    for (place, &byte) in bytes[at..].iter().enumerate() {
        if place + 1 == MAX_LEN {
            number = number << 8 | u64::from(byte);
            return (number > EIGHT_BYTES).then_some((number, at + MAX_LEN));
        }
        number = number << 7 | u64::from(byte & 0x7F);
        if byte < 0x80 {
            return (first != 0x80).then_some((number, at + place + 1));
        }
    }
    None
}

#[inline(always)]
pub fn len(number: u64) -> usize {
    ((number | 1).ilog2() as usize / 7 + 1).min(MAX_LEN)
}

/// Writes `number` so that it ends at `end`, and returns where it starts.
#[inline(always)]
pub fn write_before(bytes: &mut [u8], end: usize, mut number: u64) -> usize {
    let start = end - len(number);
    let mut at = end - 1;
    if number > EIGHT_BYTES {
        bytes[at] = number as u8;
        number >>= 8;
    } else {
        bytes[at] = number as u8 & 0x7F;
        number >>= 7;
    }
    while at > start {
        at -= 1;
        bytes[at] = number as u8 | 0x80;
        number >>= 7;
    }
    start
}

/// The length of `len` bytes after a varint that counts both them and itself.
#[inline(always)]
pub fn with_own_len(len: usize) -> usize {
    len + self::len((len + self::len(len as u64)) as u64)
}
