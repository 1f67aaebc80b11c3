//! Decoding 16 lanes at once, one quarter of the rows after the other.
//!
//! ```text
//! for each round and quarter:
//!     load 8 bytes from each lane, and slice them into 16-bit words, in two groups of 8 lanes
//!     five times: compare the first slice with the limits, shift the codewords out, store 16 symbols
//! ```

use std::arch::aarch64::*;

use super::{QUARTER, look_up, table};
use crate::kernel::huffman::margins::within_margins;
use crate::kernel::huffman::slices::live_slices;
use crate::kernel::huffman::{Limits, Positions, ROWS, Round, Row, load_word};

/// The limits in registers.
struct Tables {
    short_len: [uint8x16x4_t; 2],
    /// The limits for 8, 9 and 10 bits.
    last: [uint16x8_t; 3],
    to_rank: uint8x16_t,
    by_rank: [uint8x16x4_t; 4],
}

#[target_feature(enable = "neon")]
pub(super) fn decode(limits: &Limits, data: &[u8], positions: &mut Positions, rows: &mut [Row]) -> usize {
    let tables = Tables {
        short_len: table(&limits.short_len),
        last: [8, 9, 10].map(|len| vdupq_n_u16(limits.last[len])),
        // SAFETY: the array has exactly the 16 bytes that are loaded.
        to_rank: unsafe { vld1q_u8(limits.to_rank.as_ptr()) },
        by_rank: table(limits.code.by_rank()),
    };
    within_margins(data, positions, rows, |positions, rounds| {
        for round in rounds {
            for (quarter, positions) in positions.as_chunks_mut().0.iter_mut().enumerate() {
                // SAFETY: `within_margins` passes only rounds that can load 8 bytes from each lane.
                unsafe { decode_quarter(&tables, data, positions, round, quarter) };
            }
        }
    })
}

/// # Safety
/// Eight bytes at each lane's position must lie in `data`.
#[inline]
#[target_feature(enable = "neon")]
unsafe fn decode_quarter(
    tables: &Tables,
    data: &[u8],
    positions: &mut [u32; QUARTER],
    round: &mut Round,
    quarter: usize,
) {
    let mut groups = [0, 8].map(|first| {
        // SAFETY: passed on to the caller.
        let word = |position: u32| unsafe { load_word(data, position) } << (position % 8);
        let pair = |k: usize| {
            let [a, b] = [0, 1].map(|step| vcreate_u16(word(positions[first + 2 * k + step])));
            vcombine_u16(a, b)
        };
        let unzip = |a, b| (vuzp1q_u16(a, b), vuzp2q_u16(a, b));
        let (a, b) = (unzip(pair(0), pair(1)), unzip(pair(2), pair(3)));
        let ((fourth, second), (third, first)) = (unzip(a.0, b.0), unzip(a.1, b.1));
        [first, second, third, fourth]
    });
    let mut used = vdupq_n_u8(0);
    for (number, row) in round.iter_mut().enumerate() {
        let windows = groups.map(|slices| slices[0]);
        let beyond_8 = |window| {
            tables.last.iter().fold(vdupq_n_u16(0), |sum, &last| vsubq_u16(sum, vcgtq_u16(window, last)))
        };
        let first_seven = low_bytes(windows.map(|window| vshrq_n_u16::<9>(window)));
        let lens = vaddq_u8(look_up(&tables.short_len, first_seven), low_bytes(windows.map(beyond_8)));
        used = vaddq_u8(used, lens);

        // A negative count shifts to the right.
        let left = [vmovl_u8(vget_low_u8(lens)), vmovl_high_u8(lens)].map(|lens| vreinterpretq_s16_u16(lens));
        let right = left.map(|left| vsubq_s16(left, vdupq_n_s16(16)));
        let codewords = low_bytes([0, 1].map(|g| vshlq_u16(windows[g], right[g])));
        let symbols = look_up(&tables.by_rank, vaddq_u8(codewords, vqtbl1q_u8(tables.to_rank, lens)));
        store(&mut row.as_chunks_mut().0[quarter], symbols);
        for (g, slices) in groups.iter_mut().enumerate() {
            for k in 0..live_slices(ROWS - 1 - number) {
                slices[k] = vorrq_u16(vshlq_u16(slices[k], left[g]), vshlq_u16(slices[k + 1], right[g]));
            }
        }
    }
    let mut bits = [0; QUARTER];
    store(&mut bits, used);
    positions.iter_mut().zip(bits).for_each(|(position, bits)| *position += u32::from(bits));
}

#[inline]
#[target_feature(enable = "neon")]
fn low_bytes([a, b]: [uint16x8_t; 2]) -> uint8x16_t {
    vuzp1q_u8(vreinterpretq_u8_u16(a), vreinterpretq_u8_u16(b))
}

#[inline]
#[target_feature(enable = "neon")]
fn store(bytes: &mut [u8; QUARTER], vector: uint8x16_t) {
    // SAFETY: the array has exactly the 16 bytes that are stored.
    unsafe { vst1q_u8(bytes.as_mut_ptr(), vector) }
}
