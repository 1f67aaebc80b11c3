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
/// Few words of the east are made of only these when they are read as CP437.
const USUAL_ACCENTS: &str = "àáâäåæçèéêëìíîïñòóôöùúûüßÄÅÖÜ";

/// For `names` that are not UTF-8. Every one of them is valid in the result.
pub fn guess(names: &[&[u8]]) -> NameEncoding {
    let words = sample(names);
    // An underscore parts words, though it can be the second byte of a character too.
    let is_all_western =
        |word: &[u8]| word.split(|&byte| byte == b'_').all(|part| part.is_ascii() || is_western(part));
    if words.is_empty() || 2 * words.iter().filter(|word| is_all_western(word)).count() > words.len() {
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

/// Whether `word` is mostly ASCII, with an accent or a sign here and there, or is a row of usual accents.
fn is_western(word: &[u8]) -> bool {
    let longest_run = word.split(u8::is_ascii).map(<[u8]>::len).max().unwrap_or(0);
    let has_letters = word.iter().any(u8::is_ascii_alphabetic);
    // Where characters have two bytes, the first of each is high, and the second may be a letter.
    let is_in_pairs = word.len() >= 4 && word.chunks(2).all(|pair| matches!(pair, [0x80..=0xFF, _]));
    let is_accented = has_letters && longest_run <= MAX_ACCENTED && !is_in_pairs;
    let in_cp437 = NameEncoding::CP437.decode(word).unwrap_or_default();
    word.len() == 1 || is_accented || in_cp437.chars().all(|letter| USUAL_ACCENTS.contains(letter))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eastern_names_are_told_apart() {
        for (encoding, names) in [
            (SHIFT_JIS, &["予定表.xlsx", "会議の予定表"][..]),
            (SHIFT_JIS, &["テスト.txt"]),
            (SHIFT_JIS, &["ソフト/readme.txt", "ソフト/setup.exe"]),
            (GBK, &["新建文件夹/", "新建文件夹/项目报告_2020.doc"]),
            (BIG5, &["許功蓋.txt", "會議記錄.doc"]),
            (EUC_KR, &["새 폴더/보고서.hwp"]),
            (IBM866, &["Отчёт за май.doc"]),
            (IBM866, &["ДОГОВОР.DOC", "файл1.txt"]),
        ] {
            let coded = Vec::from_iter(names.iter().map(|name| encoding.encode(name).0));
            let guess = guess(&Vec::from_iter(coded.iter().map(|name| &name[..])));
            assert_eq!(guess, NameEncoding::standard(encoding), "{names:?}");
        }
    }

    #[test]
    fn western_names_stay_in_cp437() {
        let upper = NameEncoding::CP437.decode(&Vec::from_iter(0..=255)).unwrap();
        for name in ["Größe.txt", "été", "Öl", "à", "ÄÖÜäöüß.txt", "åäö", "éèê", "n°1", "Año_ñ", "Jäähdytys"]
        {
            let byte = |letter| upper.chars().position(|found| found == letter).unwrap() as u8;
            assert_eq!(guess(&[&Vec::from_iter(name.chars().map(byte))]), NameEncoding::CP437, "{name}");
        }
    }
}
