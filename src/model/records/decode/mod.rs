//! Restoring a block: the templates, then every column in bulk, then one walk along the rows.

mod columns;
mod forms;
mod join;
mod source;
mod survey;
mod templates;
mod values;

pub use survey::{Column, survey};

use super::cell::Cell;
use super::layout::{Layout, MAX_COLUMNS, MAX_VALUES};
use super::list::List;
use super::template::Templates;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::records::copy::SLACK;
use columns::{Reader, Scratch};
use join::join;
use source::{Buffers, Source};

/// The decoder's scratch space, reused from block to block.
#[derive(Default)]
pub struct Joiner {
    buffers: Buffers,
    scratch: Scratch,
    templates: Templates,
    /// The template of each row, then the values of all columns, and then the entries of all dictionaries.
    cells: List<Cell>,
    rows: usize,
    starts: Vec<u32>,
    /// How many bytes of the body were unread before each column, and after the last.
    unread: Vec<f32>,
}

/// Makes `out` the `len` bytes that `body` stands for.
pub fn decode(
    kernel: Kernel,
    body: Cursor,
    len: usize,
    joiner: &mut Joiner,
    out: &mut Buffer,
) -> Result<(), Damage> {
    joiner.columns(kernel, body, len)?;
    let ((rows, cells), values) = (joiner.cells.split_at(joiner.rows), &mut joiner.scratch.values);
    values.text.extend_from_slice(&[0; SLACK]);
    let room = out.reuse(len + SLACK);
    kernel.run(
        #[inline(always)]
        || join(&joiner.templates, rows, values, cells, &mut joiner.starts, room),
    )?;
    out.truncate(len);
    Ok(())
}

impl Joiner {
    fn columns(&mut self, kernel: Kernel, body: Cursor, len: usize) -> Result<(), Damage> {
        let limit = (2 * len).min(MAX_VALUES);
        let mut source = Source::new(kernel, body, len, &mut self.buffers)?;
        self.rows = source.plan.size("the number of rows", limit)?;
        let columns = source.plan.size("the number of columns", limit.min(MAX_COLUMNS))?;
        if self.rows == 0 {
            return Err(damage!("there are no rows"));
        }
        self.scratch.values.start(len, limit);
        self.scratch.found.clear();
        templates::parse(source.sized_string()?, columns, &mut self.scratch.values, &mut self.templates)?;

        let mut reader = Reader { source, scratch: &mut self.scratch };
        let (rows, cells) = self.cells.reuse(2 * limit).split_at_mut(self.rows);
        reader.choices("template", self.templates.list.len(), rows, None)?;
        let layout = Layout::new(&self.templates, rows, columns, limit - self.rows)
            .ok_or_else(|| damage!("there are over {limit} rows and values"))?;
        let (cells, entries) = cells.split_at_mut(layout.values());
        self.unread.clear();
        for _ in 0..columns {
            self.unread.push(reader.source.unread());
            reader.column(&layout, cells, entries)?;
        }
        self.unread.push(0.0);
        reader.source.finish()?;

        // Ranks serve as keys up to the last column, so only now can they give way to their entries.
        for (column, found) in self.scratch.found.iter().enumerate() {
            let entries = &entries[found.entries.clone()];
            if !entries.is_empty() {
                cells[layout.span(column)].iter_mut().for_each(|cell| *cell = entries[*cell as usize]);
            }
        }
        self.starts = layout.starts;
        Ok(())
    }
}
