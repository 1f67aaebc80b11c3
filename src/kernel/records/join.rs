//! The copy loop that puts rows together from glue and values, and the types that drive it.

use std::ops::Range;

use crate::error::{Damage, damage};

/// A stretch of some text: its start in the top 24 bits, its length in the low 8. A length of
/// [`LONG`] says that the top bits are a place in [`Longs`] instead.
pub type Cell = u32;

const LONG: usize = 255;
/// How far a copy may read past a cell, or write past the end of a block.
pub const SLACK: usize = 3 * SHORT;
/// Most glue and most values fit one copy of this size.
const SHORT: usize = 16;

/// The cell of a stretch, which is right only if [`is_short`] holds for its length.
#[inline(always)]
pub fn short_cell(start: usize, len: usize) -> Cell {
    (start << 8 | len) as Cell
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
        ((self.0.len() - 1) << 8 | LONG) as Cell
    }

    #[inline(always)]
    pub fn range(&self, cell: Cell) -> Range<usize> {
        match (cell as usize >> 8, cell as usize & LONG) {
            (place, LONG) => self.0[place].clone(),
            (start, len) => start..start + len,
        }
    }
}

/// A slot of a shape, and the glue before it.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub glue: Cell,
    pub column: u32,
}

/// The fixed bytes of a row and the slots between them.
#[derive(Debug, Clone)]
pub struct Shape {
    /// Its part of all the steps.
    pub steps: Range<u32>,
    /// The glue after the last slot.
    pub tail: Cell,
}

#[derive(Default)]
pub struct Shapes {
    pub shapes: Vec<Shape>,
    pub steps: Vec<Step>,
}

impl Shapes {
    #[inline(always)]
    pub fn steps_of(&self, shape: u32) -> &[Step] {
        let steps = &self.shapes[shape as usize].steps;
        &self.steps[steps.start as usize..steps.end as usize]
    }
}

/// Where the glue and the values of a block lie. `text` goes on for [`SLACK`] bytes after them.
pub struct Parts<'a> {
    pub text: &'a [u8],
    pub longs: &'a Longs,
    /// The values of all columns, one column after the other.
    pub cells: &'a [Cell],
}

/// A piece of glue, ready to be copied.
#[derive(Clone, Copy)]
struct Glue {
    head: [u8; SHORT],
    cell: Cell,
    /// The slot after it.
    column: u32,
}

/// Writes the `rows`, given by their shapes. `next` has the place in the cells of each column's first
/// value. `out` is the block and [`SLACK`] bytes more.
#[inline(always)]
pub fn join(
    shapes: &Shapes,
    rows: &[u32],
    parts: &Parts,
    next: &mut [u32],
    out: &mut [u8],
) -> Result<(), Damage> {
    let Parts { text, longs, cells } = *parts;
    let len = out.len().checked_sub(SLACK).expect("room for the slack");
    let text_len = text.len().checked_sub(SLACK).expect("room for the slack");
    let ready = |&Step { glue, column }: &Step| {
        assert!((column as usize) < next.len(), "a slot names a column");
        Glue { head: *text[longs.range(glue).start..].first_chunk().expect("the slack"), cell: glue, column }
    };
    let glues: Vec<Glue> = shapes.steps.iter().map(ready).collect();
    let overflow = || damage!("the rows do not fill the block exactly");
    let mut at = 0;
    for &shape in rows {
        let Shape { steps, tail } = &shapes.shapes[shape as usize];
        for glue in &glues[steps.start as usize..steps.end as usize] {
            // SAFETY: `ready` has checked the column.
            let next = unsafe { next.get_unchecked_mut(glue.column as usize) };
            let value = cells[*next as usize];
            // No CPU follows as many streams as a table has columns.
            crate::kernel::prefetch(cells.as_ptr().wrapping_add(*next as usize + 32));
            *next += 1;
            let (glue_len, start, size) =
                (glue.cell as usize & LONG, value as usize >> 8, value as usize & LONG);
            if glue_len > SHORT || size > 2 * SHORT || start > text_len || at > len {
                at = put(text, longs, glue.cell, out, at)
                    .and_then(|at| put(text, longs, value, out, at))
                    .ok_or_else(overflow)?;
                continue;
            }
            // SAFETY: by the checks above, both sides have `SLACK` bytes left. At most `2 * SHORT` are read,
            // and at most `3 * SHORT` written.
            unsafe {
                let (from, to) = (text.as_ptr().add(start), out.as_mut_ptr().add(at));
                to.cast::<[u8; SHORT]>().write(glue.head);
                std::ptr::copy_nonoverlapping(from, to.add(glue_len), SHORT);
                if size > SHORT {
                    std::ptr::copy_nonoverlapping(from.add(SHORT), to.add(glue_len + SHORT), SHORT);
                }
            }
            at += glue_len + size;
        }
        at = put(text, longs, *tail, out, at).ok_or_else(overflow)?;
    }
    if at == len { Ok(()) } else { Err(overflow()) }
}

/// Copies a cell of any length to `at`, and returns where it ends.
#[inline(always)]
fn put(text: &[u8], longs: &Longs, cell: Cell, out: &mut [u8], at: usize) -> Option<usize> {
    let from = longs.range(cell);
    match (text[from.start..].first_chunk::<{ 2 * SHORT }>(), out.get_mut(at..)?.first_chunk_mut()) {
        (Some(bytes), Some(room)) if from.len() <= 2 * SHORT => *room = *bytes,
        _ => out.get_mut(at..at + from.len())?.copy_from_slice(&text[from.clone()]),
    }
    Some(at + from.len())
}
