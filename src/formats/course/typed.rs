//! Text as people type and save it: any line ending, a byte-order mark, UTF-16, blank lines and
//! stray spaces all read the same.

use std::fmt::Display;
use std::io::Read;

use super::Result;
use super::payload::read_chunks;
use crate::error::{Damage, damage};

/// The most bytes in a line.
const MAX_LINE: usize = 1 << 20;

/// Hands each line that is not blank to `visit`, trimmed, with its number counting from 1.
pub fn read_lines(input: impl Read, mut visit: impl FnMut(u64, &str) -> Result<()>) -> Result<()> {
    read_whole_lines(input, |number, line| visit(number, trimmed(line)))
}

/// Like [`read_lines`], but keeps the spaces and tabs at the ends, which in a table are cells.
pub fn read_whole_lines(input: impl Read, mut visit: impl FnMut(u64, &str) -> Result<()>) -> Result<()> {
    let (mut encoding, mut lines) = (None, Lines::default());
    read_chunks(input, |chunk| match encoding.get_or_insert_with(|| Encoding::detect(chunk)) {
        Encoding::Utf8 => lines.feed(chunk, &mut visit),
        Encoding::Utf16(decoder) => lines.feed(&decoder.decode(chunk), &mut visit),
        Encoding::Utf32 => Err(damage!("the text is UTF-32; save it as UTF-8").into()),
    })?;
    if matches!(encoding, Some(Encoding::Utf16(Utf16 { high_surrogate: Some(_), .. }))) {
        lines.pending.push(INVALID);
    }
    lines.feed(b"\n", &mut visit)
}

pub fn trimmed(line: &str) -> &str {
    line.trim_matches(|char: char| char.is_whitespace() || is_framing(char))
}

/// A byte-order mark may start any line of files that were joined, and DOS ends a file with ^Z.
fn is_framing(char: char) -> bool {
    matches!(char, '\r' | '\n' | '\u{FEFF}' | '\x1A')
}

/// The error for something wrong on a line.
pub fn on_line(number: u64, cause: impl Display) -> Damage {
    damage!("line {number}: {cause}")
}

/// `text` for an error message: in quotes, escaped, and not too long.
pub fn quote(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("{start:?}{}", if start.len() < text.len() { "..." } else { "" })
}

enum Encoding {
    Utf8,
    Utf16(Utf16),
    Utf32,
}

impl Encoding {
    /// Goes by the byte-order mark, or else by the zero byte that UTF-16 gives an ASCII character.
    fn detect(start: &[u8]) -> Self {
        let utf16 = |unit| Self::Utf16(Utf16 { unit, high_surrogate: None });
        match start {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Self::Utf32,
            [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => utf16(u16::from_le_bytes),
            [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => utf16(u16::from_be_bytes),
            _ => Self::Utf8,
        }
    }
}

/// Stands in for broken UTF-16. It is never UTF-8, so the line that it lands on gets named.
const INVALID: u8 = 0xFF;

struct Utf16 {
    unit: fn([u8; 2]) -> u16,
    /// The first half of a character that the end of the last chunk cut in two.
    high_surrogate: Option<u16>,
}

impl Utf16 {
    /// `chunk` as UTF-8. Only the last chunk can have an odd length.
    fn decode(&mut self, chunk: &[u8]) -> Vec<u8> {
        let (pairs, odd) = chunk.as_chunks();
        let mut units: Vec<u16> =
            self.high_surrogate.into_iter().chain(pairs.iter().copied().map(self.unit)).collect();
        self.high_surrogate = units.pop_if(|unit| (0xD800..0xDC00).contains(unit));
        let mut text = Vec::with_capacity(chunk.len());
        for char in char::decode_utf16(units) {
            match char {
                Ok(char) => text.extend_from_slice(char.encode_utf8(&mut [0; 4]).as_bytes()),
                Err(_) => text.push(INVALID),
            }
        }
        text.extend(odd.iter().map(|_| INVALID));
        text
    }
}

/// Cuts chunks of UTF-8 into lines.
#[derive(Default)]
struct Lines {
    /// The line so far.
    pending: Vec<u8>,
    finished: u64,
    after_carriage_return: bool,
}

impl Lines {
    fn feed(&mut self, chunk: &[u8], visit: &mut impl FnMut(u64, &str) -> Result<()>) -> Result<()> {
        for piece in chunk.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
            let last = piece.last();
            let completes_line_ending = self.after_carriage_return && piece == b"\n";
            self.after_carriage_return = last == Some(&b'\r');
            if completes_line_ending {
                continue;
            }
            let number = self.finished + 1;
            self.pending.extend_from_slice(piece);
            if self.pending.len() > MAX_LINE {
                return Err(on_line(number, format!("it is longer than {MAX_LINE} bytes")).into());
            }
            if matches!(last, Some(b'\n' | b'\r')) {
                let line = str::from_utf8(&self.pending)
                    .map_err(|_| on_line(number, "it is neither UTF-8 nor UTF-16; save the file as UTF-8"))?;
                if !trimmed(line).is_empty() {
                    visit(number, line.trim_matches(is_framing))?;
                }
                self.pending.clear();
                self.finished = number;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(bytes: &[u8]) -> Result<Vec<(u64, String)>, String> {
        let mut found = Vec::new();
        let result = read_lines(bytes, |number, line| {
            found.push((number, line.into()));
            Ok(())
        });
        result.map(|()| found).map_err(|error| error.to_string())
    }

    fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    }

    #[test]
    fn every_way_of_saving_reads_the_same() {
        let expected = Ok(vec![(1, "a 0".to_string()), (3, "🦫 1".to_string())]);
        for text in
            ["a 0\n\n🦫 1\n", "\u{FEFF}a 0\r\n\r\n🦫 1", "a 0\r\r🦫 1\r", " a 0\t\n \n\u{A0}🦫 1 \n\n\x1A"]
        {
            assert_eq!(lines(text.as_bytes()), expected);
            assert_eq!(lines(&utf16(text, u16::to_le_bytes)), expected);
            assert_eq!(lines(&utf16(text, u16::to_be_bytes)), expected);
        }
    }

    #[test]
    fn chunks_may_end_inside_a_character_or_a_line_ending() {
        let text = "\u{FEFF}".to_string() + &"🦫\r\n7\r\n".repeat(40_000);
        for bytes in [utf16(&text, u16::to_le_bytes), text.into_bytes()] {
            let expected = (1..).zip(["🦫", "7"].repeat(40_000).into_iter().map(String::from)).collect();
            assert_eq!(lines(&bytes), Ok(expected));
        }
    }

    #[test]
    fn what_is_not_text_is_named_with_its_line() {
        let neither = Err("line 2: it is neither UTF-8 nor UTF-16; save the file as UTF-8".into());
        assert_eq!(lines(b"a\n\xE9\n"), neither);
        assert_eq!(lines(b"a\0\n\0b"), neither);
        assert_eq!(lines(b"a\0\n\0\0\xD8"), neither);
        let endless = read_lines(std::io::repeat(0), |_, _| Ok(())).unwrap_err();
        assert_eq!(endless.to_string(), "line 1: it is longer than 1048576 bytes");
    }
}
