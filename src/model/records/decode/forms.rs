//! Printing integers in their forms.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::super::cell::Cell;
use super::super::layout::{MAX_LITERALS, MAX_SPELLINGS};
use super::values::Values;
use crate::bits::Cursor;
use crate::error::{Damage, damage};
use crate::kernel::records::scan::padded;

/// An integer is spelled with this many digits, zeros first.
const DIGITS: usize = 24;
/// Literals and digits are copied this many bytes at a time, whatever their length.
const COPY: usize = 16;
/// The digits of this many integers are worked out before any is copied, so that no copy waits for them.
const BATCH: usize = 32;

type Digits = [u8; 32 + COPY + COPY];
type Room = [u8; 256 + COPY + COPY];

/// Some fixed bytes and the digits after them. A longer literal is several pieces.
#[derive(Clone, Copy, Default)]
struct Piece {
    literal: [u8; COPY],
    len: u8,
    width: u8,
}

/// Three ranges of pieces: up to the first run, up to the last run, and after it.
struct Form {
    head: Range<usize>,
    middle: Range<usize>,
    tail: Range<usize>,
    /// The least width of the first run, and how many digits come after it.
    first: u8,
    later: u8,
    /// How many of the last digits are left out while they are zeros.
    optional: u8,
    /// The width of the last run, and the length of the literal before it.
    last: u8,
    point: u8,
}

#[derive(Default)]
pub struct Forms {
    forms: Vec<Form>,
    pieces: Vec<Piece>,
}

impl Forms {
    /// Reads the forms of `count` values, and returns how many there are.
    pub fn parse(&mut self, spellings: &[u8], count: usize) -> Result<usize, Damage> {
        self.forms.clear();
        self.pieces.clear();
        if spellings.len() > MAX_SPELLINGS {
            return Err(damage!("the forms have {} bytes", spellings.len()));
        }
        let mut input = Cursor::new(spellings);
        while self.forms.is_empty() || !input.rest().is_empty() {
            if self.forms.len() == count {
                return Err(damage!("there are too many forms for {count} values"));
            }
            let form =
                self.form(&mut input)?.ok_or_else(|| damage!("form {} is malformed", self.forms.len()))?;
            self.forms.push(form);
        }
        Ok(self.forms.len())
    }

    fn form(&mut self, input: &mut Cursor) -> Result<Option<Form>, Damage> {
        let (runs, optional) = (input.byte()?, input.byte()?);
        let mut edges = [self.pieces.len(); 3];
        let (mut literals, mut digits, mut first, mut last, mut point) = (0, 0, 0, 0, 0);
        for run in 0..=runs {
            let len = input.byte()?;
            let literal = input.take(len.into())?;
            let piece = |part: &[u8]| Piece { literal: padded(part, 0), len: part.len() as u8, width: 0 };
            self.pieces.extend(literal.chunks(COPY).map(piece));
            literals += literal.len();
            if run == runs {
                break;
            }
            let width = input.byte()?;
            digits += usize::from(width);
            if width == 0 || digits > 20 {
                return Ok(None);
            }
            if run == 0 {
                (first, edges[1]) = (width, self.pieces.len());
            } else {
                self.pieces.extend(literal.is_empty().then(Piece::default));
                self.pieces.last_mut().expect("just added").width = width;
                (last, point) = (width, len);
            }
            edges[2] = self.pieces.len();
        }
        let (head, middle, tail) = (edges[0]..edges[1], edges[1]..edges[2], edges[2]..self.pieces.len());
        let form = Form { head, middle, tail, first, later: digits as u8 - first, optional, last, point };
        Ok((literals <= MAX_LITERALS && optional <= last).then_some(form))
    }

    /// Prints `integers` into `values`. `cells` comes with the form of each, and leaves with its place.
    #[inline(always)]
    pub fn print(&self, integers: &[u64], cells: &mut [Cell], values: &mut Values) -> Result<(), Damage> {
        let mut batch = [[0; size_of::<Digits>()]; BATCH];
        for (integers, cells) in integers.chunks(BATCH).zip(cells.chunks_mut(BATCH)) {
            let mut counts = [(0, 0); BATCH];
            for ((&integer, digits), count) in integers.iter().zip(&mut batch).zip(&mut counts) {
                *count = spell((integer as i64).unsigned_abs(), digits);
            }
            let (base, mut len) = (values.text.len(), 0);
            let room = values.text.spare((BATCH + 1) * size_of::<Room>());
            for (((&integer, digits), &count), cell) in integers.iter().zip(&batch).zip(&counts).zip(cells) {
                let out = room[len..].first_chunk_mut().expect("sized above");
                let size = self.fill(&self.forms[*cell as usize], (integer as i64) < 0, digits, count, out);
                *cell = values.longs.cell(base + len, size.into());
                len += usize::from(size);
            }
            values.admit(len)?;
            values.text.advance(len);
        }
        Ok(())
    }

    /// Writes a value with `count` digits, the last `zeros` of them zeros, and returns its length.
    #[inline(always)]
    fn fill(
        &self,
        form: &Form,
        negative: bool,
        digits: &Digits,
        (count, zeros): (u8, u8),
        out: &mut Room,
    ) -> u8 {
        let literal = |piece: &Piece, at: u8, out: &mut Room| {
            out[at.into()..][..COPY].copy_from_slice(&piece.literal);
            at + piece.len
        };
        let run = |from: u8, width: u8, at: u8, out: &mut Room| {
            let (from, to) = (usize::from(from % 32), usize::from(at));
            out[to..][..COPY].copy_from_slice(&digits[from..][..COPY]);
            if usize::from(width) > COPY {
                out[to + COPY..][..COPY].copy_from_slice(&digits[from + COPY..][..COPY]);
            }
            at + width
        };
        let mut at = 0;
        if form.first > 0 {
            for piece in &self.pieces[form.head.clone()] {
                at = literal(piece, at, out);
            }
            out[usize::from(at)] = b'-';
            let (mut next, width) =
                (DIGITS as u8 - form.later, form.first.max(count.saturating_sub(form.later)));
            at = run(next - width, width, at + u8::from(negative), out);
            for piece in &self.pieces[form.middle.clone()] {
                at = run(next, piece.width, literal(piece, at, out), out);
                next += piece.width;
            }
            let omitted = zeros.min(form.optional);
            at -= omitted + select_unpredictable(omitted == form.last, form.point, 0);
        }
        for piece in &self.pieces[form.tail.clone()] {
            at = literal(piece, at, out);
        }
        at
    }
}

/// Writes the digits of `integer`. Returns how many there are without leading zeros, and how many end in zeros.
#[inline(always)]
fn spell(integer: u64, digits: &mut Digits) -> (u8, u8) {
    const EIGHT: u64 = 100_000_000;
    let (high, middle, low) = match integer {
        ..EIGHT => (0, 0, eight_digits(integer)),
        EIGHT..10_000_000_000_000_000 => (0, eight_digits(integer / EIGHT), eight_digits(integer % EIGHT)),
        _ => (
            eight_digits(integer / EIGHT / EIGHT),
            eight_digits(integer / EIGHT % EIGHT),
            eight_digits(integer % EIGHT),
        ),
    };
    for (group, place) in [high, middle, low].into_iter().zip(digits.as_chunks_mut().0) {
        *place = (group | u64::from_le_bytes([b'0'; 8])).to_le_bytes();
    }
    let last = u128::from(low) << 64 | u128::from(middle);
    let leading = if high == 0 { 64 + last.trailing_zeros() } else { high.trailing_zeros() };
    let trailing = if last == 0 { 128 + high.leading_zeros() } else { last.leading_zeros() };
    (DIGITS as u8 - (leading / 8) as u8, (trailing / 8) as u8)
}

/// One digit in each byte, the first one lowest. Each step divides all parts at once, by multiplying.
#[inline(always)]
fn eight_digits(integer: u64) -> u64 {
    let halves = (integer / 10_000) | (integer % 10_000) << 32;
    let hundreds = (halves * 10_486) >> 20 & 0x0000_007F_0000_007F;
    let pairs = hundreds | (halves - 100 * hundreds) << 16;
    let tens = (pairs * 103) >> 10 & 0x000F_000F_000F_000F;
    tens | (pairs - 10 * tens) << 8
}
