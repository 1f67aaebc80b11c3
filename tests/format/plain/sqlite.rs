//! `docs/format-sqlite.md`.

use std::collections::{BTreeMap, VecDeque};

use super::{Damage, Decoder, Input, Result, require};

/// The fixed texts of a row, and its values.
type Row = (Vec<Vec<u8>>, Vec<Vec<u8>>);

struct Block<'a> {
    plan: Input<'a>,
    order: Input<'a>,
    rest: Input<'a>,
    rows: VecDeque<Row>,
    last_row_id: u64,
}

impl Decoder {
    /// "The body".
    pub(super) fn sqlite(&mut self, body: &mut Input, size: u64) -> Result<Vec<u8>> {
        let mut strings = [const { Vec::new() }; 3];
        for string in &mut strings {
            if let length @ 1.. = body.varint()? {
                require(length <= size, "a string is too long")?;
                let coded_size = body.varint()?;
                let coded = &mut Input::new(body.bytes(coded_size)?);
                *string = self.matches(coded, length)?;
                coded.used_up()?;
                require(string.len() as u64 == length, "a string has another length")?;
            }
        }
        let t = body.varint()?;
        require(t <= 8 * size && t <= 8_388_608, "the rows are too long")?;
        let rows = if t == 0 { Vec::new() } else { self.records_rows(10, body, t)? };
        let [plan, order, rest] = strings.each_ref().map(|string| Input::new(string));
        let mut block = Block { plan, order, rest, rows: rows.into(), last_row_id: 0 };
        let mut out = Vec::new();
        loop {
            let length = block.plan.varint()?;
            out.extend(block.rest.bytes(length)?);
            if out.len() as u64 >= size {
                break;
            }
            out.extend(block.page()?);
        }
        [block.plan, block.order, block.rest].iter().try_for_each(Input::used_up)?;
        require(block.rows.is_empty(), "rows are left over")?;
        Ok(out)
    }
}

impl Block<'_> {
    /// "Pages".
    fn page(&mut self) -> Result<Vec<u8>> {
        let description = self.plan.byte()?;
        require(description < 128, "the description is unknown")?;
        let (k, size) = (description % 4, 512 << (description / 4 % 8));
        let (is_shuffled, is_dirty) = (description & 32 != 0, description & 64 != 0);
        let (n, f, g, s) =
            (self.plan.varint()?, self.plan.varint()?, self.plan.varint()?, self.plan.varint()?);
        require(n >= 1 && f < 65_536 && g < 256, "a header's number is out of range")?;
        let (mut gaps, mut place) = (BTreeMap::new(), 0_u64);
        for _ in 0..self.plan.varint()? {
            place = place.saturating_add(self.plan.varint()?);
            require(place < n, "a gap is left over")?;
            gaps.insert(place, self.plan.varint()?);
            place += 1;
        }

        let last_child = self.rest.bytes(if k >= 2 { 4 } else { 0 })?;
        let cells = (0..n).map(|_| self.cell(k)).collect::<Result<Vec<_>>>()?;
        let (mut content, mut starts, mut number) = (Vec::new(), BTreeMap::new(), 0);
        for place in 0..n {
            let gap = self.rest.bytes(gaps.get(&place).copied().unwrap_or(0))?;
            let step = if is_shuffled { self.order.varint()? } else { 0 };
            require(step < n, "a step is too long")?;
            number = (number + step) % n;
            content = [&cells[number as usize], gap, &content].concat();
            require(content.len() <= size, "the cells overfill the page")?;
            require(starts.insert(number, size - content.len()).is_none(), "a cell has two places")?;
            number += 1;
        }
        let b = size - content.len();
        require(s <= b as u64, "the slack is too large")?;

        let be16 = |number: u64| (number as u16).to_be_bytes();
        let first = [13, 10, 5, 2][k as usize];
        let mut page =
            [&[first][..], &be16(f), &be16(n), &be16(b as u64 - s), &[g as u8], last_child].concat();
        page.extend(starts.values().flat_map(|&start| be16(start as u64)));
        require(page.len() <= b, "the pointers reach the cells")?;
        if is_dirty {
            page.extend(self.rest.bytes((b - page.len()) as u64)?);
        }
        page.resize(b, 0);
        Ok([page, content].concat())
    }

    /// "Cells".
    fn cell(&mut self, k: u64) -> Result<Vec<u8>> {
        let (fixed, texts) = self.rows.pop_front().ok_or(Damage::Rule("the rows run out"))?;
        let mut values = texts.iter().map(|text| value(text));
        if texts.len() == 1 && fixed[0] == b"w" {
            return Ok(value(&texts[0]).1);
        }
        let (mut child, mut row_id) = (Vec::new(), Vec::new());
        if k >= 2 {
            let number =
                u32::try_from(integer(values.next())?).or(Err(Damage::Rule("a child is out of range")))?;
            child.extend(number.to_be_bytes());
        }
        if k.is_multiple_of(2) {
            self.last_row_id = self.last_row_id.wrapping_add(integer(values.next())? as u64);
            row_id = db_varint(self.last_row_id);
        }
        let (types, bytes): (Vec<_>, Vec<_>) = values.unzip();
        if k == 2 {
            require(types.is_empty(), "an interior cell of a table has values")?;
            return Ok([child, row_id].concat());
        }
        let types: Vec<u8> = types.into_iter().flat_map(db_varint).collect();
        let h = (types.len() as u64..).find(|&h| h == (db_varint(h).len() + types.len()) as u64).unwrap();
        let record = [db_varint(h), types, bytes.concat()].concat();
        Ok([child, db_varint(record.len() as u64), row_id, record].concat())
    }
}

pub fn db_varint(number: u64) -> Vec<u8> {
    let groups = |number: u64, count: u64| (0..count).rev().map(move |k| (number >> (7 * k)) as u8 | 128);
    match (1..=8).find(|count| number >> (7 * count) == 0) {
        Some(count) => groups(number >> 7, count - 1).chain([number as u8 & 127]).collect(),
        None => groups(number >> 8, 8).chain([number as u8]).collect(),
    }
}

/// The number of bytes of the serial types 1 to 7.
const LENGTHS: [usize; 7] = [1, 2, 3, 4, 6, 8, 8];

/// "Values": the serial type and the bytes.
fn value(text: &[u8]) -> (u64, Vec<u8>) {
    let sized = |base: u64, bytes: &[u8]| (base + 2 * bytes.len() as u64, bytes.to_vec());
    match text {
        [] => (0, Vec::new()),
        [0, bytes @ ..] => sized(12, bytes),
        [8, bytes @ ..] => sized(13, bytes),
        [t @ 1..=7, bytes @ ..] if bytes.len() == LENGTHS[usize::from(*t) - 1] => {
            ((*t).into(), bytes.to_vec())
        }
        _ => number(text).unwrap_or_else(|| sized(13, text)),
    }
}

fn number(text: &[u8]) -> Option<(u64, Vec<u8>)> {
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    let runs: Vec<&[u8]> = unsigned.split(|&byte| byte == b'.').collect();
    let digits = runs.concat();
    if runs.len() > 2
        || runs.contains(&&[][..])
        || digits.len() > 18
        || !digits.iter().all(u8::is_ascii_digit)
    {
        return None;
    }
    let magnitude: i64 = str::from_utf8(&digits).unwrap().parse().unwrap();
    let sign = if text[0] == b'-' { -1 } else { 1 };
    Some(match runs[..] {
        [_, fraction] => {
            let real = magnitude as f64 / 10_i64.pow(fraction.len() as u32) as f64;
            (7, real.copysign(sign as f64).to_be_bytes().to_vec())
        }
        _ => shortest(sign * magnitude),
    })
}

/// The serial type and the bytes of an integer.
pub fn shortest(integer: i64) -> (u64, Vec<u8>) {
    if integer == 0 || integer == 1 {
        return (8 + integer as u64, Vec::new());
    }
    let holds = |&t: &usize| matches!(integer >> (8 * LENGTHS[t - 1] - 1), 0 | -1);
    let t = (1..=6).find(holds).unwrap();
    (t as u64, integer.to_be_bytes()[8 - LENGTHS[t - 1]..].to_vec())
}

fn integer(value: Option<(u64, Vec<u8>)>) -> Result<i64> {
    match value {
        Some((t @ (8 | 9), _)) => Ok(t as i64 - 8),
        Some((1..=6, bytes)) => {
            let sign = if bytes[0] >= 128 { -1 } else { 0 };
            Ok(bytes.iter().fold(sign, |number, &byte| number << 8 | i64::from(byte)))
        }
        _ => Err(Damage::Rule("an integer is missing")),
    }
}
