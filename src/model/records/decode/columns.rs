//! Restoring one column after the other.

use std::ops::Range;

use super::super::cell::Cell;
use super::super::guess::{Guess, Guesser, Key, MAX_KEY_EXCESS, unzigzag};
use super::super::layout::Layout;
use super::super::list::List;
use super::super::{Coding, hot};
use super::forms::Forms;
use super::source::Source;
use super::values::Values;
use crate::error::{Damage, damage};

/// What a column turned out to be.
pub struct Found {
    pub coding: Coding,
    /// A dictionary's part of all the entries.
    pub entries: Range<usize>,
    pub guess: Option<Guess>,
}

/// Scratch space, reused from block to block.
#[derive(Default)]
pub struct Scratch {
    pub values: Values,
    pub found: Vec<Found>,
    guesser: Guesser,
    forms: Forms,
    items: List<u64>,
}

pub struct Reader<'a> {
    pub source: Source<'a>,
    pub scratch: &'a mut Scratch,
}

/// What the keys of a column may refer to: the layout, and the ranks of the columns before it.
type Surroundings<'a> = Option<(&'a Layout<'a>, &'a [u32])>;

impl Reader<'_> {
    /// Restores the next column into its part of `cells`. A dictionary's values are left as ranks.
    pub fn column(
        &mut self,
        layout: &Layout,
        cells: &mut [Cell],
        entries: &mut [Cell],
    ) -> Result<(), Damage> {
        let span = layout.span(self.scratch.found.len());
        if span.is_empty() {
            return Err(damage!("column {} has no values", self.scratch.found.len()));
        }
        let (ranks, cells) = cells[..span.end].split_at_mut(span.start);
        let (coding, first) = (self.coding()?, self.scratch.found.last().map_or(0, |last| last.entries.end));
        let mut count = 0;
        let guess = if coding == Coding::Dictionary {
            count = self.source.plan.size("a dictionary's size", cells.len())?;
            match self.coding()? {
                Coding::Dictionary => return Err(damage!("a dictionary's entries are a dictionary")),
                _ if count == 0 => return Err(damage!("a dictionary is empty")),
                coding => self.values(coding, &mut entries[first..first + count], None)?,
            };
            self.choices("rank", count, cells, Some((layout, ranks)))?
        } else {
            self.values(coding, cells, Some((layout, ranks)))?
        };
        self.scratch.found.push(Found { coding, entries: first..first + count, guess });
        Ok(())
    }

    fn coding(&mut self) -> Result<Coding, Damage> {
        let (all, byte) =
            ([Coding::Lines, Coding::Sized, Coding::Numbers, Coding::Dictionary], self.source.plan.byte()?);
        all.get(usize::from(byte)).copied().ok_or_else(|| damage!("coding {byte} is unknown"))
    }

    /// Fills `cells` with values that are no dictionary.
    fn values(
        &mut self,
        coding: Coding,
        cells: &mut [Cell],
        around: Surroundings,
    ) -> Result<Option<Guess>, Damage> {
        match coding {
            Coding::Numbers => self.numbers(cells, around).map(Some),
            Coding::Sized => self.sized(cells).map(|()| None),
            _ => self.lines(cells).map(|()| None),
        }
    }

    fn lines(&mut self, cells: &mut [Cell]) -> Result<(), Damage> {
        let (text, values) = (self.source.sized_string()?, &mut self.scratch.values);
        let (base, mut start, mut ends) = (values.append(text)?, 0, memchr::memchr_iter(b'\n', text));
        for cell in cells {
            let end = ends.next().ok_or_else(|| damage!("a column has too few lines"))?;
            *cell = values.longs.cell(base + start, end - start);
            start = end + 1;
        }
        if start == text.len() { Ok(()) } else { Err(damage!("a column has too many lines")) }
    }

    fn sized(&mut self, cells: &mut [Cell]) -> Result<(), Damage> {
        self.integers(cells.len(), None)?;
        let Scratch { items, values, .. } = self.scratch;
        let total = items.iter().fold(0_u64, |total, &len| total.saturating_add(len)).min(1 << 24) as usize;
        values.admit(total)?;
        let mut start = values.append(self.source.string(total)?)?;
        for (cell, &len) in cells.iter_mut().zip(&**items) {
            *cell = values.longs.cell(start, len as usize);
            start += len as usize;
        }
        Ok(())
    }

    fn numbers(&mut self, cells: &mut [Cell], around: Surroundings) -> Result<Guess, Damage> {
        let forms = self.scratch.forms.parse(self.source.sized_string()?, cells.len())?;
        self.choices("form", forms, cells, None)?;
        let (base, step) = (unzigzag(self.source.plan.varint()?), self.source.plan.varint()?);
        let guess = self.integers(cells.len(), around)?;
        let Scratch { items, forms, values, .. } = self.scratch;
        items.iter_mut().for_each(|item| *item = base.wrapping_add(item.wrapping_mul(step)));
        hot(
            #[inline(always)]
            || forms.print(items, cells, values),
        )
        .map(|()| guess)
    }

    /// Fills `out` with choices among `count` things. Nothing is written where there is no choice.
    pub fn choices(
        &mut self,
        what: &str,
        count: usize,
        out: &mut [u32],
        around: Surroundings,
    ) -> Result<Option<Guess>, Damage> {
        if count == 1 {
            out.fill(0);
            return Ok(None);
        }
        let guess = self.integers(out.len(), around)?;
        // The top bit of either term says that an item is too high, without a branch.
        let mut excess = 0;
        for (choice, &item) in out.iter_mut().zip(&*self.scratch.items) {
            *choice = item as u32;
            excess |= item | (count as u64 - 1).wrapping_sub(item);
        }
        if excess >> 63 == 0 { Ok(Some(guess)) } else { Err(damage!("a {what} is not below {count}")) }
    }

    /// Makes the items `count` integers.
    fn integers(&mut self, count: usize, around: Surroundings) -> Result<Guess, Damage> {
        let Scratch { items, guesser, found, .. } = self.scratch;
        let guess = self.source.residues(count, items)?;
        let is_allowed = |key: &Key| match (*key, around) {
            (Key::Own, _) | (Key::Template, Some(_)) => true,
            (Key::Column(key), Some((layout, _))) => found.get(key as usize).is_some_and(|found| {
                found.coding == Coding::Dictionary
                    && layout.span(key as usize).len() <= MAX_KEY_EXCESS * count
            }),
            (_, None) => false,
        };
        if !guess.keys.iter().all(is_allowed) {
            return Err(damage!("a key is out of range"));
        }
        match around {
            Some((layout, ranks)) => guesser.prepare(&guess.keys, count, found.len(), layout, ranks),
            None => guesser.without_columns(&guess.keys, count),
        }
        guesser.undo(&guess, items);
        Ok(guess)
    }
}
