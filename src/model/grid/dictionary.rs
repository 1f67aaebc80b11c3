//! The different values of a block, in order, so that each element can stand as its rank.
//!
//! Measurements are mostly multiples of some step. Their ranks differ by little where their bits differ by
//! much, and a mark for a missing value, however far out, is one rank away from the rest.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::layout::Layout;
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::kernel::grid::channels::read;
use crate::model::strings::StringWriter;
use crate::section;

const MAX_ENTRIES: usize = 1 << u16::BITS;
/// An entry costs about a byte, which this many elements earn back.
const ELEMENTS_AN_ENTRY: usize = 3;

#[derive(Default)]
pub struct Dictionary {
    /// Values are numbered as they first occur.
    numbers: HashMap<u64, u16, foldhash::fast::RandomState>,
    /// The number of each element.
    elements: Vec<u16>,
    /// Each value and its number, by rank.
    entries: Vec<(u64, u16)>,
    /// By number.
    ranks: Vec<u16>,
}

impl Dictionary {
    /// Takes in `elements` until it is full, and returns how many that were, unless ranks would not pay for them.
    pub fn collect<const W: usize>(&mut self, elements: &[[u8; W]], big_endian: bool) -> Option<usize> {
        self.numbers.clear();
        self.elements.clear();
        self.elements.reserve(elements.len());
        let most = MAX_ENTRIES.min(elements.len() / ELEMENTS_AN_ENTRY);
        for &bytes in elements {
            let next = self.numbers.len();
            self.elements.push(match self.numbers.entry(read(bytes, big_endian)) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(_) if next == most => break,
                Entry::Vacant(new) => *new.insert(next as u16),
            });
        }
        let taken = self.elements.len();
        let is_worthwhile = taken == elements.len() || taken >= MAX_ENTRIES * ELEMENTS_AN_ENTRY;
        (taken > 0 && is_worthwhile).then(|| {
            self.rank();
            taken
        })
    }

    /// Sorts the values as signed integers or as floats, in whichever order neighbours are closer.
    fn rank(&mut self) {
        self.entries.clear();
        self.entries.extend(self.numbers.iter().map(|(&value, &number)| (value, number)));
        self.entries.sort_unstable_by_key(|&(value, _)| value.cast_signed());
        let negative = self.entries.partition_point(|&(value, _)| value.cast_signed() < 0);
        let as_integers = self.number_ranks();
        self.entries[..negative].reverse();
        if as_integers <= self.number_ranks() {
            self.entries[..negative].reverse();
            self.number_ranks();
        }
    }

    /// Sets the ranks by the order of the entries, and returns how far apart a sample of neighbours then are.
    fn number_ranks(&mut self) -> u64 {
        /// Enough pairs that some straddle zero, where the two orders differ.
        const PAIRS: usize = 8 << 10;
        self.ranks.resize(MAX_ENTRIES, 0);
        for (&(_, number), rank) in self.entries.iter().zip(0..=u16::MAX) {
            self.ranks[usize::from(number)] = rank;
        }
        let rank = |number: u16| self.ranks[usize::from(number)];
        let pairs = self.elements.windows(2).step_by(1 + self.elements.len() / PAIRS);
        pairs.map(|pair| u64::from(rank(pair[0]).abs_diff(rank(pair[1])))).sum()
    }

    /// The ranks of the elements from `start` on.
    pub fn fill(&self, start: usize, out: &mut [u16]) {
        let ranks: &[u16; MAX_ENTRIES] = self.ranks.first_chunk().expect("filled by `collect`");
        out.iter_mut()
            .zip(&self.elements[start..])
            .for_each(|(rank, &number)| *rank = ranks[usize::from(number)]);
    }

    /// Appends the steps from each value to the next: byte 0 of all of them, then byte 1, and so on.
    pub fn write(&self, writer: &mut StringWriter, width: usize, scratch: &mut Buffer, body: &mut Buffer) {
        body.push_varint(self.entries.len() as u64);
        for shift in (0..width).map(|byte| 8 * byte) {
            let mut last = 0;
            for (byte, &(value, _)) in scratch.reuse(self.entries.len()).iter_mut().zip(&self.entries) {
                *byte = (value.wrapping_sub(last) >> shift) as u8;
                last = value;
            }
            writer.bare(scratch, body);
        }
    }
}

/// Reads how many entries the dictionary of a block of `len` bytes has.
pub fn read_count(body: &mut Cursor, layout: &Layout, len: usize) -> Result<usize, Damage> {
    body.size("the size of a grid's dictionary", MAX_ENTRIES.min(len / layout.width))
}

/// Makes `values` what [`Dictionary::write`] wrote. Their bytes beyond the width are scrap.
pub fn read_values(
    kernel: Kernel,
    body: &mut Cursor,
    (count, width): (usize, usize),
    scratch: &mut Buffer,
    values: &mut Vec<u64>,
) -> Result<(), Damage> {
    values.clear();
    values.resize(count, 0);
    for shift in (0..width).map(|byte| 8 * byte) {
        section::decode_string(kernel, body, scratch.reuse(count))?;
        values.iter_mut().zip(scratch.iter()).for_each(|(step, &byte)| *step |= u64::from(byte) << shift);
    }
    let mut last = 0_u64;
    for value in values {
        last = last.wrapping_add(*value);
        *value = last;
    }
    Ok(())
}
