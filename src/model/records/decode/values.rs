//! The text that the templates and the values of a block are cut from.

use super::super::cell::{Cell, Longs, Text};
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::records::copy::SLACK;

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

    /// Checks that there is room for `len` more bytes, and returns that number.
    #[inline(always)]
    pub fn admit(&self, len: u64) -> Result<usize, Damage> {
        if len <= (self.limit - self.text.len()) as u64 {
            Ok(len as usize)
        } else {
            Err(damage!("the values are longer than the block"))
        }
    }

    /// Appends `bytes`, and returns where they start.
    #[inline]
    pub fn append(&mut self, bytes: &[u8]) -> Result<usize, Damage> {
        self.admit(bytes.len() as u64)?;
        self.text.extend_from_slice(bytes);
        Ok(self.text.len() - bytes.len())
    }

    /// The cell of all from `start` on.
    #[inline(always)]
    pub fn since(&mut self, start: usize) -> Cell {
        self.longs.cell(start, self.text.len() - start)
    }

    pub fn view(&self) -> Text<'_> {
        Text { bytes: &self.text, longs: &self.longs }
    }

    /// Runs `work` on the text with [`SLACK`] bytes after it, which copies of a fixed size may read.
    #[inline(always)]
    pub fn with_slack<T>(&mut self, work: impl FnOnce(Text) -> T) -> T {
        let len = self.text.len();
        self.text.extend_from_slice(&[0; SLACK]);
        let result = work(self.view());
        self.text.truncate(len);
        result
    }
}
