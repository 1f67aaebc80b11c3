//! Making rows of the cells of pages.
//!
//! A block has no schema, so the tables are told apart by their cells: the kind of page, the number of
//! values, and which of them are numbers.

use foldhash::HashMap;

use super::page::{Cell, Kind, PAGE_NUMBER};
use super::{FIELDS_ROW, TEXT_PER_BYTE, WHOLE_ROW, value, varint};
use crate::buffer::Buffer;
use crate::model::MAX_BLOCK;
use crate::model::records::{self, ColumnName, Longs, Rows, Slot, mix};

/// A cell with more values is kept whole. SQLite allows no more unless it is built to.
const MAX_VALUES: usize = 2000;
/// Once the templates have this many slots, cells are kept whole. That is well within the limits of `records`.
const MOST_TEMPLATE_SLOTS: usize = 16 << 10;
/// No more tables of one kind and width are told apart.
const MOST_LOOKALIKES: usize = 8;
/// What stands after each value in the text.
const SEPARATOR: u8 = b',';
const FAMILY: u64 = 1;
const WHOLE_CELLS: ColumnName = ColumnName { name: 1, family: 2 };

/// The rows of a block, and the text that their values lie in.
#[derive(Default)]
pub struct Collector {
    pub rows: Rows,
    pub text: Buffer,
    /// By whether they have row ids, and by their number of values.
    tables: HashMap<(bool, usize), Vec<ColumnKinds>>,
    last_row_id: u64,
    slots: Vec<Slot>,
}

/// A bit for each of a table's first columns that has had a text or a blob, and for each that has had a number.
#[derive(Default, Clone, Copy)]
struct ColumnKinds {
    texts: u64,
    numbers: u64,
}

impl Collector {
    /// Starts a block whose text will have at most `len` bytes.
    pub fn start(&mut self, len: usize) {
        self.rows.start(len);
        // Room that is never touched costs nothing, and growing would copy.
        self.text.clear_for(len.min(MAX_BLOCK));
        self.tables.clear();
        self.last_row_id = 0;
    }

    /// Whether the rows of a page of `size` are sure to be taken. Each row and each value has a byte of it.
    pub fn has_room(&self, size: usize) -> bool {
        let has_room_for_text = self.text.len() + TEXT_PER_BYTE * size <= MAX_BLOCK;
        has_room_for_text && self.rows.has_room(size) && self.has_templates_left()
    }

    fn has_templates_left(&self) -> bool {
        self.rows.templates.steps.len() < MOST_TEMPLATE_SLOTS
    }

    /// Adds a row for each of the `cells` of the page that `bytes` start with.
    #[inline(always)]
    pub fn add_page(&mut self, kind: Kind, bytes: &[u8], cells: &[Cell]) {
        // The template of the last row with fields, and their number.
        let mut last = None;
        for cell in cells {
            let start = self.text.len();
            let room = self.text.spare(TEXT_PER_BYTE * (cell.end - cell.start) + 2 * value::SLACK);
            let row = Row { kind, bytes, cell, last_row_id: self.last_row_id };
            let like_last = match last {
                Some((template, count)) => self.rows.push_cells(
                    start,
                    template,
                    count,
                    #[inline(always)]
                    |cells, longs| row.print_into(room, start, cells, longs),
                ),
                None => None,
            };
            match like_last {
                Some(end) => self.text.advance(end - start),
                None => match self.add_unlike_last(row) {
                    Some(template) => last = Some((template, self.slots.len())),
                    None => {
                        self.add_whole(&bytes[cell.start..cell.end]);
                        continue;
                    }
                },
            }
            if kind.has_row_id() {
                self.last_row_id = cell.row_id;
            }
        }
    }

    /// Adds a row of fields and returns its template, unless the cell is not understood.
    #[inline(never)]
    fn add_unlike_last(&mut self, row: Row) -> Option<u32> {
        let start = self.text.len();
        let room = self.text.spare(TEXT_PER_BYTE * (row.cell.end - row.cell.start) + 2 * value::SLACK);
        self.slots.clear();
        let len = row.print(room, |at, len| {
            self.slots.push(Slot::new(start + at, start + at + len));
            (self.slots.len() <= MAX_VALUES).then_some(())
        })?;
        if !self.has_templates_left() {
            return None;
        }
        self.text.advance(len);
        // An index has the same columns in its interior pages as in its leaves.
        let children = usize::from(row.kind.has_child());
        let table = self.table_name(row, self.slots.len() - children);
        let column = |place: usize| ColumnName {
            name: mix(table, place.wrapping_sub(children) as u64),
            family: FAMILY,
        };
        let template = self.rows.push(&self.text, start..start + len, &self.slots, table, column);
        Some(template.expect("there was room for the page"))
    }

    fn add_whole(&mut self, cell: &[u8]) {
        let start = self.text.len();
        self.text.push(WHOLE_ROW);
        let len = value::print_blob(cell, self.text.spare(cell.len() + value::SLACK));
        self.text.advance(len);
        let slots = [Slot::new(start + 1, self.text.len())];
        let template = self.rows.push(&self.text, start..self.text.len(), &slots, FAMILY, |_| WHOLE_CELLS);
        template.expect("there was room for the page");
    }

    /// A hash that stands for the table of a `row` with this many fields.
    fn table_name(&mut self, row: Row, width: usize) -> u64 {
        let seen = row.classes();
        let tables = self.tables.entry((row.kind.has_row_id(), width)).or_default();
        let conflicts =
            |table: &ColumnKinds| (table.texts & seen.numbers | table.numbers & seen.texts).count_ones();
        let closest = (0..tables.len()).min_by_key(|&number| conflicts(&tables[number]));
        let number = match closest {
            Some(number) if conflicts(&tables[number]) == 0 || tables.len() == MOST_LOOKALIKES => number,
            _ => {
                tables.push(ColumnKinds::default());
                tables.len() - 1
            }
        };
        tables[number].texts |= seen.texts;
        tables[number].numbers |= seen.numbers;
        mix(mix(mix(FAMILY, row.kind.has_row_id().into()), width as u64), number as u64)
    }
}

/// A cell that is to become a row.
#[derive(Clone, Copy)]
struct Row<'a> {
    kind: Kind,
    bytes: &'a [u8],
    cell: &'a Cell,
    last_row_id: u64,
}

impl Row<'_> {
    /// Prints the row at `start` of the text and returns where it ends, if it has a field for each of the `cells`.
    #[inline(always)]
    fn print_into(
        self,
        out: &mut [u8],
        start: usize,
        cells: &mut [records::Cell],
        longs: &mut Longs,
    ) -> Option<usize> {
        let mut cells = cells.iter_mut();
        let len = self.print(
            out,
            #[inline(always)]
            |at, len| {
                *cells.next()? = longs.cell(start + at, len);
                Some(())
            },
        )?;
        (cells.len() == 0).then_some(start + len)
    }

    /// Writes the row's text and returns its length, if that gives the cell back. `slot` gets the start and
    /// the length of each field, and may refuse it.
    #[inline(always)]
    fn print(self, out: &mut [u8], mut slot: impl FnMut(usize, usize) -> Option<()>) -> Option<usize> {
        let Self { kind, bytes, cell, last_row_id } = self;
        let record = cell.record?;
        out[0] = FIELDS_ROW;
        let mut end = 1;
        let mut finish_field = |out: &mut [u8], end: &mut usize, len: usize| {
            slot(*end, len)?;
            out[*end + len] = SEPARATOR;
            *end += len + 1;
            Some(())
        };
        if kind.has_child() {
            let child = u32::from_be_bytes(*bytes[cell.start..].first_chunk::<PAGE_NUMBER>()?);
            let len = value::print_integer(child.into(), &mut out[end..]);
            finish_field(out, &mut end, len)?;
        }
        if kind.has_row_id() {
            let len = value::print_integer(cell.row_id.wrapping_sub(last_row_id) as i64, &mut out[end..]);
            finish_field(out, &mut end, len)?;
        }
        if !kind.has_record() {
            return Some(end);
        }
        let (types, mut at) = self.types(record)?;
        let mut next_type = 0;
        while next_type < types.len() {
            let serial;
            (serial, next_type) = varint::read(types, next_type)?;
            let size = value::len(serial).filter(|&size| size <= cell.end - at)?;
            let len = value::print(serial, bytes, at, size, &mut out[end..]);
            finish_field(out, &mut end, len)?;
            at += size;
        }
        (at == cell.end).then_some(end)
    }

    /// The serial types of the `record`, and where its values start, if its header is as short as it can be.
    #[inline(always)]
    fn types(&self, record: usize) -> Option<(&[u8], usize)> {
        let bytes = &self.bytes[..self.cell.end];
        let (header_len, first_type) = varint::read(bytes, record)?;
        let body = record.checked_add(usize::try_from(header_len).ok()?)?;
        let types = bytes.get(first_type..body)?;
        (varint::with_own_len(types.len()) == body - record).then_some((types, body))
    }

    fn classes(self) -> ColumnKinds {
        let mut seen = ColumnKinds::default();
        let Some((types, _)) = self.cell.record.and_then(|record| self.types(record)) else { return seen };
        let serials = std::iter::successors(varint::read(types, 0), |&(_, next)| varint::read(types, next));
        for (place, (serial, _)) in (0..u64::BITS).zip(serials) {
            let (is_text, is_number) = value::class(serial);
            seen.texts |= u64::from(is_text) << place;
            seen.numbers |= u64::from(is_number) << place;
        }
        seen
    }
}
