//! A column of values that are numbers: the form and the integer of each.

use std::rc::Rc;

use super::super::cell::Cell;
use super::super::layout::MAX_SPELLINGS;
use super::super::list::List;
use super::forms::{NONE, Reader};
use super::sink::Text;

pub struct Numbers {
    /// The forms, as the format spells them.
    pub spellings: Rc<[Vec<u8>]>,
    /// Each value's form and integer.
    pub forms: Vec<u32>,
    pub integers: Vec<i64>,
}

/// An integer is `base` plus a multiple of `step`.
#[derive(Clone, Copy)]
pub struct Scale {
    pub base: i64,
    pub step: u64,
}

impl Numbers {
    /// `None` if the values have too many forms to be called numbers.
    pub fn parse(text: Text, cells: &[Cell]) -> Option<Self> {
        let mut reader = Reader::new(text, cells);
        let (mut forms, mut integers) = (Vec::with_capacity(cells.len()), Vec::with_capacity(cells.len()));
        for &cell in cells {
            let (form, integer) = reader.read(text.of(cell))?;
            forms.push(form);
            integers.push(integer);
            if reader.known.len() > (24 + forms.len() / 4).min(MAX_SPELLINGS / 256) {
                return None;
            }
        }
        let mut spellings = vec![Vec::new(); reader.known.len()];
        reader.known.into_iter().for_each(|(spelling, form)| spellings[form as usize] = spelling);
        (3 * spellings.len() <= cells.len()).then(|| Self { spellings: spellings.into(), forms, integers })
    }

    /// The values at these `places`.
    pub fn select(&self, places: &[u32]) -> Self {
        Self {
            spellings: self.spellings.clone(),
            forms: places.iter().map(|&place| self.forms[place as usize]).collect(),
            integers: places.iter().map(|&place| self.integers[place as usize]).collect(),
        }
    }

    /// The spellings back to back, and each value's form, with the forms numbered as they appear.
    pub fn forms_as_they_appear(&self) -> (Vec<u8>, Vec<u32>) {
        let (mut spellings, mut numbers, mut count) = (Vec::new(), vec![None; self.spellings.len()], 0);
        let number = |&form: &u32| {
            *numbers[form as usize].get_or_insert_with(|| {
                spellings.extend(&self.spellings[form as usize]);
                count += 1;
                count - 1
            })
        };
        let forms = self.forms.iter().map(number).collect();
        (spellings, forms)
    }

    /// Makes `out` the integers as multiples of a step above a base, and returns those two. A value
    /// without an integer repeats the one before.
    pub fn reduce(&self, out: &mut List<u64>) -> Scale {
        let base = self.integers.iter().copied().min().filter(|&min| min != NONE).unwrap_or(0);
        let mut last =
            self.integers.iter().find(|&&integer| integer != NONE).map_or(0, |first| first.abs_diff(base));
        out.assign(self.integers.iter().map(|&integer| {
            last = if integer == NONE { last } else { integer.abs_diff(base) };
            last
        }));
        let mut step = 0;
        for &value in out.iter() {
            let mut other = value;
            while other != 0 {
                (step, other) = (other, step % other);
            }
            if step == 1 {
                break;
            }
        }
        if step > 1 {
            out.iter_mut().for_each(|value| *value /= step);
        }
        Scale { base, step: step.max(1) }
    }
}
