//! Counting into four tables, so that a run of one byte does not wait on one counter.

use crate::code::Counts;

const TABLES: usize = 4;
/// Below this size, clearing and summing the tables costs more than they save.
const WORTH_FROM: usize = 512;

pub fn count(bytes: &[u8]) -> Counts {
    let (groups, rest) = if bytes.len() < WORTH_FROM { (&[][..], bytes) } else { bytes.as_chunks() };
    let mut counts = if groups.is_empty() { Counts::default() } else { count_groups(groups.iter()) };
    counts.add(rest);
    counts
}

#[inline(always)]
pub fn count_groups<'a>(groups: impl Iterator<Item = &'a [u8; 16]>) -> Counts {
    // The padding keeps one byte's counters from lying in the same set of the cache.
    let mut tables = [[0_u32; 256 + 16]; TABLES];
    for group in groups {
        // All loads come before the stores, which some CPUs do not let them pass.
        let words = group.as_chunks().0;
        for word in [0, 1, 2, 3].map(|k| u32::from_le_bytes(words[k])) {
            for (table, byte) in tables.iter_mut().zip(word.to_le_bytes()) {
                table[usize::from(byte)] += 1;
            }
        }
    }
    Counts(std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum()))
}
