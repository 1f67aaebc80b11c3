//! Looking at one column by itself: is it text, numbers, or a dictionary?

use super::super::cell::{Cell, Text};
use super::super::predict::{Mode, Predictor};
use super::cost::Sample;
use super::dictionary::Dictionary;
use super::intern::Interner;
use super::method::Method;
use super::numbers::Numbers;
use super::scale::Scaled;
use crate::buffer::Buffer;
use crate::model::Coders;

/// Numbers that are each used this many times, on average, are always better off in a dictionary.
const USES_FOR_DICTIONARY: usize = 8;
/// About what an exception takes, with its place.
const EXCEPTION_BITS: f32 = 48.0;
/// Values with more forms than this may be numbers only by accident, as those with hexadecimal digits are.
const DOUBTFUL_FORMS: usize = 24;
/// Such values are tried as text: this many windows of this many, if the column has four times as many.
const TEXT_WINDOWS: usize = 8;
const TEXT_WINDOW: usize = 128;
/// A whole column of text takes about this share of what its sample promises, as it has more to repeat.
const TEXT_SHARE: f32 = 0.8;

pub enum Contents {
    Text,
    Numbers(Scaled),
    Dictionary(Dictionary),
}

pub struct Column {
    pub contents: Contents,
    pub method: Method,
}

impl Column {
    pub fn text() -> Self {
        Self { contents: Contents::Text, method: Method::none() }
    }

    /// The cheapest method with the contexts of `predictor`, whose predictions `sample` has.
    pub fn best(&self, predictor: Predictor, sample: &mut Sample) -> Method {
        match &self.contents {
            Contents::Dictionary(dictionary) => dictionary.best(predictor, sample),
            _ => Method::for_numbers(predictor, sample),
        }
    }
}

pub struct Examiner<'a, 'b> {
    pub text: Text<'a>,
    pub interner: &'a mut Interner,
    pub sample: &'a mut Sample,
    pub coders: &'a mut Coders<'b>,
}

impl Examiner<'_, '_> {
    /// What the column with these `cells` is. A dictionary leaves the number of each value's entry in `ids`.
    pub fn examine(&mut self, cells: &[Cell], ids: &mut [u32]) -> Column {
        match self.interner.intern(self.coders.writer.kernel, self.text, cells, ids) {
            Some(entries) => self.repeating(Dictionary::new(self.text, entries, ids), ids),
            None => self.distinct(cells),
        }
    }

    /// For values that seldom repeat.
    fn distinct(&mut self, cells: &[Cell]) -> Column {
        let Some(numbers) = Numbers::parse(self.text, cells) else { return Column::text() };
        let is_doubtful =
            numbers.spellings.len() > DOUBTFUL_FORMS && cells.len() >= 4 * TEXT_WINDOWS * TEXT_WINDOW;
        let form_bits = if is_doubtful { self.form_bits(&numbers) } else { 0.0 };
        let column = self.numbers(numbers);
        if is_doubtful && self.text_bits(cells) < column.method.bits + form_bits {
            Column::text()
        } else {
            column
        }
    }

    fn repeating(&mut self, dictionary: Dictionary, ids: &[u32]) -> Column {
        if dictionary.entries.len() == 1 {
            return Column { contents: Contents::Dictionary(dictionary), method: Method::none() };
        }
        self.sample.take(ids);
        let method = dictionary.best(Predictor::simple(Mode::Plain), self.sample);
        if let Some(entries) = &dictionary.numbers
            && USES_FOR_DICTIONARY * dictionary.entries.len() > ids.len()
        {
            let numbers = entries.select(ids);
            // The dictionary pays for the forms of its entries too.
            let repeated_share = 1.0 - dictionary.entries.len() as f32 / ids.len() as f32;
            let form_bits = self.form_bits(&numbers) * repeated_share;
            let direct = self.numbers(numbers);
            if direct.method.bits + form_bits < method.bits + dictionary.bits {
                return direct;
            }
        }
        Column { contents: Contents::Dictionary(dictionary), method }
    }

    fn numbers(&mut self, numbers: Numbers) -> Column {
        let scaled = Scaled::new(numbers);
        self.sample.take(&scaled.multiples);
        let method = Method::for_numbers(Predictor::simple(Mode::Plain), self.sample);
        Column { contents: Contents::Numbers(scaled), method }
    }

    /// About what it takes to say which form each of the `numbers` has, or that it is an exception.
    fn form_bits(&mut self, numbers: &Numbers) -> f32 {
        let exceptions = EXCEPTION_BITS * numbers.exceptions.len() as f32;
        if numbers.spellings.len() == 1 {
            return exceptions;
        }
        self.sample.take(&numbers.forms);
        exceptions + self.sample.bits(Mode::Rank, None)
    }

    /// About what `cells` take as text.
    fn text_bits(&mut self, cells: &[Cell]) -> f32 {
        let (mut lines, mut coded) = (Buffer::default(), Buffer::default());
        let parts = cells.chunks_exact(cells.len() / TEXT_WINDOWS);
        for &cell in parts.flat_map(|part| &part[part.len() / 2..][..TEXT_WINDOW]) {
            self.text.append(cell, &mut lines);
            lines.push(b'\n');
        }
        self.coders.quick_matches(&lines, &mut coded);
        TEXT_SHARE * 8.0 * coded.len() as f32 * cells.len() as f32 / (TEXT_WINDOWS * TEXT_WINDOW) as f32
    }
}
