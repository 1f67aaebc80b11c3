//! Writing the templates and the columns, once it is known how.

use super::super::Coding;
use super::super::cell::{Cell, Text};
use super::super::layout::{END, ESCAPE, Layout, SLOT};
use super::super::list::List;
use super::super::predict::{Context, History, Mode, Predictor, Surroundings, zigzag};
use super::column::{Column, Contents};
use super::cost::Sample;
use super::dictionary::{Dictionary, Order};
use super::method::Method;
use super::scale::Scaled;
use super::sink::Sink;
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::kernel::Kernel;

/// Choices that take fewer bits than this, and this many for each, are not worth trying a context.
const CHEAP_CHOICES: f32 = 1024.0;
const CHEAP_CHOICE: f32 = 1.0 / 16.0;
/// Lengths cost nothing if there are more values than this and nearly all are alike.
const FEW_VALUES: usize = 16;
/// Beside values that are longer than this on average, their lengths matter little.
const LONG_VALUE: u64 = 128;
/// Up to one value in this many may differ from the rest of a text column without changing its coding.
const VALUES_PER_ODD_ONE: usize = 256;

pub struct Writer<'a, 'b> {
    pub kernel: Kernel,
    pub sink: Sink<'a, 'b>,
    pub text: Text<'a>,
    /// The number of each column in the block.
    pub numbers: Vec<u32>,
    pub history: &'a mut History,
    pub sample: &'a mut Sample,
    /// The integers that are being written.
    pub items: &'a mut List<u64>,
    /// The text that is being written.
    pub joined: &'a mut Buffer,
}

impl Writer<'_, '_> {
    pub fn templates(&mut self, layout: &Layout) {
        self.joined.clear();
        for (number, template) in (0..).zip(&layout.templates.list) {
            for step in layout.templates.steps_of(number) {
                escape(self.text.of(step.fixed), self.joined);
                self.joined.push(SLOT);
                varint::bytes(self.numbers[step.column as usize].into())
                    .for_each(|byte| self.joined.push(byte));
            }
            escape(self.text.of(template.tail), self.joined);
            self.joined.push(END);
        }
        self.sink.number(layout.rows.len() as u64);
        self.sink.number(layout.columns() as u64);
        self.sink.sized_text(self.joined);
        self.choices(layout.rows, layout.templates.list.len());
    }

    /// A dictionary's part of `ranks` changes from the numbers of its entries to their ranks.
    pub fn column(
        &mut self,
        column: &Column,
        number: usize,
        cells: &[Cell],
        layout: &Layout,
        ranks: &mut [u32],
    ) {
        self.sink.start_column();
        let predictor = &column.method.predictor;
        match &column.contents {
            Contents::Text => self.plain(cells),
            Contents::Numbers(scaled) => {
                self.numbers_head(scaled, cells);
                self.integers(predictor, Some(Surroundings { layout, column: number, ranks }));
                self.remainders(scaled);
            }
            Contents::Dictionary(dictionary) => {
                let order = dictionary.order(column.method.ranking);
                self.entries(dictionary, order);
                if dictionary.entries.len() == 1 {
                    return;
                }
                let ids = &mut ranks[layout.span(number)];
                if let Some(order) = order {
                    ids.iter_mut().for_each(|id| *id = order.ranks[*id as usize]);
                }
                self.load(ids);
                self.integers(predictor, Some(Surroundings { layout, column: number, ranks }));
            }
        }
    }

    fn entries(&mut self, dictionary: &Dictionary, order: Option<&Order>) {
        self.sink.coding(Coding::Dictionary);
        self.sink.number(dictionary.entries.len() as u64);
        let reordered: Vec<Cell>;
        let mut cells = &dictionary.entries;
        if let Some(order) = order {
            reordered = order.entries.iter().map(|&entry| cells[entry as usize]).collect();
            cells = &reordered;
        }
        let Some(numbers) = &dictionary.numbers else { return self.plain(cells) };
        let scaled =
            Scaled::new(order.map_or_else(|| numbers.clone(), |order| numbers.select(&order.entries)));
        self.numbers_head(&scaled, cells);
        self.integers_alone();
        self.remainders(&scaled);
    }

    /// Writes numbers up to their multiples, which it leaves in the items.
    fn numbers_head(&mut self, scaled: &Scaled, cells: &[Cell]) {
        self.exceptions(&scaled.exceptions, cells);
        self.sink.coding(if scaled.remainders.is_empty() {
            Coding::Numbers
        } else {
            Coding::NumbersWithRemainders
        });
        self.sink.sized_text(&scaled.forms.spellings);
        self.choices(&scaled.forms.choices, scaled.forms.count);
        self.sink.number(zigzag(scaled.base as u64));
        self.sink.number(scaled.step);
        self.items.reuse(cells.len()).copy_from_slice(&scaled.multiples);
    }

    fn remainders(&mut self, scaled: &Scaled) {
        if !scaled.remainders.is_empty() {
            self.items.assign(scaled.remainders.iter().copied());
            self.integers_alone();
        }
    }

    /// Writes the `cells` at these `places` as exceptions, if there are any.
    fn exceptions(&mut self, places: &[u32], cells: &[Cell]) {
        if places.is_empty() {
            return;
        }
        self.sink.coding(Coding::Exceptions);
        self.sink.number(places.len() as u64);
        let mut next = 0;
        for (gap, &place) in self.items.reuse(places.len()).iter_mut().zip(places) {
            *gap = u64::from(place - next);
            next = place + 1;
        }
        self.integers_alone();
        let values: Vec<Cell> = places.iter().map(|&place| cells[place as usize]).collect();
        self.sized(&values);
    }

    /// Writes values as text. A line feed rides along in a match, so it is the usual way to end them.
    fn plain(&mut self, cells: &[Cell]) {
        let most_odd = cells.len() / VALUES_PER_ODD_ONE;
        let lens = cells.iter().map(|&cell| self.text.longs.range(cell).len() as u64);
        let changes = lens.clone().zip(lens.clone().skip(1)).filter(|(before, len)| before != len).count();
        let are_alike = cells.len() > FEW_VALUES && changes <= 2 * most_odd;
        let are_long = lens.sum::<u64>() > LONG_VALUE * cells.len() as u64;
        if are_alike {
            // A stranger's bytes would each need a leaf, and so lengthen a codeword that all others use.
            let usual = self.text.of(cells[cells.len() / 2]).len();
            let rest = self.except_few(cells, |value| value.len() != usual);
            return self.sized(rest.as_deref().unwrap_or(cells));
        }
        if are_long {
            return self.sized(cells);
        }
        self.join(cells, Some(b'\n'));
        if memchr::memchr_iter(b'\n', self.joined).count() > cells.len() {
            let Some(rest) = self.except_few(cells, |value| value.contains(&b'\n')) else {
                return self.sized(cells);
            };
            self.join(&rest, Some(b'\n'));
        }
        self.sink.coding(Coding::Lines);
        self.sink.sized_text(self.joined);
    }

    /// If there are a few odd values, writes them as exceptions, and returns `cells` with those empty.
    fn except_few(&mut self, cells: &[Cell], is_odd: impl Fn(&[u8]) -> bool) -> Option<Vec<Cell>> {
        let most = cells.len() / VALUES_PER_ODD_ONE;
        let places = (0..cells.len() as u32).filter(|&place| is_odd(self.text.of(cells[place as usize])));
        let odd: Vec<u32> = places.take(most + 1).collect();
        if odd.is_empty() || odd.len() > most {
            return None;
        }
        self.exceptions(&odd, cells);
        let mut rest = cells.to_vec();
        for place in odd {
            rest[place as usize] = Cell::default();
        }
        Some(rest)
    }

    fn sized(&mut self, cells: &[Cell]) {
        self.sink.coding(Coding::Sized);
        self.items.assign(cells.iter().map(|&cell| self.text.longs.range(cell).len() as u64));
        self.integers_alone();
        self.join(cells, None);
        self.sink.text(self.joined);
    }

    /// Puts the values of `cells` end to end, with `mark` after each.
    fn join(&mut self, cells: &[Cell], mark: Option<u8>) {
        self.joined.clear();
        for &cell in cells {
            self.text.append(cell, self.joined);
            if let Some(mark) = mark {
                self.joined.push(mark);
            }
        }
    }

    /// Writes `choices` among `count` things that are numbered as they appear, such as templates.
    fn choices(&mut self, choices: &[u32], count: usize) {
        if count == 1 {
            return;
        }
        self.sample.take(choices);
        let modes = [Mode::Plain, Mode::Rank, Mode::Recent];
        let mut best = Method::best_mode(Predictor::simple(Mode::Plain), &modes, self.sample);
        if best.bits > CHEAP_CHOICES + CHEAP_CHOICE * choices.len() as f32 {
            let table_log = (count.ilog2() + 3).min(Predictor::max_table_log(choices.len()));
            let follower = Predictor { mode: Mode::Plain, contexts: vec![Context::Previous], table_log };
            self.load(choices);
            self.history.prepare(self.kernel, &follower.contexts, choices.len(), None);
            self.history.run(self.kernel, &follower, self.items, |value, past| (value, past.prediction));
            self.sample.predict(self.items);
            let by_follower = Method::best_mode(follower, &[Mode::Rank, Mode::Recent], self.sample);
            if by_follower.bits < best.bits {
                best = by_follower;
            }
        }
        self.load(choices);
        self.integers(&best.predictor, None);
    }

    fn load(&mut self, integers: &[u32]) {
        self.items.assign(integers.iter().map(|&integer| u64::from(integer)));
    }

    /// Writes the items.
    fn integers(&mut self, predictor: &Predictor, around: Option<Surroundings>) {
        self.history.prepare(self.kernel, &predictor.contexts, self.items.len(), around);
        self.history.apply(self.kernel, predictor, self.items);
        self.sink.residuals(predictor, &self.numbers, self.items);
    }

    /// Writes the items without a context.
    fn integers_alone(&mut self) {
        self.sample.take(self.items);
        let method = Method::for_numbers(Predictor::simple(Mode::Plain), self.sample);
        self.integers(&method.predictor, None);
    }
}

/// Appends a template's `fixed` text, so that none of its bytes is taken for a mark.
fn escape(fixed: &[u8], out: &mut Buffer) {
    if fixed.iter().fold(u8::MAX, |low, &byte| low.min(byte)) > ESCAPE {
        return out.extend_from_slice(fixed);
    }
    for &byte in fixed {
        if byte <= ESCAPE {
            out.push(ESCAPE);
        }
        out.push(byte);
    }
}
