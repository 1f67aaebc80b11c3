//! A value, or a template's fixed text, as a place in some larger text.

use std::ops::Range;

use crate::buffer::Buffer;

/// A stretch of some text: its start in the top 24 bits, its length in the low 8. A length of
/// [`LONG`] says that the top bits are a place in [`Longs`] instead.
pub type Cell = u32;

const LONG: usize = 255;

/// The cell of a stretch, which is right only if [`is_short`] holds for its length.
#[inline(always)]
pub fn short_cell(start: usize, len: usize) -> Cell {
    (start << 8 | len) as Cell
}

/// The start and the length that [`short_cell`] was given. For any other cell [`is_short`] fails on the length.
#[inline(always)]
pub fn start_and_len(cell: Cell) -> (usize, usize) {
    (cell as usize >> 8, cell as usize & LONG)
}

#[inline(always)]
pub fn is_short(len: usize) -> bool {
    len < LONG
}

/// The stretches that are too long for a [`Cell`].
#[derive(Default)]
pub struct Longs(Vec<Range<usize>>);

impl Longs {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The cell of a stretch that starts below 2²⁴.
    #[inline(always)]
    pub fn cell(&mut self, start: usize, len: usize) -> Cell {
        if is_short(len) {
            return short_cell(start, len);
        }
        self.0.push(start..start + len);
        short_cell(self.0.len() - 1, LONG)
    }

    #[inline(always)]
    pub fn range(&self, cell: Cell) -> Range<usize> {
        match start_and_len(cell) {
            (place, LONG) => self.0[place].clone(),
            (start, len) => start..start + len,
        }
    }
}

/// Bytes, and what it takes to find the cells that point into them.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub bytes: &'a [u8],
    pub longs: &'a Longs,
}

impl<'a> Text<'a> {
    #[inline(always)]
    pub fn of(self, cell: Cell) -> &'a [u8] {
        &self.bytes[self.longs.range(cell)]
    }

    /// Appends a cell's bytes to `out`.
    #[inline(always)]
    pub fn append(self, cell: Cell, out: &mut Buffer) {
        append_piece(self.bytes, self.longs.range(cell), out);
    }
}

/// Pieces up to this length are copied with all the bytes up to it, which is much quicker than an exact copy.
pub const USUAL_PIECE: usize = 32;

/// Appends a `range` of `bytes` to `out`.
#[inline(always)]
pub fn append_piece(bytes: &[u8], range: Range<usize>, out: &mut Buffer) {
    match bytes[range.start..].first_chunk::<USUAL_PIECE>() {
        Some(chunk) if range.len() <= USUAL_PIECE => {
            out.spare(USUAL_PIECE).copy_from_slice(chunk);
            out.advance(range.len());
        }
        _ => out.extend_from_slice(&bytes[range]),
    }
}
