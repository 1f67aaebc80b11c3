//! Where the chosen columns go: straight out, or held back, or only their last rows.

use std::io::{self, Write};
use std::mem::take;

use super::cutter::Cutter;
use crate::query::last::LastRows;

/// A key that no object has is an error, and it is known only at the end. Up to this much output waits
/// for all keys to be met, so that a slip of the hand prints nothing else.
const MAX_HELD: usize = 32 << 20;

pub struct Outlet<W> {
    sink: W,
    wanted_rows: Option<u64>,
    last: Option<LastRows>,
    /// Whether the next row is the headings, which stay when only the last rows are wanted.
    pub expects_headings: bool,
    /// `None` once anything of this file has been written.
    held: Option<Vec<u8>>,
}

impl<W: Write> Outlet<W> {
    pub fn new(sink: W, wanted_rows: Option<u64>) -> Self {
        Self { sink, wanted_rows, last: None, expects_headings: false, held: None }
    }

    pub fn begin_file(&mut self) {
        (self.last, self.held) = (self.wanted_rows.map(LastRows::new), Some(Vec::new()));
    }

    /// Takes whole rows from `cutter`. `is_in_doubt` says that a key has not been met yet.
    pub fn write(&mut self, mut rows: &[u8], cutter: &Cutter, is_in_doubt: bool) -> io::Result<()> {
        if rows.is_empty() {
            return Ok(());
        }
        if let Some(last) = &mut self.last {
            if take(&mut self.expects_headings) {
                let headings;
                (headings, rows) = rows.split_at(cutter.row_ends(rows)[0]);
                self.sink.write_all(headings)?;
            }
            last.push(rows, cutter.row_ends(rows).len() as u64);
            return Ok(());
        }
        match &mut self.held {
            Some(held) if is_in_doubt && held.len() < MAX_HELD => held.extend_from_slice(rows),
            held => {
                self.sink.write_all(&held.take().unwrap_or_default())?;
                self.sink.write_all(rows)?;
            }
        }
        Ok(())
    }

    pub fn end_file(&mut self, cutter: &Cutter) -> io::Result<()> {
        self.last.take().map_or(Ok(()), |last| last.write(|rows| cutter.row_ends(rows), &mut self.sink))
    }
}
