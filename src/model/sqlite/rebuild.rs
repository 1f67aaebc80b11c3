//! Making cells of rows again.
//!
//! Each different value is first turned back into a serial type and bytes, column by column. A cell is then
//! only copies: its types go to one buffer and its bytes to another, since neither's length is known ahead.

use std::ops::Range;
use std::slice;

use super::page::{Kind, PAGE_NUMBER};
use super::{WHOLE_ROW, value, varint};
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::{Kernel, prefetch_item};
use crate::model::records::{Decoded, Step};

/// Most values fit one copy of this size.
const SHORT: usize = 32;
/// How many ranks ahead a column is fetched. No CPU follows as many streams as a table has columns.
const AHEAD: usize = 32;
/// The most that stands before a record's types: a child, the record's length, a row id and the header's length.
const PREFIX: usize = PAGE_NUMBER + 3 * varint::MAX_LEN;

/// Scratch space, reused from block to block.
#[derive(Default)]
pub struct Scratch {
    fields: Vec<Field>,
    bytes: Buffer,
    /// 0, 1, 2 and so on: the ranks of a column that is no dictionary.
    counting: Vec<u32>,
    cells: Cells,
}

/// A value as a record has it.
#[derive(Clone, Copy)]
struct Field {
    serial: u32,
    /// Where its bytes lie among those of all fields.
    start: u32,
    len: u32,
}

/// The cells of a page, each in two parts.
#[derive(Default)]
struct Cells {
    heads: Buffer,
    bodies: Buffer,
    parts: Vec<(Range<usize>, Range<usize>)>,
}

/// What is left of each column.
struct Columns<'a> {
    cursors: Vec<(slice::Iter<'a, u32>, &'a [Field])>,
    /// With [`SHORT`] bytes to spare.
    bytes: &'a [u8],
}

pub struct Builder<'a> {
    decoded: &'a Decoded<'a>,
    rows: &'a [u32],
    /// For each template, whether its one value is a whole cell.
    are_whole: Vec<bool>,
    columns: Columns<'a>,
    cells: &'a mut Cells,
    last_row_id: u64,
}

impl<'a> Builder<'a> {
    pub fn new(kernel: Kernel, decoded: &'a Decoded<'a>, scratch: &'a mut Scratch) -> Self {
        kernel.run(
            #[inline(always)]
            || scratch.parse_fields(decoded),
        );
        let Scratch { fields, bytes, counting, cells } = scratch;
        let plain = decoded.columns.iter().filter(|column| column.ranks.is_none());
        let longest = plain.map(|column| column.values.len()).max().unwrap_or(0);
        counting.extend(counting.len() as u32..longest as u32);
        let mut fields = &fields[..];
        let mut cursors = Vec::with_capacity(decoded.columns.len());
        for column in &decoded.columns {
            let ranks = column.ranks.unwrap_or_else(|| &counting[..column.values.len()]);
            cursors
                .push((ranks.iter(), fields.split_off(..column.values.len()).expect("one for each value")));
        }
        let is_whole = |template: u32| matches!(decoded.templates.steps_of(template), [only] if decoded.text.of(only.fixed) == [WHOLE_ROW]);
        let are_whole = (0..decoded.templates.list.len() as u32).map(is_whole).collect();
        Self {
            decoded,
            rows: decoded.rows,
            are_whole,
            columns: Columns { cursors, bytes },
            cells,
            last_row_id: 0,
        }
    }

    /// Makes cells of the next `count` rows, for a page of this `kind` and `size`.
    #[inline(always)]
    pub fn build_cells(&mut self, kind: Kind, count: usize, size: usize) -> Result<(), Damage> {
        let rows = self.rows.split_off(..count).ok_or_else(|| damage!("the rows run out"))?;
        let Cells { heads, bodies, parts } = self.cells;
        let (heads, bodies) = (heads.reuse(size + PREFIX * count), bodies.reuse(size + SHORT));
        let mut room = Room { heads, bodies, head: 0, body: 0 };
        parts.clear();
        for &template in rows {
            let steps = self.decoded.templates.steps_of(template);
            let body_start = room.body;
            let head_start = if self.are_whole[template as usize] {
                room.push_bytes(self.columns.next(&steps[0]), self.columns.bytes).map(|()| room.head)
            } else {
                room.push_cell(kind, steps, &mut self.columns, &mut self.last_row_id)
            };
            let head_start = head_start.ok_or_else(|| damage!("a row is no cell of its page"))?;
            parts.push((head_start..room.head, body_start..room.body));
        }
        Ok(())
    }

    /// The two parts of one of the cells that were built last.
    #[inline(always)]
    pub fn cell(&self, number: usize) -> (&[u8], &[u8]) {
        let (head, body) = self.cells.parts[number].clone();
        (&self.cells.heads[head], &self.cells.bodies[body])
    }

    pub fn finish(self) -> Result<(), Damage> {
        match self.rows.len() {
            0 => Ok(()),
            left => Err(damage!("{left} rows are left over")),
        }
    }
}

impl Scratch {
    #[inline(always)]
    fn parse_fields(&mut self, decoded: &Decoded) {
        self.fields.clear();
        // Room that is never touched costs nothing, and growing would copy.
        self.bytes.clear_for(decoded.text.bytes.len() + value::SLACK);
        self.fields.reserve(decoded.columns.iter().map(|column| column.values.len()).sum());
        for column in &decoded.columns {
            for &cell in column.values {
                let text = decoded.text.of(cell);
                let (serial, len) = value::parse(text, self.bytes.spare(text.len() + value::SLACK));
                self.fields.push(Field {
                    serial: serial as u32,
                    start: self.bytes.len() as u32,
                    len: len as u32,
                });
                self.bytes.advance(len);
            }
        }
        self.bytes.extend_from_slice(&[0; SHORT]);
    }
}

impl Columns<'_> {
    #[inline(always)]
    fn next(&mut self, step: &Step) -> Field {
        let (ranks, fields) = &mut self.cursors[step.column as usize];
        prefetch_item(ranks.as_slice(), AHEAD);
        fields[*ranks.next().expect("a column has a value for each of its slots") as usize]
    }

    /// The value of the first of the `steps`, which it takes, if that is an integer.
    #[inline(always)]
    fn integer(&mut self, steps: &mut &[Step]) -> Option<i64> {
        let field = self.next(steps.split_off_first()?);
        value::integer(field.serial.into(), self.bytes, field.start as usize)
    }
}

/// Where the cells of a page are built, and how far. Each method fails if that would overfill the page.
struct Room<'a> {
    heads: &'a mut [u8],
    bodies: &'a mut [u8],
    head: usize,
    body: usize,
}

impl Room<'_> {
    /// Adds the cell of a row with these `steps`, and returns where its head starts.
    #[inline(always)]
    fn push_cell(
        &mut self,
        kind: Kind,
        mut steps: &[Step],
        columns: &mut Columns,
        row_id: &mut u64,
    ) -> Option<usize> {
        let child =
            if kind.has_child() { Some(u32::try_from(columns.integer(&mut steps)?).ok()?) } else { None };
        if kind.has_row_id() {
            *row_id = row_id.wrapping_add(columns.integer(&mut steps)? as u64);
        }
        self.head += PREFIX;
        let (first_type, first_byte) = (self.head, self.body);
        if first_type > self.heads.len() || !(kind.has_record() || steps.is_empty()) {
            return None;
        }
        for step in steps {
            let field = columns.next(step);
            self.push_type(field.serial)?;
            self.push_bytes(field, columns.bytes)?;
        }
        // The prefix is written backwards, now that the lengths are known.
        let header_len = varint::with_own_len(self.head - first_type);
        let mut start = first_type;
        if kind.has_record() {
            start = varint::write_before(self.heads, start, header_len as u64);
        }
        if kind.has_row_id() {
            start = varint::write_before(self.heads, start, *row_id);
        }
        if kind.has_record() {
            start = varint::write_before(self.heads, start, (header_len + self.body - first_byte) as u64);
        }
        if let Some(child) = child {
            start -= PAGE_NUMBER;
            self.heads[start..][..PAGE_NUMBER].copy_from_slice(&child.to_be_bytes());
        }
        Some(start)
    }

    #[inline(always)]
    fn push_type(&mut self, serial: u32) -> Option<()> {
        if serial < 0x80 {
            *self.heads.get_mut(self.head)? = serial as u8;
            self.head += 1;
        } else {
            self.head += varint::len(serial.into());
            varint::write_before(self.heads.get_mut(..self.head)?, self.head, serial.into());
        }
        Some(())
    }

    #[inline(always)]
    fn push_bytes(&mut self, Field { start, len, .. }: Field, bytes: &[u8]) -> Option<()> {
        let (start, len) = (start as usize, len as usize);
        if len <= SHORT {
            self.bodies.get_mut(self.body..self.body + SHORT)?.copy_from_slice(&bytes[start..start + SHORT]);
        } else {
            self.bodies.get_mut(self.body..self.body + len)?.copy_from_slice(&bytes[start..start + len]);
        }
        self.body += len;
        Some(())
    }
}
