//! What the vector decoders share. Each loads 8 bytes from every lane once a round, and slices
//! them into four 16-bit words, so that one instruction shifts a slice of many lanes.

use super::lane_reader::{Positions, safe_rounds};
use super::{ROWS, Round, Row};
use crate::code::MAX_LEN;

/// How many slices the rows after `row` of a round can reach. The others need no shifting.
pub(super) const fn live_slices(row: usize) -> usize {
    (MAX_LEN as usize * (ROWS - 1 - row)).div_ceil(16)
}

/// Runs `decode` on as many rounds as stay inside `data`, and returns the rows done.
///
/// Most lanes take far less than their worst case, so the margin is measured again until it is gone.
#[inline(always)]
pub(super) fn within_margins(
    data: &[u8],
    positions: &mut Positions,
    rows: &mut [Row],
    mut decode: impl FnMut(&mut Positions, &mut [Round]),
) -> usize {
    let rounds = rows.as_chunks_mut().0;
    let mut done = 0;
    while let count @ 1.. = safe_rounds(data, positions).min(rounds.len() - done) {
        decode(positions, &mut rounds[done..done + count]);
        done += count;
    }
    done * ROWS
}
