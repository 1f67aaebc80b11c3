//! Printing integers in their forms.

use std::hint::select_unpredictable;

use super::super::cell::Cell;
use super::forms::{COPY, Form, Forms, Piece};
use super::values::Values;
use crate::error::Damage;

/// An integer is spelled with this many digits, zeros first.
const DIGITS: usize = 24;
/// The digits of this many integers are worked out before any is copied, so that no copy waits for them.
const BATCH: usize = 32;

type Digits = [u8; 32 + COPY + COPY];
type Room = [u8; 256 + COPY + COPY];

impl Forms {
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
            values.admit(len as u64)?;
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
            let mut next = DIGITS as u8 - form.later;
            let width = form.first.max(count.saturating_sub(form.later));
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
