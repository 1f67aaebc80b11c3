//! The fast parser: one look in a hash table for each byte, and the first match is taken.

use super::sequences::Sequences;
use super::window::{MARGIN, Match, common_before, common_length, hash, stride, word};
use crate::kernel::pages::Pages;

const SHORT_LOG: u32 = 16;
const LONG_LOG: u32 = 17;
/// See [`stride`].
const PATIENCE: u32 = 7;

/// Where each hash was seen last: of a few bytes, and of eight.
#[derive(Default)]
pub struct Heads(Pages<u32>);

/// A table of the last place of each hash. The low byte of an entry holds more bits of the hash,
/// which rules out most false candidates without fetching them.
struct Table<'a, const BYTES: u32, const LEN: usize>(&'a mut [u32; LEN]);

impl<const BYTES: u32, const LEN: usize> Table<'_, BYTES, LEN> {
    /// Notes that `word` is at `at`. Returns how far back its hash was seen last, if it was.
    #[inline(always)]
    fn swap(&mut self, word: u64, at: usize) -> Option<usize> {
        let hash = (hash::<BYTES>(word) >> (56 - LEN.ilog2())) as usize;
        let entry = (at << 8 | hash & 0xFF) as u32;
        let gap = entry.wrapping_sub(std::mem::replace(&mut self.0[hash >> 8], entry));
        (gap as u8 == 0).then_some(gap as usize >> 8)
    }
}

pub fn parse<const DOUBLE: bool>(heads: &mut Heads, block: &[u8], out: &mut Sequences) {
    let tables = heads.0.reset((1 << SHORT_LOG) + (usize::from(DOUBLE) << LONG_LOG));
    let (short, long) = tables.split_first_chunk_mut().expect("sized above");
    if DOUBLE {
        let long = Table::<8, { 1 << LONG_LOG }>(long.first_chunk_mut().expect("sized above"));
        search(Table::<5, { 1 << SHORT_LOG }>(short), Some(long), block, out);
    } else {
        search::<6>(Table(short), None, block, out);
    }
}

#[inline(always)]
fn search<const BYTES: u32>(
    mut short: Table<BYTES, { 1 << SHORT_LOG }>,
    mut long: Option<Table<8, { 1 << LONG_LOG }>>,
    block: &[u8],
    out: &mut Sequences,
) {
    let limit = block.len().saturating_sub(MARGIN);
    // Starting here puts the first recent distances within the block.
    let mut at = 8;
    while at < limit {
        let here = word(block, at);
        let by_long = long.as_mut().and_then(|long| long.swap(here, at));
        let by_short = short.swap(here, at);
        let measure = |at, distance| Match { length: common_length(block, at, distance), distance };
        let recent = out.recent[0] as usize;

        let mut found;
        if word(block, at + 1 - recent) as u32 == (here >> 8) as u32 {
            at += 1;
            found = measure(at, recent);
        } else if let Some(distance @ 1..) = by_long.or(by_short)
            && word(block, at - distance) as u32 == here as u32
        {
            found = measure(at, distance);
            // A short match often hides a long one that starts a byte later.
            if by_long.is_none()
                && let Some(distance @ 1..) =
                    long.as_mut().and_then(|long| long.swap(word(block, at + 1), at + 1))
                && let later = measure(at + 1, distance)
                && later.length > found.length
            {
                (at, found) = (at + 1, later);
            }
        } else {
            at = stride(block, at, at - out.covered, PATIENCE);
            continue;
        }

        let (inside, end) = (at + 2, at + found.length);
        let before = common_before(block, at, found.distance, out.covered);
        found.length += before;
        out.push(block, at - before, found);
        at = end;
        if at < limit {
            for (short_at, long_at) in [(inside, inside), (end - 1, end - 2)] {
                short.swap(word(block, short_at), short_at);
                long.as_mut().map(|long| long.swap(word(block, long_at), long_at));
            }
        }
    }
}
