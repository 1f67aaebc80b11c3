//! Where reading may start other than at the first column.

use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};

/// How much of each part of a body lies before some point.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Position {
    pub plan: usize,
    pub class_pool: usize,
    pub text_pool: usize,
    /// In bits. The others are in bytes.
    pub extra_bits: usize,
    pub strings: usize,
}

/// Where a column starts.
#[derive(Debug, Clone, Copy, Default)]
pub struct Entry {
    pub column: usize,
    pub start: Position,
}

impl Entry {
    fn numbers(self) -> [usize; 6] {
        let Position { plan, class_pool, text_pool, extra_bits, strings } = self.start;
        [self.column, plan, class_pool, text_pool, extra_bits, strings]
    }

    fn from_numbers([column, plan, class_pool, text_pool, extra_bits, strings]: [usize; 6]) -> Self {
        Self { column, start: Position { plan, class_pool, text_pool, extra_bits, strings } }
    }
}

/// Appends `entries`, whose columns rise from 1 or more.
pub fn write(entries: &[Entry], body: &mut Buffer) {
    body.push_varint(entries.len() as u64);
    let mut last = Entry::default();
    for &entry in entries {
        for (number, before) in entry.numbers().into_iter().zip(last.numbers()) {
            body.push_varint((number - before) as u64);
        }
        last = entry;
    }
}

/// Reads the entries of a block whose last column is `end.column` and whose parts stop at `end.start`.
pub fn read(input: &mut Cursor, end: Entry) -> Result<Vec<Entry>, Damage> {
    let count = input.size("the number of directory entries", end.column)?;
    let mut entries = Vec::with_capacity(count);
    let mut last = Entry::default();
    for _ in 0..count {
        let mut numbers = last.numbers();
        for (number, limit) in numbers.iter_mut().zip(end.numbers()) {
            *number += input.size("a distance in the directory", limit - *number)?;
        }
        let entry = Entry::from_numbers(numbers);
        if entry.column == last.column {
            return Err(damage!("the directory's columns do not rise"));
        }
        entries.push(entry);
        last = entry;
    }
    Ok(entries)
}
