//! Writing a block whose rows have been found: gather the columns, examine each, find their contexts, write.

mod column;
mod contexts;
mod cost;
mod dictionary;
mod extra_bits;
mod forms;
mod intern;
mod method;
mod numbers;
mod order;
mod scale;
mod sink;
mod storage;
mod write;

use super::cell::{Cell, Text};
use super::layout::{Layout, MAX_VALUES, STRINGS_PER_BYTE};
use super::list::List;
use super::predict::History;
use super::split::Rows;
use crate::buffer::Buffer;
use crate::kernel::prefetch_item;
use crate::model::Coders;
use column::{Column, Examiner};
use contexts::Search;
use cost::Sample;
use intern::Interner;
use sink::{Parts, Sink};
use write::Writer;

/// Scratch space, reused from block to block.
#[derive(Default)]
pub struct Encoder {
    /// The values, one column after the other.
    cells: List<Cell>,
    interner: Interner,
    history: History,
    items: List<u64>,
    joined: Buffer,
    parts: Parts,
}

impl Encoder {
    /// Appends the body of `block`, whose rows have been `found`.
    pub fn encode(&mut self, coders: &mut Coders, block: &[u8], found: &mut Rows, body: &mut Buffer) {
        let Self { cells, interner, history, items, joined, parts } = self;
        let (kernel, effort) = (coders.writer.kernel, coders.level.effort);
        let (count, rest) = found.finish(block);
        let layout =
            Layout::new(&found.templates, &found.rows, count, MAX_VALUES).expect("the limit of the rows");
        let cells = cells.reuse(layout.values());
        gather(&layout, &found.cells, cells);
        // The cells in the order of the rows are done with.
        let ranks = &mut found.cells[..layout.values()];

        let text = Text { bytes: block, longs: &found.longs };
        let sample = &mut Sample::new(kernel);
        let mut examiner = Examiner { text, interner, sample, coders };
        let examine = |number: usize| match layout.span(number) {
            _ if Some(number) == rest => Column::text(),
            span => examiner.examine(&cells[span.clone()], &mut ranks[span]),
        };
        let mut columns: Vec<Column> = (0..count).map(examine).collect();
        let gains =
            Search { kernel, layout: &layout, ids: ranks, history, sample, items }.run(&columns, effort);
        order::adopt(gains, &mut columns);
        let order = order::contexts_first(&columns);
        let mut numbers = vec![0; count];
        for (number, &column) in (0..).zip(&order) {
            numbers[column] = number;
        }

        let sink = Sink::new(parts, coders);
        let mut writer = Writer { kernel, sink, text, numbers, history, sample, items, joined };
        writer.templates(&layout);
        for number in order {
            writer.column(&columns[number], number, &cells[layout.span(number)], &layout, ranks);
        }
        let start = body.len();
        if writer.sink.finish(body) > STRINGS_PER_BYTE * block.len() {
            // No decoder would take that. A body that saves nothing gets the block stored.
            body.truncate(start);
            body.extend_from_slice(block);
        }
    }
}

/// Sorts the cells that are `in_rows` into their `columns`.
fn gather(layout: &Layout, in_rows: &[Cell], columns: &mut [Cell]) {
    /// No CPU follows as many streams as a table has columns.
    const AHEAD: usize = 32;
    let mut in_rows = in_rows.iter();
    layout.walk(|_, place| {
        prefetch_item(columns, place + AHEAD);
        columns[place] = in_rows.next().copied().unwrap_or(0);
    });
}
