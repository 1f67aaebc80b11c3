//! How far a decoder may go without checking its loads.

use super::{Positions, Row};
use crate::code::MAX_LEN;

/// How many rounds of `rows` codewords can start with a load from every one of these lanes,
/// whatever the data says. The load has 8 bytes for 5 rows and 16 for 11.
#[inline]
pub(super) fn safe_rounds(rows: usize, data: &[u8], positions: &[u32]) -> usize {
    let bits = rows * MAX_LEN as usize;
    let (load, longest_step) = ((7 + bits).div_ceil(8), bits.div_ceil(8));
    let furthest = positions.iter().fold(0, |furthest, &position| position.max(furthest)) as usize / 8;
    data.len().checked_sub(furthest + load).map_or(0, |margin| margin / longest_step + 1)
}

/// Runs `decode` on as many rounds as stay inside `data`, and returns the rows done.
///
/// Most lanes take far less than their worst case, so the margin is measured again until it is gone.
#[inline(always)]
pub(super) fn within_margins<const ROWS: usize>(
    data: &[u8],
    positions: &mut Positions,
    rows: &mut [Row],
    mut decode: impl FnMut(&mut Positions, &mut [[Row; ROWS]]),
) -> usize {
    let rounds = rows.as_chunks_mut().0;
    let mut done = 0;
    while let count @ 1.. = safe_rounds(ROWS, data, positions).min(rounds.len() - done) {
        decode(positions, &mut rounds[done..done + count]);
        done += count;
    }
    done * ROWS
}
