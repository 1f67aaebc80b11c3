//! Decoding 64 lanes at once.
//!
//! ```text
//! for each round and group:
//!     load 16 bytes from each lane, and slice them into eight vectors of 16-bit words
//!     eleven times: compare the first slice with the limits, and shift the codewords out
//!     after every second time: turn the ranks into symbols, and store the halves of two rows
//! ```
//!
//! Each step waits for the one before it, and a refill waits for memory. So the two groups run half
//! a round apart, their instructions interleaved, and one always has work while the other waits.

mod group;
mod tables;

use std::arch::x86_64::*;

use super::{ByteMap, load, store};
use crate::kernel::huffman::margins::{safe_rounds, within_margins};
use crate::kernel::huffman::{LANES, Limits, Positions, Row};
use group::{GROUP, Group, Offsets, ROWS};
use tables::Tables;

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
pub(super) fn decode(limits: &Limits, data: &[u8], positions: &mut Positions, rows: &mut [Row]) -> usize {
    let tables = Tables::new(limits);
    let few = limits.code.symbol_count() <= 128;
    let decode_rounds = if few { decode_rounds::<true> } else { decode_rounds::<false> };
    let done = within_margins(data, positions, rows, |positions, rounds| {
        // SAFETY: `within_margins` passes only as many rounds as `safe_rounds` allows.
        unsafe { decode_rounds(&tables, data, positions, rounds) }
    });
    let rest = &mut rows[done..];
    if !(1..ROWS).contains(&rest.len()) || safe_rounds(ROWS, data, positions) == 0 {
        return done;
    }
    // The last few rows are the start of one more round. Their symbols tell how far the lanes moved.
    let mut round = [[[0; LANES]; ROWS]];
    // SAFETY: `safe_rounds` allows it.
    unsafe { decode_rounds(&tables, data, &mut positions.clone(), &mut round) };
    rest.copy_from_slice(&round[0][..rest.len()]);
    let lens = ByteMap::new(&limits.code.lens());
    let add = |sum, row| _mm512_add_epi8(sum, lens.look_up::<false>(load(row)));
    let mut used = [0_u8; LANES];
    store(&mut used, rest.iter().fold(_mm512_setzero_si512(), add));
    positions.iter_mut().zip(used).for_each(|(position, used)| *position += u32::from(used));
    rows.len()
}

/// `FEW` says that all ranks are below 128.
///
/// # Safety
/// `safe_rounds` must allow this many rounds, and there must be at least one.
#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
unsafe fn decode_rounds<const FEW: bool>(
    tables: &Tables,
    data: &[u8],
    positions: &mut Positions,
    rounds: &mut [[Row; ROWS]],
) {
    let sides = positions.as_chunks_mut::<GROUP>().0;
    let mut offsets = [0, 1].map(|side| Offsets(sides[side].map(|position| position / 8)));
    let mut bits = [0, 1].map(|side| sides[side].map(|position| (position % 8) as u16));
    let [left_offsets, right_offsets] = &mut offsets;
    let (mut left, mut right) =
        (Group::new(0, left_offsets, &bits[0]), Group::new(1, right_offsets, &bits[1]));
    macro_rules! run {
        ($group:ident, $round:expr, $($stage:literal)*) => {$(
            // SAFETY: the loop below stays within `rounds`, and the caller vouches for one load from
            // each lane in each of them.
            unsafe { $group.stage::<$stage, FEW>(tables, data, rounds.get_unchecked_mut($round), $round) };
        )*};
    }
    macro_rules! overlap {
        ($late:ident, $late_round:expr, $early:ident, $early_round:expr) => {
            overlap!($late, $late_round, $early, $early_round, 8 0 9 1 10 2 11 3 12 4 13 5 14 6 15 7)
        };
        ($late:ident, $late_round:expr, $early:ident, $early_round:expr, $($second:literal $first:literal)*) => {{$(
            run!($late, $late_round, $second);
            run!($early, $early_round, $first);
        )*}};
    }
    run!(left, 0, 0 1 2 3 4 5 6 7);
    let mut round = 0;
    loop {
        overlap!(left, round, right, round);
        if round + 1 == rounds.len() {
            break;
        }
        overlap!(right, round, left, round + 1);
        round += 1;
    }
    run!(right, round, 8 9 10 11 12 13 14 15);
    store(&mut bits[0], left.bits);
    store(&mut bits[1], right.bits);
    for (position, &bits) in positions.iter_mut().zip(bits.as_flattened()) {
        *position = (*position & !7) + u32::from(bits);
    }
}
