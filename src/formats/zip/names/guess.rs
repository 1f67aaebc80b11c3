//! Which encoding the names of an archive are in, when they do not say.
//!
//! `chardetng` tells the encodings of the east apart. It does not know CP437, and a few western names
//! look to it like anything at all, so those are recognised first, by the shape of their words.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, IBM866, KOI8_U, SHIFT_JIS, WINDOWS_874, WINDOWS_1251,
};

use super::NameEncoding;

/// What a guess may come to. A wrong guess among the Latin alphabets would be no better than CP437.
static EASTERN: [&Encoding; 9] =
    [SHIFT_JIS, GBK, BIG5, EUC_KR, EUC_JP, IBM866, WINDOWS_1251, KOI8_U, WINDOWS_874];
/// The detector is given no more than this many bytes, which is far more than it needs.
const SAMPLE: usize = 64 << 10;
/// No western word has more letters with accents in a row.
const MAX_ACCENTED: usize = 3;

/// For `names` that are not UTF-8. Every one of them is valid in the result.
pub fn guess(names: &[&[u8]]) -> NameEncoding {
    let words = sample(names);
    let western = words.iter().filter(|word| is_western(word)).count();
    if 2 * western >= words.len() {
        return NameEncoding::CP437;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&[words.join(&b' '), vec![b' ']].concat(), true);
    // A country's domain makes it lean to that country's encodings, which a short name may need.
    let domains = [None, Some(&b"ru"[..]), Some(b"jp"), Some(b"cn"), Some(b"tw")];
    let guesses = domains.into_iter().map(|domain| detector.guess(domain, Utf8Detection::Deny));
    let mut eastern = guesses.filter(|encoding| EASTERN.contains(encoding)).map(NameEncoding::standard);
    let fits = |encoding: &NameEncoding| names.iter().all(|name| encoding.decode(name).is_some());
    eastern.find(fits).unwrap_or(NameEncoding::CP437)
}

/// The different words that are not ASCII, so that a directory counts once and not for each of its files.
fn sample<'a>(names: &[&'a [u8]]) -> Vec<&'a [u8]> {
    // No byte below `@` is a part of a character in any of the encodings.
    let words = names.iter().flat_map(|name| name.split(|&byte| byte < b'@')).filter(|word| !word.is_ascii());
    let (mut seen, mut len) = (std::collections::HashSet::new(), 0);
    let is_within_sample = |word: &&[u8]| {
        len += word.len();
        len < SAMPLE
    };
    words.filter(|&word| seen.insert(word)).take_while(is_within_sample).collect()
}

/// Whether `word` is mostly ASCII, with an accent or a sign here and there.
fn is_western(word: &[u8]) -> bool {
    let longest_run = word.split(u8::is_ascii).map(<[u8]>::len).max().unwrap_or(0);
    let letters = word.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    // Where characters have two bytes, the first of each is high, and the second may be a letter.
    let is_in_pairs = word.len() >= 4 && word.chunks(2).all(|pair| matches!(pair, [0x80..=0xFF, _]));
    word.len() == 1 || letters > 0 && longest_run <= MAX_ACCENTED && !is_in_pairs
}
