//! Reading values as integers, each with the *form* that prints it back to the same bytes.
//!
//! `-12.50` is -1250 and `2024-05-01` is 20240501. A value without digits is all form.

use foldhash::HashMap;

use super::super::cell::{Cell, Text};
use super::super::layout::MAX_LITERALS;

/// No more digits than this go into the integer. Those before them stay in the form.
const MAX_DIGITS: usize = 18;
/// How many values show the usual number of decimal places.
const SAMPLE: usize = 64;
/// More places than all but one in this many values have would cost all the others a digit each.
const RARE_PLACES: usize = 8;
const POWERS: [u64; MAX_DIGITS + 1] = {
    let (mut powers, mut k) = ([1; MAX_DIGITS + 1], 1);
    while k <= MAX_DIGITS {
        powers[k] = 10 * powers[k - 1];
        k += 1;
    }
    powers
};

/// Stands for the integer of a value that has none.
pub const NONE: i64 = i64::MAX;

/// A plain decimal number, taken apart.
struct Decimal {
    negative: bool,
    /// All its digits as one integer.
    digits: u64,
    whole: usize,
    fraction: usize,
    point: u8,
}

impl Decimal {
    #[inline(always)]
    fn parse(value: &[u8]) -> Option<Self> {
        let negative = *value.first()? == b'-';
        let value = &value[usize::from(negative)..];
        if value.len() > MAX_DIGITS {
            return None;
        }
        let (mut digits, mut whole) = (0, value.len());
        for (place, &byte) in value.iter().enumerate() {
            if byte.is_ascii_digit() {
                digits = 10 * digits + u64::from(byte - b'0');
            } else if matches!(byte, b'.' | b',') && whole == value.len() && place + 1 < value.len() {
                whole = place;
            } else {
                return None;
            }
        }
        let (point, fraction) = value.get(whole).map_or((0, 0), |&point| (point, value.len() - whole - 1));
        (whole > 0 && (digits > 0 || !negative)).then_some(Self { negative, digits, whole, fraction, point })
    }
}

/// A value keeps the width and the optional zeros of the one before wherever they print it right, so
/// that `007`, `123` and `1.50` need no forms of their own.
pub struct Reader {
    /// Decimals are scaled to this many places after this point.
    scale: usize,
    point: u8,
    width: usize,
    optional: usize,
    /// The form of the last decimal, with its width and optional zeros.
    last_decimal: Option<(usize, usize, u32)>,
    last_pattern: (Vec<u8>, u32),
    /// The value that had it, if all its digits went into its integer.
    last_value: Vec<u8>,
    spelling: Vec<u8>,
    /// The number of each form, by its spelling.
    pub known: HashMap<Vec<u8>, u32>,
}

impl Reader {
    pub fn new(text: Text, cells: &[Cell]) -> Self {
        let (mut scales, mut point, mut seen) = ([0; MAX_DIGITS], b'.', 0);
        let sample = cells.iter().step_by(cells.len().div_ceil(SAMPLE));
        for decimal in sample.filter_map(|&cell| Decimal::parse(text.of(cell))) {
            scales[decimal.fraction] += 1;
            seen += 1;
            if decimal.fraction > 0 {
                point = decimal.point;
            }
        }
        let scale = scales.iter().rposition(|&count| RARE_PLACES * count > seen).unwrap_or(0);
        let (spelling, known, last_pattern, last_value) = Default::default();
        Self {
            scale,
            point,
            width: 1,
            optional: 0,
            last_decimal: None,
            last_pattern,
            last_value,
            spelling,
            known,
        }
    }

    /// The form and the integer of `value`, unless it is too long.
    #[inline(always)]
    pub fn read(&mut self, value: &[u8]) -> Option<(u32, i64)> {
        self.decimal(value).or_else(|| self.pattern(value))
    }

    #[inline(always)]
    fn keep_width(&mut self, first: u8, len: usize) {
        if first == b'0' {
            self.width = len;
        } else if self.width > len {
            self.width = 1;
        }
    }

    #[inline(always)]
    fn decimal(&mut self, value: &[u8]) -> Option<(u32, i64)> {
        let Decimal { negative, digits, whole, fraction, point } = Decimal::parse(value)?;
        let missing = self.scale.checked_sub(fraction)?;
        if whole + self.scale > MAX_DIGITS || (fraction > 0 && point != self.point) {
            return None;
        }
        self.keep_width(value[usize::from(negative)], whole);
        if self.optional < missing || value[value.len() - 1] == b'0' {
            self.optional = missing;
        }
        let form = match self.last_decimal {
            Some((width, optional, form)) if (width, optional) == (self.width, self.optional) => form,
            _ => self.decimal_form(),
        };
        let integer = (digits * POWERS[missing]) as i64;
        Some((form, if negative { -integer } else { integer }))
    }

    fn decimal_form(&mut self) -> u32 {
        self.spelling.clear();
        self.spelling.extend([1, self.optional as u8, 0, self.width as u8]);
        if self.scale > 0 {
            self.spelling[0] = 2;
            self.spelling.extend([1, self.point, self.scale as u8]);
        }
        self.spelling.push(0);
        let form = self.form();
        self.last_decimal = Some((self.width, self.optional, form));
        form
    }

    /// Any value, unless it is too long: its last digits are the integer, and all else is form.
    fn pattern(&mut self, value: &[u8]) -> Option<(u32, i64)> {
        if value.len() > MAX_LITERALS {
            return None;
        }
        if let Some(integer) = self.like_last(value) {
            return Some((self.last_pattern.1, integer));
        }
        // An exponent would spoil the low digits, and has few values.
        let end = match value {
            [body @ .., b'e' | b'E', b'+' | b'-', _] | [body @ .., b'e' | b'E', b'+' | b'-', _, _] => {
                body.len()
            }
            _ => value.len(),
        };
        let mut at = 0;
        if end > MAX_DIGITS {
            let mut digits = (0..end).rev().filter(|&at| value[at].is_ascii_digit());
            at = digits.nth(MAX_DIGITS).map_or(0, |surplus| surplus + 1);
        }
        let has_all_digits = at == 0 && end == value.len();
        let (mut literal, mut integer) = (0, 0);
        self.spelling.clear();
        self.spelling.extend([0, 0]);
        while at < end {
            let start = at;
            while at < end && value[at].is_ascii_digit() {
                integer = 10 * integer + i64::from(value[at] - b'0');
                at += 1;
            }
            if at > start {
                let is_first = self.spelling[0] == 0;
                if is_first {
                    self.keep_width(value[start], at - start);
                }
                self.spelling[0] += 1;
                self.spell_literal(&value[literal..start]);
                self.spelling.push(if is_first { self.width } else { at - start } as u8);
                literal = at;
            }
            at += 1;
        }
        self.spell_literal(&value[literal..]);
        let integer = if self.spelling[0] == 0 { NONE } else { integer };
        if self.spelling != self.last_pattern.0 {
            self.last_pattern.1 = self.form();
            std::mem::swap(&mut self.spelling, &mut self.last_pattern.0);
        }
        self.last_value.clear();
        if has_all_digits && integer != NONE {
            self.last_value.extend(value);
        }
        Some((self.last_pattern.1, integer))
    }

    /// The integer of `value`, if it differs from the last pattern only in digits that leave the form right.
    #[inline(always)]
    fn like_last(&self, value: &[u8]) -> Option<i64> {
        if value.len() != self.last_value.len() || value.is_empty() {
            return None;
        }
        let (mut integer, mut differs) = (0_i64, false);
        for (&byte, &last) in value.iter().zip(&self.last_value) {
            if last.is_ascii_digit() {
                integer = integer.wrapping_mul(10).wrapping_add(i64::from(byte) - i64::from(b'0'));
                differs |= !byte.is_ascii_digit();
            } else {
                differs |= byte != last;
            }
        }
        // The spelling starts with two counts and the first literal. A zero after that needs the whole width.
        let first = usize::from(self.last_pattern.0[2]);
        let is_whole = || {
            !value.get(first + usize::from(self.last_pattern.0[3 + first])).is_some_and(u8::is_ascii_digit)
        };
        (!differs && (value[first] != b'0' || is_whole())).then_some(integer)
    }

    #[inline(always)]
    fn spell_literal(&mut self, literal: &[u8]) {
        self.spelling.push(literal.len() as u8);
        literal.iter().for_each(|&byte| self.spelling.push(byte));
    }

    fn form(&mut self) -> u32 {
        if let Some(&form) = self.known.get(&self.spelling) {
            return form;
        }
        let form = self.known.len() as u32;
        self.known.insert(self.spelling.clone(), form);
        form
    }
}
