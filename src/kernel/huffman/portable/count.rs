//! Counting into sixteen tables, so that a run of one byte does not wait on one counter.

use crate::code::Counts;

const TABLES: usize = 16;
/// Below this size, clearing and summing the tables costs more than they save.
const WORTH_FROM: usize = 1024;

#[inline(always)]
pub fn count(bytes: &[u8]) -> Counts {
    let mut counts = Counts::default();
    if bytes.len() < WORTH_FROM {
        counts.add(bytes);
        return counts;
    }
    for part in bytes.chunks(TABLES * usize::from(u16::MAX)) {
        // The padding keeps one byte's counters from lying 4 KiB apart, where CPUs confuse them.
        let mut tables = [[0_u16; 256 + 16]; TABLES];
        let (groups, rest) = part.as_chunks::<TABLES>();
        for group in groups {
            for (table, &byte) in tables.iter_mut().zip(group) {
                table[usize::from(byte)] += 1;
            }
        }
        for table in &tables {
            counts.0.iter_mut().zip(table).for_each(|(sum, &count)| *sum += u32::from(count));
        }
        counts.add(rest);
    }
    counts
}
