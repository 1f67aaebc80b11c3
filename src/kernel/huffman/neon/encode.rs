//! Encoding 16 lanes at once, one quarter of the rows after the other.
//!
//! ```text
//! for each round and quarter:
//!     for each of its five rows: look up 16 codewords, and shift each into its lane's buffer
//!     store each lane's buffer, big-endian, at the lane's unfinished byte
//! ```

use std::arch::aarch64::*;

use super::{QUARTER, look_up, table};
use crate::code::MAX_LEN;
use crate::kernel::huffman::lane_writer::{Codewords, LANE_ROOM, Lanes};
use crate::kernel::huffman::{LANES, MAX_SYMBOLS, ROWS, Round};

/// Where eight lanes stand.
#[derive(Clone, Copy)]
struct Group {
    /// Each lane's last 16 bits, which take in its unfinished byte.
    last: uint16x8_t,
    bits: uint16x8_t,
}

#[target_feature(enable = "neon")]
pub(super) fn encode(codewords: &Codewords, rounds: &[Round], out: &mut Lanes) {
    if codewords.only_ascii() {
        encode_rounds::<2>(codewords, rounds, out);
    } else {
        encode_rounds::<4>(codewords, rounds, out);
    }
}

/// Only bytes below 64 times `PARTS` have codewords.
#[target_feature(enable = "neon")]
fn encode_rounds<const PARTS: usize>(codewords: &Codewords, rounds: &[Round], out: &mut Lanes) {
    assert!(size_of_val(rounds) <= MAX_SYMBOLS);
    let low_bytes = table::<PARTS>(&codewords.0.map(|entry| entry as u8));
    let high_bytes = table::<PARTS>(&codewords.0.map(|entry| (entry >> 8) as u8));
    let mut groups = [Group { last: vdupq_n_u16(0), bits: vdupq_n_u16(0) }; LANES / 8];
    for round in rounds {
        for (quarter, groups) in groups.as_chunks_mut::<2>().0.iter_mut().enumerate() {
            let entries = round.each_ref().map(|row| {
                // SAFETY: a chunk has exactly the 16 bytes that are loaded.
                let symbols = unsafe { vld1q_u8(row.as_chunks::<QUARTER>().0[quarter].as_ptr()) };
                let (low, high) = (look_up(&low_bytes, symbols), look_up(&high_bytes, symbols));
                [vreinterpretq_u16_u8(vzip1q_u8(low, high)), vreinterpretq_u16_u8(vzip2q_u8(low, high))]
            });
            for (half, group) in groups.iter_mut().enumerate() {
                let offsets = numbers(vshrq_n_u16::<3>(group.bits));
                let words = group.shift_in(entries.map(|entries| entries[half]));
                for (k, offset) in offsets.into_iter().enumerate() {
                    let at = (QUARTER * quarter + 8 * half + k) * LANE_ROOM + usize::from(offset);
                    let word =
                        if k % 2 == 0 { vget_low_u8(words[k / 2]) } else { vget_high_u8(words[k / 2]) };
                    // SAFETY: by the assertion a lane gets at most its share of `MAX_SYMBOLS` codewords of
                    // at most `MAX_LEN` bits, and `LANE_ROOM` is that and 64 bytes more.
                    unsafe { vst1_u8(out.room.as_mut_ptr().add(at), word) };
                }
            }
        }
    }
    for (bits, group) in out.bits.as_chunks_mut().0.iter_mut().zip(groups) {
        *bits = numbers(group.bits);
    }
}

impl Group {
    /// Adds five rows of entries, and returns each lane's bytes from the one that was unfinished.
    #[inline]
    #[target_feature(enable = "neon")]
    fn shift_in(&mut self, rows: [uint16x8_t; ROWS]) -> [uint8x16_t; 4] {
        let zero = vdupq_n_u16(0);
        // The lanes' last 64 bits in slices, the most significant first, and then the bits to come.
        let mut slices = [zero, zero, zero, self.last, zero];
        let start = vbicq_u16(self.bits, vdupq_n_u16(7));
        for (row, entries) in rows.into_iter().enumerate() {
            let lens = vandq_u16(entries, vdupq_n_u16(Codewords::LEN_MASK));
            // A negative count shifts to the right.
            let left = vreinterpretq_s16_u16(lens);
            let right = vsubq_s16(left, vdupq_n_s16(16));
            slices[4] = entries;
            // Seven old bits and the rows so far are all that matter, and early on they reach few slices.
            for k in 4 - (7 + MAX_LEN as usize * (row + 1)).div_ceil(16)..4 {
                slices[k] = vorrq_u16(vshlq_u16(slices[k], left), vshlq_u16(slices[k + 1], right));
            }
            self.bits = vaddq_u16(self.bits, lens);
        }
        self.last = slices[3];
        // A shift takes its count from the low byte of each element, so only that has to be right.
        let gaps = vsubq_u16(vdupq_n_u16(64), vsubq_u16(self.bits, start));
        let (words, gaps) = (words([slices[0], slices[1], slices[2], slices[3]]), words([gaps; 4]));
        [0, 1, 2, 3]
            .map(|k| vrev64q_u8(vreinterpretq_u8_u64(vshlq_u64(words[k], vreinterpretq_s64_u64(gaps[k])))))
    }
}

/// Joins each lane's slices, the most significant first.
#[inline]
#[target_feature(enable = "neon")]
fn words([a, b, c, d]: [uint16x8_t; 4]) -> [uint64x2_t; 4] {
    let zip =
        |low, high| [vzip1q_u16(low, high), vzip2q_u16(low, high)].map(|two| vreinterpretq_u32_u16(two));
    let ([low_0, low_1], [high_0, high_1]) = (zip(d, c), zip(b, a));
    [
        vzip1q_u32(low_0, high_0),
        vzip2q_u32(low_0, high_0),
        vzip1q_u32(low_1, high_1),
        vzip2q_u32(low_1, high_1),
    ]
    .map(|four| vreinterpretq_u64_u32(four))
}

#[inline]
#[target_feature(enable = "neon")]
fn numbers(vector: uint16x8_t) -> [u16; 8] {
    let mut numbers = [0; 8];
    // SAFETY: the array has exactly the 16 bytes that are stored.
    unsafe { vst1q_u16(numbers.as_mut_ptr(), vector) };
    numbers
}
