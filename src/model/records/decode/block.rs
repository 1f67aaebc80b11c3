//! A block that has been opened, and whose columns are decoded as they are asked for.

use super::super::Version;
use super::super::cell::Cell;
use super::super::directory::Position;
use super::super::layout::{Layout, MAX_COLUMNS, MAX_VALUES};
use super::super::list::List;
use super::super::predict::{MAX_CONTEXT_EXCESS, Predictor, Surroundings};
use super::super::template::Templates;
use super::column::{Head, Reader, Scratch};
use super::join::Lookup;
use super::source::{Buffers, Source};
use super::templates;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;

/// The decoder's scratch space, reused from block to block.
#[derive(Default)]
pub struct Decoder {
    buffers: Buffers,
    scratch: Scratch,
    templates: Templates,
    /// The template of each row, and then the cells of all columns.
    cells: List<Cell>,
    entries: Vec<Cell>,
}

/// A column whose first half has been read.
struct Opened {
    head: Head,
    /// Where the second half starts.
    tail: Position,
    is_decoded: bool,
}

pub struct Columns<'a> {
    pub layout: Layout<'a>,
    pub reader: Reader<'a>,
    /// Where the layout puts each value of a decoded column: the value, or its rank in a dictionary.
    pub cells: &'a mut [Cell],
    /// The entries of all opened dictionaries.
    pub entries: &'a mut Vec<Cell>,
    /// Where each column starts and the last one ends, as far as the directory or reading has shown.
    pub starts: Vec<Option<Position>>,
    opened: Vec<Option<Opened>>,
    /// Right for the columns that have been opened.
    pub lookups: Vec<Lookup>,
}

impl<'a> Columns<'a> {
    /// Reads the `body` of a block of `len` bytes up to its first column.
    pub fn new(
        kernel: Kernel,
        version: Version,
        body: &'a [u8],
        len: usize,
        decoder: &'a mut Decoder,
    ) -> Result<Self, Damage> {
        let Decoder { buffers, scratch, templates, cells, entries } = decoder;
        let limit = (2 * len).min(MAX_VALUES);
        let mut source = Source::new(kernel, version, body, len, buffers)?;
        let row_count = source.plan.size("the number of rows", limit)?;
        let columns = source.plan.size("the number of columns", limit.min(MAX_COLUMNS))?;
        if row_count == 0 {
            return Err(damage!("there are no rows"));
        }
        let mut starts = vec![None; columns + 1];
        for entry in source.directory(columns)? {
            starts[entry.column] = Some(entry.start);
        }
        scratch.values.start(len, limit);
        scratch.forms.clear();
        // A look-up in a column that is no dictionary reads the first entry, and ignores it.
        entries.clear();
        entries.push(0);
        templates::parse(source.sized_string()?, columns, &mut scratch.values, templates)?;

        let (rows, cells) = cells.reuse(limit).split_at_mut(row_count);
        scratch.integers.choices(&mut source, "template", templates.list.len(), rows)?;
        let layout = Layout::new(templates, rows, columns, cells.len())
            .ok_or_else(|| damage!("there are over {limit} rows and values"))?;
        if let Some(column) = (0..columns).find(|&column| layout.span(column).is_empty()) {
            return Err(damage!("column {column} has no values"));
        }
        starts[0] = Some(source.position());
        let opened = (0..columns).map(|_| None).collect();
        let lookups = vec![Lookup::default(); columns];
        Ok(Self { layout, reader: Reader { source, scratch }, cells, entries, starts, opened, lookups })
    }

    /// Decodes every column, and checks that nothing is left of the body.
    pub fn decode_all(&mut self) -> Result<(), Damage> {
        (0..self.layout.columns()).try_for_each(|column| self.decode(column))?;
        self.reader.source.finish()
    }

    /// Reads the first half of `column`, unless that has been done.
    pub fn open(&mut self, column: usize) -> Result<&Head, Damage> {
        if self.opened[column].is_none() {
            let known = self.starts[..=column].iter().rposition(Option::is_some).expect("the first is known");
            (known..column).try_for_each(|before| self.pass(before))?;
            self.reader.source.seek(self.starts[column].expect("passed to it"));
            let head = self.reader.head(column, &mut self.cells[self.layout.span(column)], self.entries)?;
            self.lookups[column] = Lookup::new(&head);
            self.opened[column] =
                Some(Opened { head, tail: self.reader.source.position(), is_decoded: false });
        }
        Ok(self.head(column))
    }

    /// The first half of a `column` that has been opened.
    pub fn head(&self, column: usize) -> &Head {
        &self.opened[column].as_ref().expect("it was opened").head
    }

    pub fn is_decoded(&self, column: usize) -> bool {
        self.opened[column].as_ref().is_some_and(|opened| opened.is_decoded)
    }

    /// Decodes `column` and the columns that predict it, unless that has been done.
    pub fn decode(&mut self, column: usize) -> Result<(), Damage> {
        // These wait for the one after them. Contexts are earlier columns, so there is no circle.
        let mut waiting = Vec::new();
        let mut current = Some(column).filter(|&column| !self.is_decoded(column));
        while let Some(column) = current {
            self.open(column)?;
            current = self.contexts(column).find(|&context| !self.is_decoded(context));
            if current.is_some() {
                waiting.push(column);
            } else {
                self.read_tail(column)?;
                current = waiting.pop();
            }
        }
        Ok(())
    }

    fn contexts(&self, column: usize) -> impl Iterator<Item = usize> {
        self.head(column).predictor().into_iter().flat_map(Predictor::columns)
    }

    /// Reads the second half of an opened `column`, whose contexts are decoded.
    fn read_tail(&mut self, column: usize) -> Result<(), Damage> {
        let span = self.layout.span(column);
        let is_allowed = |context: usize| {
            let is_dictionary = matches!(self.head(context), Head::Dictionary { .. });
            is_dictionary && self.layout.span(context).len() <= MAX_CONTEXT_EXCESS * span.len()
        };
        if !self.contexts(column).all(is_allowed) {
            return Err(damage!("a context is out of range"));
        }
        let opened = self.opened[column].as_mut().expect("it was opened");
        let (ranks, cells) = self.cells[..span.end].split_at_mut(span.start);
        self.reader.source.seek(opened.tail);
        self.reader.tail(&opened.head, cells, Surroundings { layout: &self.layout, column, ranks })?;
        opened.is_decoded = true;
        self.note_end(column)
    }

    /// Finds the end of a `column` whose start is known.
    fn pass(&mut self, column: usize) -> Result<(), Damage> {
        self.open(column)?;
        let opened = self.opened[column].as_ref().expect("just opened");
        self.reader.source.seek(opened.tail);
        self.reader.skip_tail(&opened.head, self.layout.span(column).len())?;
        self.note_end(column)
    }

    /// Notes that `column` ends where the source now is, and holds the directory to that.
    fn note_end(&mut self, column: usize) -> Result<(), Damage> {
        let end = self.reader.source.position();
        if *self.starts[column + 1].get_or_insert(end) == end {
            Ok(())
        } else {
            Err(damage!("column {} does not start where the directory says", column + 1))
        }
    }
}
