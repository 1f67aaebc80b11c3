//! The plain way: slow answers from the whole text, which share no code with the library's.

use regex::bytes::Regex;

use crate::texts::Object;

/// A line's number, whether it is context, whether it follows the one before, and its text.
pub type Line = (u64, bool, bool, Vec<u8>);

#[derive(Debug, Clone, Copy)]
pub struct Selection {
    pub invert: bool,
    pub before: usize,
    pub after: usize,
    pub max_count: usize,
}

pub fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\n").unwrap_or(line)).collect()
}

pub fn search(
    text: &[u8],
    regex: &Regex,
    Selection { invert, before, after, max_count }: Selection,
) -> Vec<Line> {
    let lines = lines(text);
    let mut is_context = vec![None; lines.len()];
    for place in (0..lines.len()).filter(|&place| regex.is_match(lines[place]) != invert).take(max_count) {
        for near in is_context.iter_mut().take(place + after + 1).skip(place.saturating_sub(before)) {
            near.get_or_insert(true);
        }
        is_context[place] = Some(false);
    }
    let line = |place: usize| {
        let continues = place > 0 && is_context[place - 1].is_some();
        Some((place as u64 + 1, is_context[place]?, continues, lines[place].to_vec()))
    };
    (0..lines.len()).filter_map(line).collect()
}

/// The rows of a table, byte by byte, with each field as it is spelled.
pub fn rows(text: &[u8], separator: u8) -> Vec<Vec<Vec<u8>>> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        Start,
        Bare,
        Quoted,
        AfterQuote,
    }
    let (mut rows, mut row, mut field, mut state) = (Vec::new(), Vec::new(), Vec::new(), State::Start);
    for &byte in text.iter().chain(text.last().filter(|&&last| last != b'\n').map(|_| &b'\n')) {
        if state != State::Quoted && (byte == separator || byte == b'\n') {
            field.pop_if(|last| byte == b'\n' && *last == b'\r');
            row.push(std::mem::take(&mut field));
            rows.extend((byte == b'\n').then(|| std::mem::take(&mut row)));
            state = State::Start;
            continue;
        }
        field.push(byte);
        state = match (state, byte) {
            (State::Quoted, b'"') => State::AfterQuote,
            (State::Quoted, _) | (State::Start | State::AfterQuote, b'"') => State::Quoted,
            _ => State::Bare,
        };
    }
    rows.retain(|row| row.len() > 1 || !row[0].is_empty());
    rows
}

/// Each row's fields at `places`, as a line.
pub fn fields(text: &[u8], separator: u8, places: &[usize]) -> Vec<Vec<u8>> {
    let line = |row: Vec<Vec<u8>>| {
        let fields = Vec::from_iter(places.iter().map(|&place| row.get(place).cloned().unwrap_or_default()));
        [fields.join(&separator), vec![b'\n']].concat()
    };
    rows(text, separator).into_iter().map(line).collect()
}

/// Each object's members with `keys`, as a line.
pub fn members(objects: &[Object], keys: &[&str]) -> Vec<Vec<u8>> {
    let line = |object: &Object| {
        let found = keys.iter().filter_map(|key| object.iter().rfind(|(own, _)| own == key));
        let members = Vec::from_iter(found.map(|(key, value)| format!("\"{key}\":{value}")));
        format!("{{{}}}\n", members.join(",")).into_bytes()
    };
    objects.iter().map(line).collect()
}
