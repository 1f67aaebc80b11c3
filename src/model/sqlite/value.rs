//! A record's values as text, in which `records` finds numbers as it does in any table.
//!
//! A value has a *serial type* in its record's header, and bytes in its body. Its text gives both back.

use super::decimal::{self, MAX_DIGITS, print_real, real_of};
use crate::kernel::records::scan::padded;

const NULL: u64 = 0;
const INTEGER_OF_8_BYTES: u64 = 6;
const REAL: u64 = 7;
const ZERO: u64 = 8;
const ONE: u64 = 9;
/// A blob of n bytes has this type plus 2n, and a text one more.
const BLOB: u64 = 12;
const TEXT: u64 = 13;
const LENGTHS: [u8; BLOB as usize] = [0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0];

/// First bytes that say what the bytes after them are. Those in between are the serial types of numbers.
const BLOB_TAG: u8 = 0;
const TEXT_TAG: u8 = 8;

/// How many bytes more than a value has may be written for its text.
pub const SLACK: usize = 32;

/// How many bytes a value of this `serial` type has, unless the type is reserved.
#[inline(always)]
pub fn len(serial: u64) -> Option<usize> {
    match serial {
        ..=ONE => Some(LENGTHS[serial as usize].into()),
        BLOB.. => usize::try_from((serial - BLOB) / 2).ok(),
        _ => None,
    }
}

/// Whether it is a text or a blob, and whether it is a number.
pub fn class(serial: u64) -> (bool, bool) {
    (serial >= BLOB, (1..BLOB).contains(&serial))
}

/// The type that SQLite gives `integer`.
#[inline(always)]
fn serial_of(integer: i64) -> u64 {
    const BY_BYTES: [u8; 8] = [1, 2, 3, 4, 5, 5, 6, 6];
    let magnitude_bits = 64 - (integer ^ integer >> 63).leading_zeros();
    let serial = BY_BYTES[magnitude_bits as usize / 8 % 8].into();
    std::hint::select_unpredictable(integer as u64 <= 1, ZERO.wrapping_add(integer as u64), serial)
}

/// The integer of this `serial` type and `len` whose bytes start `word`.
#[inline(always)]
fn integer_in(word: [u8; 8], serial: u64, len: usize) -> i64 {
    let stored = i64::from_be_bytes(word) >> ((64 - 8 * len) % 64);
    std::hint::select_unpredictable(len == 0, (serial == ONE).into(), stored)
}

/// The integer with this `serial` type whose bytes are at `at`, if it is one.
#[inline(always)]
pub fn integer(serial: u64, bytes: &[u8], at: usize) -> Option<i64> {
    let is_integer = matches!(serial, 1..=INTEGER_OF_8_BYTES | ZERO | ONE);
    if is_integer {
        Some(integer_in(padded(bytes, at), serial, LENGTHS[serial as usize].into()))
    } else {
        None
    }
}

/// Writes the text of the value whose `len` bytes are at `at`, and returns its length.
#[inline(always)]
pub fn print(serial: u64, bytes: &[u8], at: usize, len: usize, out: &mut [u8]) -> usize {
    if serial >= BLOB {
        let value = &bytes[at..at + len];
        let is_text = serial % 2 == TEXT % 2;
        out[0] = if is_text { TEXT_TAG } else { BLOB_TAG };
        let start = usize::from(!is_text || is_ambiguous(value));
        match bytes[at..].first_chunk::<{ SLACK - 1 }>() {
            // A copy of a fixed size is much quicker than one of the exact size.
            Some(short) if len < SLACK => out[start..][..SLACK - 1].copy_from_slice(short),
            _ => out[start..][..len].copy_from_slice(value),
        }
        return start + len;
    }
    let word = padded(bytes, at);
    let integer = integer_in(word, serial, len);
    match serial {
        NULL => 0,
        REAL => print_real(f64::from_be_bytes(word), out).unwrap_or_else(|| print_tagged(serial, word, out)),
        _ if serial_of(integer) == serial => print_integer(integer, out),
        _ => print_tagged(serial, word, out),
    }
}

/// Whether a `text` would be read as something else without its tag.
#[inline(always)]
fn is_ambiguous(text: &[u8]) -> bool {
    match text.first() {
        None | Some(..=TEXT_TAG) => true,
        Some(b'-' | b'0'..=b'9') => parse_number(text).is_some(),
        _ => false,
    }
}

fn print_tagged(serial: u64, word: [u8; 8], out: &mut [u8]) -> usize {
    out[0] = serial as u8;
    out[1..9].copy_from_slice(&word);
    1 + usize::from(LENGTHS[serial as usize])
}

#[inline(always)]
pub fn print_integer(integer: i64, out: &mut [u8]) -> usize {
    match decimal::print_integer(integer, out) {
        Some(len) => len,
        None => print_tagged(INTEGER_OF_8_BYTES, integer.to_be_bytes(), out),
    }
}

/// The serial type of the number that `text` spells, and its bytes at the start of a word.
#[inline(always)]
fn parse_number(text: &[u8]) -> Option<(u64, [u8; 8])> {
    let is_negative = *text.first()? == b'-';
    let text = &text[usize::from(is_negative)..];
    let mut digits = 0_u64;
    let mut places = 0;
    for (place, &byte) in text.iter().enumerate() {
        if byte.is_ascii_digit() {
            digits = digits.wrapping_mul(10).wrapping_add((byte - b'0').into());
        } else if byte == b'.' && places == 0 && (1..text.len() - 1).contains(&place) {
            places = text.len() - 1 - place;
        } else {
            return None;
        }
    }
    if !(1..=MAX_DIGITS).contains(&(text.len() - usize::from(places > 0))) {
        return None;
    }
    if places > 0 {
        return Some((REAL, real_of(is_negative, digits, places).to_be_bytes()));
    }
    let integer = if is_negative { -(digits as i64) } else { digits as i64 };
    let serial = serial_of(integer);
    let unused_bits = 64 - 8 * u32::from(LENGTHS[serial as usize]);
    Some((serial, integer.wrapping_shl(unused_bits).to_be_bytes()))
}

/// Writes the bytes of the value with this `text`, and returns its serial type and their number.
#[inline(always)]
pub fn parse(text: &[u8], out: &mut [u8]) -> (u64, usize) {
    let (serial, bytes) = match *text {
        [] => return (NULL, 0),
        [BLOB_TAG, ref bytes @ ..] => (BLOB + 2 * bytes.len() as u64, bytes),
        [TEXT_TAG, ref bytes @ ..] => (TEXT + 2 * bytes.len() as u64, bytes),
        [serial @ ..TEXT_TAG, ref bytes @ ..] if len(serial.into()) == Some(bytes.len()) => {
            (serial.into(), bytes)
        }
        _ => match parse_number(text) {
            Some((serial, word)) => {
                out[..8].copy_from_slice(&word);
                return (serial, LENGTHS[serial as usize].into());
            }
            None => (TEXT + 2 * text.len() as u64, text),
        },
    };
    out[..bytes.len()].copy_from_slice(bytes);
    (serial, bytes.len())
}

/// Writes the text of a blob of these `bytes`, and returns its length.
pub fn print_blob(bytes: &[u8], out: &mut [u8]) -> usize {
    print(BLOB + 2 * bytes.len() as u64, bytes, 0, bytes.len(), out)
}
