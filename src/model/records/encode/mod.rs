//! Writing a block whose rows have been found: gather the columns, judge each, find keys, write.

mod column;
mod cost;
mod forms;
mod intern;
mod keys;
mod numbers;
mod sink;

use super::Coding;
use super::cell::Cell;
use super::guess::{Guess, Guesser, Key, Mode, zigzag};
use super::layout::{END, ESCAPE, Layout, MAX_VALUES, SLOT, STRINGS_PER_BYTE};
use super::list::List;
use super::split::Table;
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::kernel::prefetch_item;
use crate::model::Coders;
use column::{Column, Contents, best_mode};
use cost::Sample;
use intern::Interner;
use keys::Search;
use numbers::{Numbers, Scale};
use sink::{Parts, Sink, Text};

/// Scratch space, reused from block to block.
#[derive(Default)]
pub struct Encoder {
    /// The values, one column after the other.
    cells: List<Cell>,
    interner: Interner,
    sample: Sample,
    guesser: Guesser,
    items: List<u64>,
    parts: Parts,
}

impl Encoder {
    /// Appends the body of `block`, whose rows `table` has. Returns how much of it went to what is no row.
    pub fn encode(
        &mut self,
        coders: &mut Coders,
        block: &[u8],
        table: &mut Table,
        body: &mut Buffer,
    ) -> usize {
        let Self { cells, interner, sample, guesser, items, parts } = self;
        let (count, rest) = table.finish(block);
        let layout =
            Layout::new(&table.templates, &table.rows, count, MAX_VALUES).expect("the table's limit");
        let (cells, ranks) = (cells.reuse(layout.values()), &mut table.cells[..layout.values()]);
        let mut in_order = ranks.iter();
        layout.walk(|_, place| {
            prefetch_item(cells, place + 32);
            cells[place] = in_order.next().copied().unwrap_or(0);
        });

        let text = Text { block, longs: &table.longs };
        let judge = |number: usize| match layout.span(number) {
            _ if Some(number) == rest => Column::text(),
            span => Column::new(text, &cells[span.clone()], &mut ranks[span], interner, sample),
        };
        let mut columns: Vec<Column> = (0..count).map(judge).collect();
        let order = Search { layout: &layout, ids: ranks, guesser, sample, items }
            .run(&mut columns, coders.level.effort);
        let mut numbers = vec![0; count];
        (0..).zip(&order).for_each(|(number, &column)| numbers[column as usize] = number);

        let mut writer = Writer { sink: Sink::new(parts, coders), text, numbers, guesser, sample, items };
        writer.templates(&layout);
        let mut rest_size = 0;
        for number in order.into_iter().map(|number| number as usize) {
            let before = writer.sink.strings_len();
            writer.column(&columns[number], number, &cells[layout.span(number)], &layout, ranks);
            rest_size += if Some(number) == rest { writer.sink.strings_len() - before } else { 0 };
        }
        let start = body.len();
        if writer.sink.finish(body) > STRINGS_PER_BYTE * block.len() {
            // No decoder would take that. A body that saves nothing gets the block stored.
            body.truncate(start);
            body.extend_from_slice(block);
        }
        rest_size
    }
}

struct Writer<'a, 'b> {
    sink: Sink<'a, 'b>,
    text: Text<'a>,
    /// The number of each column in the block.
    numbers: Vec<u32>,
    guesser: &'a mut Guesser,
    sample: &'a mut Sample,
    /// The integers that are being written.
    items: &'a mut List<u64>,
}

impl Writer<'_, '_> {
    fn templates(&mut self, layout: &Layout) {
        let mut spelling = Vec::new();
        let spell_fixed = |fixed: &[u8], spelling: &mut Vec<u8>| {
            if fixed.iter().fold(u8::MAX, |low, &byte| low.min(byte)) > ESCAPE {
                return spelling.extend(fixed);
            }
            fixed.iter().for_each(|&byte| spelling.extend(&[ESCAPE, byte][usize::from(byte > ESCAPE)..]));
        };
        for (number, template) in (0..).zip(&layout.templates.list) {
            for step in layout.templates.steps_of(number) {
                spell_fixed(self.text.of(step.fixed), &mut spelling);
                spelling.push(SLOT);
                spelling.extend(varint::bytes(self.numbers[step.column as usize].into()));
            }
            spell_fixed(self.text.of(template.tail), &mut spelling);
            spelling.push(END);
        }
        self.sink.number(layout.rows.len() as u64);
        self.sink.number(layout.columns() as u64);
        self.sink.sized_text(&spelling);
        self.choices(layout.rows, layout.templates.list.len());
    }

    /// Writes `choices` among `count` things that are numbered as they appear, such as templates.
    fn choices(&mut self, choices: &[u32], count: usize) {
        if count == 1 {
            return;
        }
        self.sample.take(choices);
        let mut way =
            best_mode(Guess::keyless(Mode::Plain), &[Mode::Plain, Mode::Rank, Mode::Recent], self.sample);
        if way.bits > 1024.0 + choices.len() as f32 / 16.0 {
            let table_log = (count.ilog2() + 3).min(Guess::max_table_log(choices.len()));
            let by_own = Guess { mode: Mode::Plain, keys: vec![Key::Own], table_log };
            self.load(choices);
            self.guesser.without_columns(&by_own.keys, choices.len());
            self.guesser.run(&by_own, self.items, |value, past| (value, past.guess));
            self.sample.guess(self.items);
            let by_own = best_mode(by_own, &[Mode::Rank, Mode::Recent], self.sample);
            way = if by_own.bits < way.bits { by_own } else { way };
        }
        self.load(choices);
        self.guesser.without_columns(&way.guess.keys, choices.len());
        self.integers(&way.guess);
    }

    fn load(&mut self, integers: &[u32]) {
        self.items.assign(integers.iter().map(|&integer| u64::from(integer)));
    }

    /// Writes the `items`, for which the guesser is prepared.
    fn integers(&mut self, guess: &Guess) {
        self.guesser.apply(guess, self.items);
        self.sink.residues(guess, &self.numbers, self.items);
    }

    fn keyless_integers(&mut self) {
        self.sample.take(self.items);
        let way = best_mode(Guess::keyless(Mode::Plain), &[Mode::Plain, Mode::Difference], self.sample);
        self.integers(&way.guess);
    }

    /// A dictionary's part of `ranks` changes from the numbers of its entries to their ranks.
    fn column(&mut self, column: &Column, number: usize, cells: &[Cell], layout: &Layout, ranks: &mut [u32]) {
        match &column.contents {
            Contents::Text => return self.plain(cells),
            Contents::Numbers(numbers, integers, scale) => {
                self.forms(numbers);
                self.scale(*scale);
                self.items.assign(integers.iter().copied());
            }
            Contents::Dictionary(dictionary) => {
                self.sink.coding(Coding::Dictionary);
                self.sink.number(dictionary.entries.len() as u64);
                let order = dictionary.order(column.way.ranking);
                match (&dictionary.numbers, order) {
                    (Some(numbers), Some(order)) => self.numeric_entries(&numbers.select(&order.entries)),
                    (Some(numbers), None) => self.numeric_entries(numbers),
                    (None, Some(order)) => {
                        let entry = |&entry: &u32| dictionary.entries[entry as usize];
                        self.plain(&order.entries.iter().map(entry).collect::<Vec<_>>());
                    }
                    (None, None) => self.plain(&dictionary.entries),
                }
                if dictionary.entries.len() == 1 {
                    return;
                }
                let ids = &mut ranks[layout.span(number)];
                if let Some(order) = order {
                    ids.iter_mut().for_each(|id| *id = order.ranks[*id as usize]);
                }
                self.load(ids);
            }
        }
        self.guesser.prepare(&column.way.guess.keys, cells.len(), number, layout, ranks);
        self.integers(&column.way.guess);
    }

    fn numeric_entries(&mut self, numbers: &Numbers) {
        self.forms(numbers);
        let scale = numbers.reduce(self.items);
        self.scale(scale);
        self.keyless_integers();
    }

    /// Starts a column of `numbers`. Its scale and its integers must follow.
    fn forms(&mut self, numbers: &Numbers) {
        self.sink.coding(Coding::Numbers);
        // A dictionary in another order meets its forms in another order.
        let (spellings, forms) = numbers.forms_as_they_appear();
        self.sink.sized_text(&spellings);
        self.choices(&forms, numbers.spellings.len());
    }

    fn scale(&mut self, Scale { base, step }: Scale) {
        self.sink.number(zigzag(base as u64));
        self.sink.number(step);
    }

    fn plain(&mut self, cells: &[Cell]) {
        self.items.assign(cells.iter().map(|&cell| self.text.of(cell).len() as u64));
        // An end mark rides along in a match. Lengths are better where they never vary, or matter little.
        let alike = cells.len() > 16 && self.items.iter().all(|&len| len == self.items[0]);
        let long = self.items.iter().sum::<u64>() > 128 * cells.len() as u64;
        if alike || long || !self.sink.values(self.text, cells, Some(b'\n')) {
            self.sink.coding(Coding::Sized);
            self.keyless_integers();
            self.sink.values(self.text, cells, None);
        }
    }
}
