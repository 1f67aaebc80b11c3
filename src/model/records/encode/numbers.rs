//! A column of values that are numbers: the form and the integer of each, and the few that have none.

use std::rc::Rc;

use super::super::cell::{Cell, Text};
use super::super::layout::MAX_SPELLINGS;
use super::forms::{NONE, Reader};

/// Values are numbers while they have at most this many forms, and one more for every few of them.
const FREE_FORMS: usize = 24;
const VALUES_PER_FORM: usize = 4;
/// In the end each form must be used this many times, on average.
const USES_OF_A_FORM: usize = 3;
/// No spelling is longer than 256 bytes.
const MAX_FORMS: usize = MAX_SPELLINGS / 256;
/// Likewise for values that are too long for a form.
const FREE_EXCEPTIONS: usize = 2;
const VALUES_PER_EXCEPTION: usize = 16;

/// A shorter column loses less by an outlier than by a list of exceptions.
const LEAST_FOR_OUTLIERS: usize = 1 << 10;
/// More outliers than one, and one in this many values, are the column's nature.
const VALUES_PER_OUTLIER: usize = 2 << 10;
/// How many integers show the usual range.
const RANGE_SAMPLE: usize = 32;
/// An outlier lies this many times that range below it, where it would make every multiple long, or
/// above it, where it would make the classes coarse.
const FAR_BELOW: i64 = 16;
const FAR_ABOVE: i64 = 1 << 10;

#[derive(Clone)]
pub struct Numbers {
    /// The forms, as the format spells them.
    pub spellings: Rc<[Vec<u8>]>,
    /// Each value's form and integer. An exception has any form, and [`NONE`].
    pub forms: Vec<u32>,
    pub integers: Vec<i64>,
    /// The places of the values that are written as text, in order.
    pub exceptions: Vec<u32>,
}

impl Numbers {
    /// `None` if the values have too many forms or exceptions to be called numbers.
    pub fn parse(text: Text, cells: &[Cell]) -> Option<Self> {
        let mut reader = Reader::new(text, cells);
        let mut forms = Vec::with_capacity(cells.len());
        let mut integers = Vec::with_capacity(cells.len());
        let mut exceptions = Vec::new();
        for (place, &cell) in cells.iter().enumerate() {
            let (form, integer) = match reader.read(text.of(cell)) {
                Some(number) => number,
                None if exceptions.len() >= FREE_EXCEPTIONS + place / VALUES_PER_EXCEPTION => return None,
                None => {
                    exceptions.push(place as u32);
                    (0, NONE)
                }
            };
            forms.push(form);
            integers.push(integer);
            if reader.known.len() > (FREE_FORMS + forms.len() / VALUES_PER_FORM).min(MAX_FORMS) {
                return None;
            }
        }
        if reader.known.is_empty() || USES_OF_A_FORM * reader.known.len() > cells.len() {
            return None;
        }
        let mut spellings = vec![Vec::new(); reader.known.len()];
        for (spelling, form) in reader.known {
            spellings[form as usize] = spelling;
        }
        let mut numbers = Self { spellings: spellings.into(), forms, integers, exceptions };
        numbers.except_outliers();
        Some(numbers)
    }

    /// Makes exceptions of the integers that lie far from all others, if they are few.
    fn except_outliers(&mut self) {
        let len = self.integers.len();
        if len < LEAST_FOR_OUTLIERS {
            return;
        }
        let sample = self.integers.iter().step_by(len / RANGE_SAMPLE);
        let mut sample: Vec<i64> = sample.copied().filter(|&integer| integer != NONE).collect();
        sample.sort_unstable();
        // The sample's own ends may be outliers.
        let [_, low, .., high, _] = sample[..] else { return };
        let range = high - low + 1;
        let lowest = low.saturating_sub(range.saturating_mul(FAR_BELOW));
        let highest = high.saturating_add(range.saturating_mul(FAR_ABOVE));
        let is_outlier =
            |&(_, &integer): &(u32, &i64)| integer < lowest || (integer > highest && integer != NONE);
        let most = 1 + len / VALUES_PER_OUTLIER;
        let outliers = (0..).zip(&self.integers).filter(is_outlier);
        let outliers: Vec<u32> = outliers.map(|(place, _)| place).take(most + 1).collect();
        if outliers.len() <= most {
            for &place in &outliers {
                self.integers[place as usize] = NONE;
            }
            self.exceptions.extend(outliers);
            self.exceptions.sort_unstable();
        }
    }

    /// The values at these `places`.
    pub fn select(&self, places: &[u32]) -> Self {
        let integers: Vec<i64> = places.iter().map(|&place| self.integers[place as usize]).collect();
        let is_exception =
            |&at: &usize| integers[at] == NONE && self.exceptions.binary_search(&places[at]).is_ok();
        let suspects = if self.exceptions.is_empty() { 0..0 } else { 0..places.len() };
        Self {
            spellings: self.spellings.clone(),
            forms: places.iter().map(|&place| self.forms[place as usize]).collect(),
            exceptions: suspects.filter(is_exception).map(|at| at as u32).collect(),
            integers,
        }
    }
}

/// The forms of a column as they are written.
pub struct Forms {
    /// Back to back, in the order in which they appear.
    pub spellings: Vec<u8>,
    pub count: usize,
    /// The form of each value.
    pub choices: Vec<u32>,
}

impl Forms {
    /// Numbers the forms in `choices` anew. Each of the `exceptions` takes a neighbour's, which costs least.
    pub fn new(all_spellings: &[Vec<u8>], mut choices: Vec<u32>, exceptions: &[u32]) -> Self {
        if let [only] = all_spellings {
            return Self { spellings: only.clone(), count: 1, choices };
        }
        let leading = (0..).zip(exceptions).take_while(|&(place, &exception)| place == exception).count();
        for place in exceptions.iter().map(|&place| place as usize) {
            choices[place] = choices[if place < leading { leading } else { place - 1 }];
        }
        let (mut spellings, mut count) = (Vec::new(), 0);
        let mut numbers = vec![None; all_spellings.len()];
        for choice in &mut choices {
            let number = &mut numbers[*choice as usize];
            if number.is_none() {
                spellings.extend(&all_spellings[*choice as usize]);
                *number = Some(count as u32);
                count += 1;
            }
            *choice = number.expect("just given");
        }
        Self { spellings, count, choices }
    }
}
