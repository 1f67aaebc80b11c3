//! Collects the rows that the splitters find, and gives those with the same fixed text the same template.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashMapExt};
use hashbrown::HashTable;

use super::super::cell::{Cell, Longs};
use super::super::layout::{Layout, MAX_COLUMNS, MAX_STEPS, MAX_TEMPLATES, MAX_VALUES};
use super::super::list::List;
use super::super::template::{Step, Template, Templates};
use crate::buffer::Buffer;
use crate::kernel::records::scan::padded;

/// The most slots that a row may have.
pub const MAX_SLOTS: usize = 1 << 13;
/// The most rows and values that a block gets. The format allows more, which would only take memory.
const MOST_VALUES: usize = 5 << 18;
/// A column with fewer values is not worth its own settings, and joins its family.
const SHORT_COLUMN: usize = 6;

/// Where a value lies in the block.
#[derive(Debug, Clone, Copy)]
pub struct Slot {
    pub start: u32,
    pub end: u32,
}

impl Slot {
    #[inline(always)]
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn of(self, block: &[u8]) -> &[u8] {
        &block[self.start as usize..self.end as usize]
    }
}

/// What a splitter calls a column. Slots with equal names share one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name {
    pub own: u64,
    /// Short columns of one family are joined.
    pub family: u64,
}

/// The column of all that is no row.
const REST: Name = Name { own: 0, family: 0 };

/// Folds `part` into a name. Two names that meet by chance only cost size.
pub fn mix(name: u64, part: u64) -> u64 {
    (name.rotate_left(23) ^ part).wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1
}

pub fn mix_bytes(name: u64, bytes: &[u8]) -> u64 {
    bytes
        .chunks(8)
        .fold(mix(name, bytes.len() as u64), |name, part| mix(name, u64::from_le_bytes(padded(part, 0))))
}

/// The rows of a block. Its memory is reused from block to block.
#[derive(Default)]
pub struct Table {
    pub templates: Templates,
    pub longs: Longs,
    pub rows: Vec<u32>,
    /// The values in the order of the block.
    pub cells: List<Cell>,
    pub values: usize,
    /// How many more rows and values there is room for.
    allowance: usize,
    /// Where the last row ended, and how much before it is no row.
    covered: usize,
    pub rest_len: usize,
    names: Vec<Name>,
    columns: HashMap<Name, u32>,
    /// Each template under the hash of its signature: its tag, and all its fixed text with the lengths.
    known: HashTable<(u64, u32, Range<u32>)>,
    signatures: Buffer,
    hasher: RandomState,
}

impl Table {
    pub fn start(&mut self, len: usize) {
        self.templates.list.clear();
        self.templates.steps.clear();
        self.longs.clear();
        self.rows.clear();
        self.names.clear();
        self.columns.clear();
        self.known.clear();
        self.signatures.clear();
        (self.values, self.covered, self.rest_len) = (0, 0, 0);
        self.allowance = (2 * len).min(MOST_VALUES);
        self.cells.reuse(self.allowance);
    }

    /// Whether a limit of the format is near. No more rows are taken then.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.allowance == 0
    }

    /// Where the block had better end, if the table is full: after its last row.
    pub fn early_end(&self) -> Option<usize> {
        let is_long = self.covered >= 64 << 10 && self.rows.len() + self.values <= 2 * self.covered;
        (self.is_full() && is_long).then_some(self.covered)
    }

    /// Adds a row and returns its template. What lies between the last row and this one is no row.
    ///
    /// Rows with the same `tag` and fixed text share a template. For a new one, `name` says what column each
    /// of the `slots` belongs to, by its place among them.
    #[inline]
    pub fn push(
        &mut self,
        block: &[u8],
        row: Range<usize>,
        slots: &[Slot],
        tag: u64,
        name: impl FnMut(usize) -> Name,
    ) -> Option<u32> {
        self.admit(block, row.start, slots.len()).then(|| {
            let template = self.template(block, row.clone(), slots, tag, name);
            self.add(template, row.end, slots);
            template
        })
    }

    /// Adds a row that is known to have the fixed text of `template`.
    #[inline(always)]
    pub fn push_as(&mut self, block: &[u8], row: Range<usize>, slots: &[Slot], template: u32) {
        if self.admit(block, row.start, slots.len()) {
            self.add(template, row.end, slots);
        }
    }

    /// Adds a row of `template` at `start`, if `read` can fill in its `count` cells and say where it ends.
    #[inline(always)]
    pub fn push_cells(
        &mut self,
        start: usize,
        template: u32,
        count: usize,
        read: impl FnOnce(&mut [Cell]) -> Option<usize>,
    ) -> Option<usize> {
        if start != self.covered || self.allowance < count + 5 {
            return None;
        }
        self.covered = read(&mut self.cells[self.values..][..count])?;
        self.values += count;
        self.allowance -= count + 1;
        self.rows.push(template);
        Some(self.covered)
    }

    /// Whether there is room for a row, for the rest before it, and for the rest of the block.
    #[inline(always)]
    fn admit(&mut self, block: &[u8], start: usize, slots: usize) -> bool {
        if self.allowance < slots + 5 {
            self.allowance = 0;
            return false;
        }
        self.allowance -= slots + 1;
        if start > self.covered {
            self.allowance -= 2;
            self.rest(block, start);
        }
        true
    }

    #[inline(always)]
    fn add(&mut self, template: u32, end: usize, slots: &[Slot]) {
        for (cell, slot) in self.cells[self.values..][..slots.len()].iter_mut().zip(slots) {
            *cell = self.longs.cell(slot.start as usize, (slot.end - slot.start) as usize);
        }
        self.values += slots.len();
        self.rows.push(template);
        self.covered = end;
    }

    /// Makes all from the last row up to `end` one value.
    #[cold]
    fn rest(&mut self, block: &[u8], end: usize) {
        let slots = [Slot::new(self.covered, end)];
        let template = self.template(block, self.covered..end, &slots, 0, |_| REST);
        self.rest_len += end - self.covered;
        self.add(template, end, &slots);
    }

    #[inline]
    fn template(
        &mut self,
        block: &[u8],
        row: Range<usize>,
        slots: &[Slot],
        tag: u64,
        name: impl FnMut(usize) -> Name,
    ) -> u32 {
        let start = self.signatures.len();
        let room = self.signatures.spare(row.len() + 4 * slots.len() + 48);
        let (mut at, mut len) = (row.start, 8);
        room[..8].copy_from_slice(&tag.to_le_bytes());
        for slot in slots.iter().chain([&Slot::new(row.end, row.end)]) {
            let fixed = slot.start as usize - at;
            room[len..len + 4].copy_from_slice(&(fixed as u32).to_le_bytes());
            match block[at..].first_chunk::<32>() {
                // A copy of a fixed size is much quicker than one of the exact size.
                Some(bytes) if fixed <= 32 => room[len + 4..len + 36].copy_from_slice(bytes),
                _ => room[len + 4..][..fixed].copy_from_slice(&block[at..at + fixed]),
            }
            (at, len) = (slot.end as usize, len + 4 + fixed);
        }
        self.signatures.advance(len);
        let (all, signature) = (&self.signatures[..], &self.signatures[start..]);
        let hash = self.hasher.hash_one(signature);
        let same = |(theirs, _, place): &(u64, u32, Range<u32>)| {
            *theirs == hash && all[place.start as usize..place.end as usize] == *signature
        };
        if let Some(&(_, template, _)) = self.known.find(hash, same) {
            self.signatures.truncate(start);
            return template;
        }
        let template = self.new_template(row, slots, name);
        self.known.insert_unique(hash, (hash, template, start as u32..(start + len) as u32), |known| known.0);
        template
    }

    fn new_template(
        &mut self,
        row: Range<usize>,
        slots: &[Slot],
        mut name: impl FnMut(usize) -> Name,
    ) -> u32 {
        let (first, mut at) = (self.templates.steps.len() as u32, row.start);
        for (place, slot) in slots.iter().enumerate() {
            let name = name(place);
            let column = *self.columns.entry(name).or_insert_with(|| {
                self.names.push(name);
                self.names.len() as u32 - 1
            });
            self.templates.steps.push(Step { fixed: self.longs.cell(at, slot.start as usize - at), column });
            at = slot.end as usize;
        }
        let (steps, tail) = (first..self.templates.steps.len() as u32, self.longs.cell(at, row.end - at));
        self.templates.list.push(Template { steps, tail });
        if self.templates.list.len() + 4 > MAX_TEMPLATES
            || self.templates.steps.len() + MAX_SLOTS + 4 > MAX_STEPS
            || self.names.len() + MAX_SLOTS + 4 > MAX_COLUMNS
        {
            self.allowance = 0;
        }
        self.templates.list.len() as u32 - 1
    }

    /// Ends the block and joins the short columns. Returns how many columns there are, and which holds the rest.
    pub fn finish(&mut self, block: &[u8]) -> (usize, Option<usize>) {
        if self.covered < block.len() {
            self.rest(block, block.len());
        }
        let layout = Layout::new(&self.templates, &self.rows, self.names.len(), MAX_VALUES)
            .expect("the allowance is lower");
        let mut numbers = HashMap::with_capacity(self.names.len());
        let renumber = |(column, name): (usize, &Name)| {
            let own = if layout.span(column).len() < SHORT_COLUMN { 0 } else { name.own };
            let next = numbers.len() as u32;
            *numbers.entry(Name { own, ..*name }).or_insert(next)
        };
        let columns: Vec<u32> = self.names.iter().enumerate().map(renumber).collect();
        self.templates.steps.iter_mut().for_each(|step| step.column = columns[step.column as usize]);
        (numbers.len(), numbers.get(&REST).map(|&column| column as usize))
    }
}
