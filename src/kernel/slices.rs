//! What the vector decoders share. Each loads 8 or 16 bytes from every lane once a round, and
//! slices them into 16-bit words, so that one instruction shifts a slice of many lanes.

use super::Row;
use super::lane_reader::{Positions, safe_rounds};
use crate::code::MAX_LEN;

/// How many slices the remaining rows of a round can reach. The others need no shifting.
pub(super) const fn live_slices(rows_left: usize) -> usize {
    (MAX_LEN as usize * rows_left).div_ceil(16)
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
