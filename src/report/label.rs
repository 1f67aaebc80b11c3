//! What symbols are called. A label has only visible characters, so it is safe on a terminal, and
//! needs no more than its own format's quoting in a picture.

use unicode_width::UnicodeWidthStr;

use crate::model::classic::Symbol;

/// The most columns that a word's label may take before it is cut.
const MAX_WIDTH: usize = 24;

/// A name for `symbol` that fits a table.
pub fn short(symbol: &Symbol) -> String {
    match *symbol {
        Symbol::Byte(byte) if byte.is_ascii() => short(&Symbol::Char(byte.into())),
        Symbol::Char(' ') => "space".into(),
        Symbol::Char(char) if is_visible(char) => char.into(),
        Symbol::Char(char) if char.is_ascii() => (char as u8).escape_ascii().to_string(),
        Symbol::Char(char) => format!("U+{:04X}", u32::from(char)),
        Symbol::Word(ref bytes) => word(bytes),
        Symbol::Byte(_) | Symbol::Bits { .. } | Symbol::End => text(symbol),
    }
}

/// `symbol` as it was in the input. Only what is not text at all is spelled out.
pub fn text(symbol: &Symbol) -> String {
    match symbol {
        Symbol::Char(char) => char.to_string(),
        &Symbol::Byte(byte) => spell_stray_bytes(&[byte], str::to_owned),
        &Symbol::Bits { value, width } => format!("{value:00$b}", width.into()),
        Symbol::Word(bytes) => spell_stray_bytes(bytes, str::to_owned),
        Symbol::End => "<end>".into(),
    }
}

/// `bytes` on one line, with backslash escapes for all that cannot be seen.
pub fn escape(bytes: &[u8]) -> String {
    spell_stray_bytes(bytes, |text| text.escape_debug().to_string().replace(r"\'", "'"))
}

/// Whether `char` leaves a mark of its own when it is printed.
pub fn is_visible(char: char) -> bool {
    char.is_ascii_graphic() || char.escape_debug().len() == 1
}

fn spell_stray_bytes(bytes: &[u8], valid: impl Fn(&str) -> String) -> String {
    bytes
        .utf8_chunks()
        .map(|chunk| format!("{}{}", valid(chunk.valid()), chunk.invalid().escape_ascii()))
        .collect()
}

fn word(bytes: &[u8]) -> String {
    // Far more than can be shown, but a word may have megabytes.
    let mut label = escape(&bytes[..bytes.len().min(16 * MAX_WIDTH)]);
    if label.width() > MAX_WIDTH || bytes.len() > 16 * MAX_WIDTH {
        while label.width() >= MAX_WIDTH {
            label.pop();
        }
        label.push('…');
    }
    if label.contains([' ', '\\']) { format!("\"{label}\"") } else { label }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_cannot_be_seen_is_spelled_out() {
        let chars = ['a', '\\', '語', ' ', '\n', '\x1B', '\u{A0}', '\u{301}', '\u{202E}'];
        let labels = ["a", "\\", "語", "space", r"\n", r"\x1b", "U+00A0", "U+0301", "U+202E"];
        assert_eq!(chars.map(|char| short(&Symbol::Char(char))), labels);
        assert_eq!(short(&Symbol::Byte(0xE9)), r"\xe9");
        assert_eq!(short(&Symbol::Bits { value: 2, width: 4 }), "0010");
    }

    #[test]
    fn words_are_quoted_where_their_edges_would_not_show() {
        assert_eq!(word("हिन्दी".as_bytes()), "हिन्दी");
        assert_eq!(word(b"', \n\x1b\xff"), r#""', \n\u{1b}\xff""#);
        assert_eq!(word("語".repeat(500).as_bytes()), "語".repeat(11) + "…");
    }
}
