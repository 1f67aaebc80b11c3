//! The text that the fixed text and the values of a block are cut from.

use super::super::cell::{Cell, Longs};
use crate::buffer::Buffer;
use crate::error::{Damage, damage};

#[derive(Default)]
pub struct Values {
    pub text: Buffer,
    pub longs: Longs,
    /// How long the text may get. It is below 2²⁴, as cells need.
    limit: usize,
}

impl Values {
    /// Starts a block of `len` bytes, which may have this many `values`.
    pub fn start(&mut self, len: usize, values: usize) {
        // Room that is never touched costs nothing.
        self.text.clear_for(len + len / 16);
        self.longs.clear();
        self.limit = len + values;
    }

    /// Checks that there is room for `len` more bytes.
    #[inline(always)]
    pub fn admit(&self, len: usize) -> Result<(), Damage> {
        if self.text.len() + len > self.limit {
            Err(damage!("the values are longer than the block"))
        } else {
            Ok(())
        }
    }

    /// Appends `bytes`, and returns where they start.
    pub fn append(&mut self, bytes: &[u8]) -> Result<usize, Damage> {
        self.admit(bytes.len())?;
        self.text.extend_from_slice(bytes);
        Ok(self.text.len() - bytes.len())
    }

    /// The cell of all from `start` on.
    #[inline(always)]
    pub fn since(&mut self, start: usize) -> Cell {
        self.longs.cell(start, self.text.len() - start)
    }

    pub fn of(&self, cell: Cell) -> &[u8] {
        &self.text[self.longs.range(cell)]
    }
}
