//! Entries as they are typed: `A=17, B=12` or `h = 01`.
//!
//! A line holds any number of them. `=`, `:`, `,`, `;` or just a space stands between a symbol and
//! its value. A symbol is a character, a name, `space`, or anything in quotes, and may use the
//! escapes `\n`, `\r`, `\t`, `\\`, `\"`, `\'` and `\xHH`.

use crate::formats::course::typed::{quote, trimmed};

/// A symbol, and the text of its value.
pub type Entry = (Vec<u8>, String);

pub fn entries(line: &str) -> Result<Vec<Entry>, String> {
    let (mut entries, mut rest) = (Vec::new(), trimmed(line));
    while !is_blank(rest) {
        let (name, value) = take_entry(&mut rest)?;
        entries.push((name, value.into()));
    }
    Ok(entries)
}

/// A spreadsheet saves an empty row as nothing but separators.
pub fn is_blank(text: &str) -> bool {
    text.chars().all(|char| char != '=' && is_separator(char))
}

/// The bytes that a field stands for.
pub fn symbol(field: &str, quoted: bool) -> Result<Vec<u8>, String> {
    if !quoted && ["space", "␣"].contains(&field) { Ok(b" ".to_vec()) } else { unescape(field) }
}

fn take_entry<'a>(rest: &mut &'a str) -> Result<(Vec<u8>, &'a str), String> {
    let entry = *rest;
    // `= 01` may be the entry of a space that was trimmed away, so it is not taken for that of `=`.
    if entry.strip_prefix('=').is_some_and(|after| !after.trim_start().starts_with('=')) {
        return Err(format!("{} has no symbol; write `space`, or put the symbol in quotes", quote(entry)));
    }
    let (name, quoted) = take_field(rest);
    if rest.is_empty() || name.is_empty() {
        return Err(format!("{} is not a symbol and its value", quote(entry)));
    }
    Ok((symbol(name, quoted)?, take_field(rest).0))
}

pub fn is_separator(char: char) -> bool {
    char.is_whitespace() || "=:,;".contains(char)
}

/// Takes a field and the separator after it. Tells whether the field was in quotes.
fn take_field<'a>(rest: &mut &'a str) -> (&'a str, bool) {
    let quoted_len = quoted_len(rest);
    // The first character belongs to the field even if it is a separator: `, = 01` is a comma's entry.
    let plain_len = || rest.char_indices().skip(1).find(|&(_, char)| is_separator(char)).map(|(at, _)| at);
    let (field, after) = rest.split_at(quoted_len.or_else(plain_len).unwrap_or(rest.len()));
    let after = after.trim_start();
    *rest = after.strip_prefix(is_separator).unwrap_or(after).trim_start();
    if quoted_len.is_some() { (&field[1..field.len() - 1], true) } else { (field, false) }
}

/// The length of the quoted field that starts `text`, quotes included.
fn quoted_len(text: &str) -> Option<usize> {
    let mark = text.bytes().next().filter(|mark| matches!(mark, b'"' | b'\''))?;
    let mut at = 1;
    loop {
        match *text.as_bytes().get(at)? {
            b'\\' => at += 2,
            // In `'''` the quote in the middle is the symbol.
            byte if byte == mark && at > 1 => return Some(at + 1),
            _ => at += 1,
        }
    }
}

fn unescape(name: &str) -> Result<Vec<u8>, String> {
    let (mut bytes, mut rest) = (Vec::new(), name.as_bytes());
    let hex = |digit: &u8| char::from(*digit).to_digit(16).map(|value| value as u8);
    let unknown = || format!("{} has an unknown escape", quote(name));
    loop {
        let byte;
        (byte, rest) = match rest {
            [] => return Ok(bytes),
            [b'\\', b'n', rest @ ..] => (b'\n', rest),
            [b'\\', b'r', rest @ ..] => (b'\r', rest),
            [b'\\', b't', rest @ ..] => (b'\t', rest),
            [b'\\', b'x', high, low, rest @ ..] => {
                (hex(high).zip(hex(low)).map(|(high, low)| high << 4 | low).ok_or_else(unknown)?, rest)
            }
            [b'\\', byte @ (b'\\' | b'"' | b'\''), rest @ ..] => (*byte, rest),
            [b'\\', _, ..] => return Err(unknown()),
            [byte, rest @ ..] => (*byte, rest),
        };
        bytes.push(byte);
    }
}
