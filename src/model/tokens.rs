//! Cuts text into words and the runs between them, for the `words` model and the `words` alphabet.

/// A word, or all that stands between two words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Token<'a> {
    pub bytes: &'a [u8],
    pub is_word: bool,
}

/// The tokens of `text`. Words and runs alternate, none is empty, and together they are `text`.
///
/// A word is made of ASCII letters and digits and of all other scripts' characters. Unicode's
/// common punctuation and spaces end it. Bytes that are not UTF-8 count as letters, which is what
/// they mostly are in older encodings.
#[inline]
pub fn tokens(mut text: &[u8]) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        text.first()?;
        let is_word = gap_len(text) == 0;
        let (bytes, rest) = text.split_at(if is_word { word_len(text) } else { run_len(text) });
        text = rest;
        Some(Token { bytes, is_word })
    })
}

#[inline]
fn word_len(text: &[u8]) -> usize {
    let mut len = 1;
    while len < text.len() && gap_len(&text[len..]) == 0 {
        len += 1;
    }
    len
}

#[inline]
fn run_len(text: &[u8]) -> usize {
    let mut len = 0;
    while let step @ 1.. = gap_len(&text[len..]) {
        len += step;
    }
    len
}

/// The length of the first character if it is no part of a word, else 0.
#[inline]
fn gap_len(text: &[u8]) -> usize {
    const ASCII_GAP: [u8; 128] = {
        let mut table = [0; 128];
        let mut byte = 0;
        while byte < table.len() {
            table[byte] = !(byte as u8).is_ascii_alphanumeric() as u8;
            byte += 1;
        }
        table
    };
    match *text {
        [byte @ ..0x80, ..] => ASCII_GAP[usize::from(byte)].into(),
        // Latin-1 signs, but for the three letters among them; Arabic's comma and question mark.
        [0xC2, 0xA0..=0xA9 | 0xAB..=0xB4 | 0xB6..=0xB9 | 0xBB..=0xBF, ..]
        | [0xD8, 0x8C | 0x9B | 0x9F, ..] => 2,
        // General punctuation, but for the joiners; CJK's space, comma and stop; Devanagari's stops.
        [0xE2, 0x80, 0x80..=0x8B | 0x8E..=0xBF, ..]
        | [0xE3, 0x80, 0x80..=0x82, ..]
        | [0xEF, 0xBC, 0x81 | 0x8C | 0x9A | 0x9B | 0x9F, ..]
        | [0xE0, 0xA5, 0xA4 | 0xA5, ..] => 3,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_and_runs_alternate_in_any_script() {
        let text = "«Naïve,» said Иван — it’s 42.";
        let found: Vec<&str> = tokens(text.as_bytes()).map(|t| str::from_utf8(t.bytes).unwrap()).collect();
        assert_eq!(found, ["«", "Naïve", ",» ", "said", " ", "Иван", " — ", "it", "’", "s", " ", "42", "."]);
        assert!(tokens(text.as_bytes()).enumerate().all(|(k, token)| token.is_word == (k % 2 == 1)));
    }
}
