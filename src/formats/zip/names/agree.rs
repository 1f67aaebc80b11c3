//! Whether the two headers of an entry mean the same name. No checksum covers either.

use super::unicode_path;
use crate::formats::zip::record::Record;

/// Some writers spell the separators differently in the two headers, or use two encodings.
pub fn agree(central: &Record, local: &Record) -> bool {
    let unicode = unicode_path(central).zip(unicode_path(local));
    are_alike(&central.name, &local.name) && unicode.is_none_or(|(central, local)| are_alike(central, local))
}

fn are_alike(a: &[u8], b: &[u8]) -> bool {
    if a == b {
        return true;
    }
    let flipped_bits = || a.iter().zip(b).map(|(a, b)| (a ^ b).count_ones()).sum::<u32>();
    if a.len() == b.len() && flipped_bits() == 1 {
        return false;
    }
    let (a, b) = (respell(a), respell(b));
    a == b || may_be_recoded(&a, &b) || may_be_recoded(&b, &a)
}

/// With single slashes between its parts, and no part that is `.`.
fn respell(name: &[u8]) -> Vec<u8> {
    let parts = name.split(|byte| b"/\\".contains(byte)).filter(|&part| !part.is_empty() && part != b".");
    parts.collect::<Vec<_>>().join(&b'/')
}

/// Whether `other` may be `name` in another encoding: they differ only from the first to the last character
/// that is not ASCII.
fn may_be_recoded(name: &[u8], other: &[u8]) -> bool {
    let is_high = |byte: &u8| !byte.is_ascii();
    let (Some(first), Some(last)) = (name.iter().position(is_high), name.iter().rposition(is_high)) else {
        return false;
    };
    let is_utf8 = |name| str::from_utf8(name).is_ok();
    // In Shift-JIS, GBK and Big5 a character's second byte may look like ASCII.
    let end = if is_utf8(name) { last + 1 } else { name.len().min(last + 2) };
    let Some(middle) = other.strip_prefix(&name[..first]).and_then(|rest| rest.strip_suffix(&name[end..]))
    else {
        return false;
    };
    if middle.is_ascii() {
        // A writer that lacks a character puts a mark in its place, or leaves out the accent.
        return is_utf8(name) || middle.iter().any(|byte| b"?_".contains(byte));
    }
    // Both are UTF-8 when one has its accents apart, which makes it longer.
    !(is_utf8(name) && is_utf8(other) && name.len() == other.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_and_encodings_of_one_name_are_alike() {
        for (a, b) in [
            (&b"d/a.txt"[..], &b"d\\a.txt"[..]),
            (b"d/", b"./d"),
            (b"/d/a", b"d/a"),
            ("café.txt".as_bytes(), b"caf\x82.txt"),
            (b"caf\xE9.txt", b"caf\x82.txt"),
            ("café.txt".as_bytes(), b"caf_.txt"),
            ("été".as_bytes(), "e\u{301}te\u{301}".as_bytes()),
            ("d/予定表.xlsx".as_bytes(), b"d\\\x97\x5C\x92\xE8\x95\x5C.xlsx"),
        ] {
            assert!(are_alike(a, b) && are_alike(b, a), "{}", a.escape_ascii());
        }
    }

    #[test]
    fn no_flipped_bit_and_no_other_name_is() {
        for name in [&b"./dir//a.txt"[..], "été/予定表".as_bytes(), b"\x97\x5C\x92\xE8.xlsx"] {
            for bit in 0..8 * name.len() {
                let mut flipped = name.to_vec();
                flipped[bit / 8] ^= 1 << (bit % 8);
                assert!(!are_alike(name, &flipped), "{}", flipped.escape_ascii());
            }
        }
        for (a, b) in [("one", "two"), ("a.txt", "a.tx"), ("é1", "é2"), ("один", "пять"), ("a/é", "b/e")]
        {
            assert!(!are_alike(a.as_bytes(), b.as_bytes()), "{a}");
        }
    }
}
