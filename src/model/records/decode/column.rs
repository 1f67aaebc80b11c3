//! Reading one column, in two halves.
//!
//! The first half says what its values can be: text, a dictionary's entries, or the forms of numbers.
//! That needs no other column. The second half is the ranks or the integers, which may.

use std::ops::Range;

use super::super::cell::Cell;
use super::super::list::List;
use super::super::predict::{Predictor, Surroundings, unzigzag};
use super::super::{Coding, Version};
use super::forms::Forms;
use super::integers::{Header, Integers};
use super::source::Source;
use super::values::Values;
use crate::error::{Damage, damage};

/// The first half of a column.
pub enum Head {
    /// There is no second half.
    Text,
    Numbers(Numbers),
    Dictionary {
        /// Its part of all the entries.
        entries: Range<usize>,
        /// A single entry needs no ranks.
        ranks: Option<Header>,
    },
}

pub struct Numbers {
    /// Its part of all the spellings.
    pub forms: Range<usize>,
    base: u64,
    step: u64,
    multiples: Header,
    pub has_remainders: bool,
    pub exceptions: Vec<Exception>,
}

/// A value that replaces the one at its place in a column.
pub struct Exception {
    place: u32,
    pub value: Cell,
}

impl Head {
    pub fn predictor(&self) -> Option<&Predictor> {
        match self {
            Self::Text => None,
            Self::Numbers(numbers) => Some(&numbers.multiples.predictor),
            Self::Dictionary { ranks, .. } => ranks.as_ref().map(|header| &header.predictor),
        }
    }
}

/// Scratch space, reused from block to block.
#[derive(Default)]
pub struct Scratch {
    pub values: Values,
    pub integers: Integers,
    pub forms: Forms,
    numbers: List<u64>,
}

pub struct Reader<'a> {
    pub source: Source<'a>,
    pub scratch: &'a mut Scratch,
}

impl Reader<'_> {
    /// Reads the first half of `column`. Text is left in `cells`, and so is the form of each number.
    pub fn head(
        &mut self,
        column: usize,
        cells: &mut [Cell],
        entries: &mut Vec<Cell>,
    ) -> Result<Head, Damage> {
        let coding = self.coding()?;
        if coding != Coding::Dictionary {
            return Ok(self.values(coding, Some(column), cells)?.map_or(Head::Text, Head::Numbers));
        }
        let count = self.source.plan.size("a dictionary's size", cells.len())?;
        if count == 0 {
            return Err(damage!("a dictionary is empty"));
        }
        let own = entries.len()..entries.len() + count;
        entries.resize(own.end, 0);
        let coding = self.coding()?;
        if let Some(numbers) = self.values(coding, None, &mut entries[own.clone()])? {
            self.print(&numbers, &mut entries[own.clone()], None)?;
        }
        let ranks = (count > 1).then(|| Header::read(&mut self.source, cells.len(), Some(column)));
        Ok(Head::Dictionary { entries: own, ranks: ranks.transpose()? })
    }

    /// Reads the second half. It leaves a dictionary's ranks in `cells`, and any other column's values.
    pub fn tail(&mut self, head: &Head, cells: &mut [Cell], around: Surroundings) -> Result<(), Damage> {
        match head {
            Head::Text => {}
            Head::Numbers(numbers) => self.print(numbers, cells, Some(around))?,
            Head::Dictionary { ranks: None, .. } => cells.fill(0),
            Head::Dictionary { ranks: Some(header), entries } => {
                let integers = &mut self.scratch.integers;
                integers.read(&mut self.source, header, Some(around))?;
                integers.narrow(&self.source, "rank", entries.len(), cells)?;
            }
        }
        Ok(())
    }

    /// Moves past the second half of a column of `count` values.
    pub fn skip_tail(&mut self, head: &Head, count: usize) -> Result<(), Damage> {
        let integers = &mut self.scratch.integers;
        self.source.uncounted(|source| match head {
            Head::Text | Head::Dictionary { ranks: None, .. } => Ok(()),
            Head::Dictionary { ranks: Some(header), .. } => integers.residuals(source, header),
            Head::Numbers(numbers) => {
                integers.residuals(source, &numbers.multiples)?;
                if numbers.has_remainders {
                    integers.read_alone(source, count)?;
                }
                Ok(())
            }
        })
    }

    fn coding(&mut self) -> Result<Coding, Damage> {
        use Coding::*;
        let known: &[Coding] = match self.source.version {
            Version::Released => &[Lines, Sized, Numbers, Dictionary],
            Version::Current => &[Lines, Sized, Numbers, Dictionary, NumbersWithRemainders, Exceptions],
        };
        let byte = self.source.plan.byte()?;
        known.get(usize::from(byte)).copied().ok_or_else(|| damage!("coding {byte} is unknown"))
    }

    /// Reads the first half of values that are no dictionary. Only numbers have a second.
    fn values(
        &mut self,
        mut coding: Coding,
        column: Option<usize>,
        cells: &mut [Cell],
    ) -> Result<Option<Numbers>, Damage> {
        let mut exceptions = Vec::new();
        if coding == Coding::Exceptions {
            exceptions = self.exceptions(cells.len())?;
            coding = self.coding()?;
        }
        let has_remainders = coding == Coding::NumbersWithRemainders;
        if coding != Coding::Numbers && !has_remainders {
            self.text(coding, cells)?;
            patch(&exceptions, cells);
            return Ok(None);
        }
        let Self { source, scratch } = self;
        let forms = scratch.forms.add(source.sized_string()?, cells.len())?;
        scratch.integers.choices(source, "form", scratch.forms.count(), cells)?;
        let base = unzigzag(source.plan.varint()?);
        let step = source.plan.varint()?;
        let multiples = Header::read(source, cells.len(), column)?;
        Ok(Some(Numbers { forms, base, step, multiples, has_remainders, exceptions }))
    }

    /// Reads the exceptions among `len` values.
    fn exceptions(&mut self, len: usize) -> Result<Vec<Exception>, Damage> {
        let count = self.source.plan.size("the number of exceptions", len)?;
        if count == 0 {
            return Err(damage!("a list of exceptions is empty"));
        }
        let mut places = Vec::with_capacity(count);
        let mut next = 0;
        for &gap in &*self.scratch.integers.read_alone(&mut self.source, count)? {
            if gap >= len as u64 - next {
                return Err(damage!("an exception lies past its {len} values"));
            }
            places.push((next + gap) as u32);
            next += gap + 1;
        }
        let mut values = vec![0; count];
        let coding = self.coding()?;
        self.text(coding, &mut values)?;
        Ok(places.into_iter().zip(values).map(|(place, value)| Exception { place, value }).collect())
    }

    fn text(&mut self, coding: Coding, cells: &mut [Cell]) -> Result<(), Damage> {
        match coding {
            Coding::Lines => self.lines(cells),
            Coding::Sized => self.sized(cells),
            _ => Err(damage!("coding {} is out of place", coding as u8)),
        }
    }

    fn lines(&mut self, cells: &mut [Cell]) -> Result<(), Damage> {
        let text = self.source.sized_string()?;
        let values = &mut self.scratch.values;
        let base = values.append(text)?;
        let mut ends = memchr::memchr_iter(b'\n', text);
        let mut start = 0;
        for cell in cells {
            let end = ends.next().ok_or_else(|| damage!("a column has too few lines"))?;
            *cell = values.longs.cell(base + start, end - start);
            start = end + 1;
        }
        if start == text.len() { Ok(()) } else { Err(damage!("a column has too many lines")) }
    }

    fn sized(&mut self, cells: &mut [Cell]) -> Result<(), Damage> {
        let Scratch { integers, values, .. } = self.scratch;
        let lens = integers.read_alone(&mut self.source, cells.len())?;
        let total = lens.iter().fold(0_u64, |total, &len| total.saturating_add(len));
        let total = values.admit(total)?;
        let mut start = values.append(self.source.string(total)?)?;
        for (cell, &len) in cells.iter_mut().zip(&*lens) {
            *cell = values.longs.cell(start, len as usize);
            start += len as usize;
        }
        Ok(())
    }

    /// Reads the integers of `numbers`, and replaces the form in each of the `cells` by its value.
    fn print(
        &mut self,
        numbers: &Numbers,
        cells: &mut [Cell],
        around: Option<Surroundings>,
    ) -> Result<(), Damage> {
        let Scratch { integers, forms, values, numbers: sums } = self.scratch;
        for multiple in integers.read(&mut self.source, &numbers.multiples, around)? {
            *multiple = numbers.base.wrapping_add(multiple.wrapping_mul(numbers.step));
        }
        if numbers.has_remainders {
            sums.assign(integers.items.iter().copied());
            for (remainder, sum) in
                integers.read_alone(&mut self.source, cells.len())?.iter_mut().zip(&**sums)
            {
                *remainder = remainder.wrapping_add(*sum);
            }
        }
        forms.load(numbers.forms.clone())?;
        for exception in &numbers.exceptions {
            cells[exception.place as usize] = forms.blank();
        }
        self.source.kernel.run(
            #[inline(always)]
            || forms.print(&integers.items, cells, values),
        )?;
        patch(&numbers.exceptions, cells);
        Ok(())
    }
}

fn patch(exceptions: &[Exception], cells: &mut [Cell]) {
    for exception in exceptions {
        cells[exception.place as usize] = exception.value;
    }
}
