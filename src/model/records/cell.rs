//! A value, or a template's fixed text, as a place in some larger text.

use std::ops::Range;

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
