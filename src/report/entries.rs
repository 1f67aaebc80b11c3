//! Typed lists of symbols, each with a weight or a codeword: `A=17, B=12` or `h = 01`.
//!
//! A line holds any number of entries. `=`, `:`, `,`, `;` or just a space stands between a symbol
//! and its value. A symbol is a character, a name, `space`, or anything in quotes, and may use the
//! escapes `\n`, `\r`, `\t`, `\\`, `\"`, `\'` and `\xHH`.

use std::collections::HashMap;
use std::io::Read;

use super::counting::{MAX_SYMBOLS, MAX_VOCABULARY};
use super::figure::Decimal;
use super::{Analysis, Figure, weight};
use crate::error::{Damage, damage};
use crate::formats::course::Result;
use crate::formats::course::table::TableBuilder;
use crate::formats::course::typed::{on_line, quote, read_lines};
use crate::model::classic::{Alphabet, Census, End, Symbol};

/// What a row of headings may call the two columns.
const HEADINGS: [&[&str]; 2] = [
    &["symbol", "character", "char", "letter", "word", "value"],
    &["weight", "count", "frequency", "freq", "probability", "codeword", "code"],
];

/// Reads a code table.
pub fn table(input: impl Read) -> Result<Figure> {
    let mut table = TableBuilder::new();
    read_entries(input, |line, name, codeword| table.add(line, lone_symbol(name), codeword))?;
    Ok(Figure::new(table.finish()))
}

/// Gives names to a list of nothing but numbers, such as `.4,.3,.3`. Any other list stays as it is.
pub fn name_weights(list: &str) -> String {
    // One kind of separator at a time: in `1 17, 2 12` the numbers 1 and 2 are symbols.
    let split = |separator| list.split(separator).map(str::trim).filter(|field| !field.is_empty()).collect();
    let is_bare = |fields: &Vec<&str>| fields.iter().all(|field| weight::parse(field).is_some());
    let Some(weights) = [',', ';', ' ', '\n'].into_iter().map(split).find(is_bare) else {
        return list.into();
    };
    let name = |k: usize| match weights.len() {
        ..=26 => char::from(b'A' + k as u8).to_string(),
        len => format!("s{:01$}", k + 1, len.ilog10() as usize + 1),
    };
    weights.iter().enumerate().map(|(k, weight)| format!("{}={weight} ", name(k))).collect()
}

/// Reads weights, and builds their code.
pub fn weights(input: impl Read) -> Result<Analysis> {
    let mut entries: HashMap<Vec<u8>, Decimal> = HashMap::new();
    read_entries(input, |line, name, text| {
        let weight = weight::parse(text)
            .ok_or_else(|| on_line(line, format!("{} is not a weight such as 17 or 0.25", quote(text))))?;
        let twice = || on_line(line, format!("{} has two weights", quote(&String::from_utf8_lossy(&name))));
        entries.insert(name.clone(), weight).map_or(Ok(()), |_| Err(twice()))
    })?;
    // The smallest alphabet that has all the names decides what the headers would cost.
    let alphabet = match entries.keys() {
        names if names.clone().all(|name| name.len() == 1) => Alphabet::Bytes,
        mut names => match names.any(|name| matches!(lone_symbol(name.clone()), Symbol::Word(_))) {
            true => Alphabet::Words,
            false => Alphabet::Utf8,
        },
    };
    let decimals = entries.values().map(|weight| weight.decimals).max().unwrap_or(0);
    let (mut census, mut total) = (Census::default(), 0_u128);
    for (name, weight) in entries {
        let units = weight.units * 10_u128.pow(decimals - weight.decimals);
        total += units;
        if total > u64::MAX.into() {
            return Err(damage!("the sum of the weights has more than 19 digits, decimals included").into());
        }
        let symbol = match alphabet {
            Alphabet::Bytes => Symbol::Byte(name[0]),
            Alphabet::Utf8 => lone_symbol(name),
            _ => Symbol::Word(name.into()),
        };
        census.add(symbol, units as u64);
    }
    Ok(Analysis::new(census.code(), alphabet, End::Count, decimals, None))
}

/// A character or a stray byte if `name` is one, and else a word.
fn lone_symbol(name: Vec<u8>) -> Symbol<'static> {
    match (str::from_utf8(&name).map(str::parse), &name[..]) {
        (Ok(Ok(char)), _) => Symbol::Char(char),
        (_, &[byte]) => Symbol::Byte(byte),
        _ => Symbol::Word(name.into()),
    }
}

/// Hands each entry's line, symbol and value to `visit`.
fn read_entries(
    input: impl Read,
    mut visit: impl FnMut(u64, Vec<u8>, &str) -> Result<(), Damage>,
) -> Result<()> {
    let (mut entries, mut vocabulary) = (0, 0);
    read_lines(input, |line, mut rest| {
        // A spreadsheet saves an empty row as nothing but separators.
        while !rest.chars().all(|char| char != '=' && is_separator(char)) {
            let (name, value) = take_entry(&mut rest).map_err(|cause| on_line(line, cause))?;
            if entries == 0 && are_headings([&name, value.as_bytes()]) {
                continue;
            }
            (entries, vocabulary) = (entries + 1, vocabulary + name.len());
            if entries > MAX_SYMBOLS || vocabulary > MAX_VOCABULARY {
                let limits =
                    format!("over the limit of {MAX_SYMBOLS} symbols or {MAX_VOCABULARY} bytes of them");
                return Err(on_line(line, limits).into());
            }
            visit(line, name, value)?;
        }
        Ok(())
    })?;
    if entries == 0 { Err(damage!("it lists no symbols").into()) } else { Ok(()) }
}

fn are_headings(fields: [&[u8]; 2]) -> bool {
    let is_among =
        |field: &[u8], names: &[&str]| names.iter().any(|name| field.eq_ignore_ascii_case(name.as_bytes()));
    fields.into_iter().zip(HEADINGS).all(|(field, names)| is_among(field, names))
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
    let name = if !quoted && ["space", "␣"].contains(&name) { b" ".to_vec() } else { unescape(name)? };
    Ok((name, take_field(rest).0))
}

fn is_separator(char: char) -> bool {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::Random;

    fn entries(text: &str) -> Result<String, String> {
        let mut found = Vec::new();
        let result = read_entries(text.as_bytes(), |_, name, value| {
            found.push(format!("<{}>{value}", name.escape_ascii()));
            Ok(())
        });
        result.map(|()| found.join(" ")).map_err(|error| error.to_string())
    }

    #[test]
    fn entries_may_be_typed_in_many_ways() {
        for text in ["a=1,b=2", "a = 1\nb = 2", "a 1, b 2,", "a:1; b:2", "a,1\n,\nb,2", "\"a\"\t\"1\"\n'b' 2"]
        {
            assert_eq!(entries(text).unwrap(), "<a>1 <b>2", "{text}");
        }
    }

    #[test]
    fn a_first_row_of_headings_is_passed_over() {
        assert_eq!(entries("Symbol,Count\nsymbol,1\nword,code").unwrap(), "<symbol>1 <word>code");
    }

    #[test]
    fn bare_numbers_get_names() {
        for list in ["1,2", "1, 2,", "1;2", " 1  2", "1\n2"] {
            assert_eq!(name_weights(list), "A=1 B=2 ");
        }
        assert_eq!(name_weights("1 17, 2 12"), "1 17, 2 12");
    }

    #[test]
    fn any_jumble_is_read_or_refused_in_one_line() {
        let pieces: Vec<&str> = "a|é|0|1|.|e9|=|,| |\n|\"|'|\\|\\x|a=0\n|b=1\n".split('|').collect();
        let mut random = Random::new(8);
        for _ in 0..20_000 {
            let text: String = (0..random.below(9)).map(|_| pieces[random.below(pieces.len())]).collect();
            let errors = [table(text.as_bytes()).err(), weights(name_weights(&text).as_bytes()).err()];
            assert!(errors.iter().flatten().all(|error| error.to_string().lines().count() == 1), "{text:?}");
        }
    }

    #[test]
    fn any_symbol_can_be_named() {
        let text = "space 0\n'space' 1\n, = 2\n= = 3\n\\n 4\n\\ 5\n''' 6\n\" 7\n\\xe9 8\n\"a\\\" b\" 9";
        let found = r#"< >0 <space>1 <,>2 <=>3 <\n>4 <\\>5 <\'>6 <\">7 <\xe9>8 <a\" b>9"#;
        assert_eq!(entries(text).unwrap(), found);
    }

    #[test]
    fn doubtful_weights_are_refused() {
        for (text, error) in [
            ("a=0,4", "line 1: \"4\" is not a symbol and its value"),
            ("a=1\nb=-2", "line 2: \"-2\" is not a weight such as 17 or 0.25"),
            ("a=1\n\na=2", "line 3: \"a\" has two weights"),
            (" = 2", "line 1: \"= 2\" has no symbol; write `space`, or put the symbol in quotes"),
            (
                "a=99,b=.000000000000000001",
                "the sum of the weights has more than 19 digits, decimals included",
            ),
            ("\n", "it lists no symbols"),
        ] {
            assert_eq!(weights(text.as_bytes()).err().unwrap().to_string(), error);
        }
    }
}
