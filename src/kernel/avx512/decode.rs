//! Decoding 64 lanes at once.
//!
//! ```text
//! for each round:
//!     load 8 bytes from each lane, and slice them into four vectors of 16-bit words
//!     five times: climb the ladder with the first slice, shift the codewords out, store a row
//! ```
//!
//! One group has the even lanes and one the odd, so that a blend of their ranks makes a row.

use std::arch::x86_64::*;

use super::{Table, bytes, load, store};
use crate::kernel::lane_reader::Positions;
use crate::kernel::slices::{live_slices, within_margins};
use crate::kernel::{Ladder, ROWS, Round, Row, load_word, spill};

const LOW_BYTES: u64 = 0x5555_5555_5555_5555;

/// The ladder in registers.
struct Tables {
    short_len: [__m512i; 2],
    /// The rungs for 8, 9 and 10 bits.
    last: [__m512i; 3],
    to_rank: __m512i,
    by_rank: Table,
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
pub(super) fn decode(ladder: &Ladder, data: &[u8], positions: &mut Positions, rows: &mut [Row]) -> usize {
    let short_len = ladder.short_len.as_chunks::<64>().0;
    let rung = |len: usize| _mm512_set1_epi16(ladder.last[len] as i16);
    let tables = Tables {
        short_len: [load(&short_len[0]), load(&short_len[1])],
        last: [rung(8), rung(9), rung(10)],
        to_rank: load::<u8, 64>(&std::array::from_fn(|k| ladder.to_rank[k % 16])),
        by_rank: Table::new(ladder.code.by_rank()),
    };
    within_margins(data, positions, rows, |positions, rounds| {
        // SAFETY: `within_margins` passes only as many rounds as `safe_rounds` allows.
        unsafe { decode_rounds(&tables, data, positions, rounds) }
    })
}

/// # Safety
/// `safe_rounds` must allow this many rounds.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
unsafe fn decode_rounds(tables: &Tables, data: &[u8], positions: &mut Positions, rounds: &mut [Round]) {
    let (mut even, mut odd) = (Group::new(positions, 0), Group::new(positions, 1));
    for round in rounds {
        // SAFETY: the caller vouches for one load from each lane in each round.
        let low = unsafe { even.round(tables, data) };
        // SAFETY: likewise.
        let high = unsafe { odd.round(tables, data) };
        for (k, row) in round.iter_mut().enumerate() {
            let ranks = _mm512_mask_blend_epi8(LOW_BYTES, _mm512_slli_epi16::<8>(high[k]), low[k]);
            store(row, tables.by_rank.look_up(ranks));
        }
    }
    even.save(positions, 0);
    odd.save(positions, 1);
}

struct Group {
    /// The byte that each lane stood in at first.
    start: [__m512i; 2],
    /// How many bits each lane is past the start of that byte.
    bits: __m512i,
}

#[repr(align(64))]
struct Offsets([[u32; 16]; 2]);

impl Group {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn new(positions: &Positions, parity: usize) -> Self {
        let start = |half: usize| {
            load::<u32, 16>(&std::array::from_fn(|k| positions[half * 32 + 2 * k + parity] / 8))
        };
        let bits = load::<u16, 32>(&std::array::from_fn(|k| (positions[2 * k + parity] % 8) as u16));
        Self { start: [start(0), start(1)], bits }
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn save(&self, positions: &mut Positions, parity: usize) {
        let mut bits = [0_u16; 32];
        store(&mut bits, self.bits);
        for (pair, bits) in positions.as_chunks_mut::<2>().0.iter_mut().zip(bits) {
            pair[parity] = (pair[parity] & !7) + u32::from(bits);
        }
    }

    /// Decodes five codewords from each lane, and returns their ranks in the low bytes.
    ///
    /// # Safety
    /// Eight bytes at each lane's position must lie in `data`.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
    unsafe fn round(&mut self, tables: &Tables, data: &[u8]) -> [__m512i; ROWS] {
        let zero = _mm512_setzero_si512();
        // SAFETY: passed on to the caller.
        let mut slices = unsafe { self.refill(data) };
        let mut ranks = [zero; ROWS];
        for (row, rank) in ranks.iter_mut().enumerate() {
            let window = slices[0];
            let [low, high] = tables.short_len;
            let mut len =
                _mm512_maskz_permutex2var_epi8(LOW_BYTES, low, _mm512_srli_epi16::<9>(window), high);
            for (rung, &last) in tables.last.iter().enumerate() {
                len = _mm512_mask_mov_epi16(
                    len,
                    _mm512_cmpgt_epu16_mask(window, last),
                    _mm512_set1_epi16(9 + rung as i16),
                );
            }
            *rank = _mm512_add_epi16(
                _mm512_shldv_epi16(zero, window, len),
                _mm512_shuffle_epi8(tables.to_rank, len),
            );
            self.bits = _mm512_add_epi16(self.bits, len);
            for k in 0..live_slices(row) {
                slices[k] = _mm512_shldv_epi16(slices[k], slices[k + 1], len);
            }
        }
        ranks
    }

    /// The next 57 or more bits of each lane, in slices.
    ///
    /// # Safety
    /// Eight bytes at each lane's position must lie in `data`.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
    unsafe fn refill(&self, data: &[u8]) -> [__m512i; 4] {
        let bytes = _mm512_srli_epi16::<3>(self.bits);
        let halves = [_mm512_castsi512_si256(bytes), _mm512_extracti64x4_epi64::<1>(bytes)];
        let mut offsets = Offsets([[0; 16]; 2]);
        for k in 0..2 {
            store(&mut offsets.0[k], _mm512_add_epi32(self.start[k], _mm512_cvtepu16_epi32(halves[k])));
        }
        spill(&mut offsets);
        let eights = offsets.0.as_flattened().as_chunks::<8>().0;
        // SAFETY: passed on to the caller.
        let [a, b, c, d] = unsafe {
            [
                gather(data, &eights[0]),
                gather(data, &eights[1]),
                gather(data, &eights[2]),
                gather(data, &eights[3]),
            ]
        };
        // From 16 lanes: two big-endian words of each, all the first ones before all the second ones.
        let front = load(&bytes!(|k| k % 32 / 2 * 8 + k / 32 * 2 + 1 - k % 2));
        let back = _mm512_add_epi8(front, _mm512_set1_epi8(4));
        let slice = |pick| {
            let (low, high) = (_mm512_permutex2var_epi8(a, pick, b), _mm512_permutex2var_epi8(c, pick, d));
            [_mm512_shuffle_i64x2::<0x44>(low, high), _mm512_shuffle_i64x2::<0xEE>(low, high)]
        };
        let ([a, b], [c, d]) = (slice(front), slice(back));
        let used = _mm512_and_si512(self.bits, _mm512_set1_epi16(7));
        [
            _mm512_shldv_epi16(a, b, used),
            _mm512_shldv_epi16(b, c, used),
            _mm512_shldv_epi16(c, d, used),
            _mm512_sllv_epi16(d, used),
        ]
    }
}

/// Eight bytes from each of eight offsets. Single loads beat the gather instruction.
///
/// # Safety
/// Eight bytes at each offset must lie in `data`.
#[inline]
#[target_feature(enable = "avx512bw")]
unsafe fn gather(data: &[u8], offsets: &[u32; 8]) -> __m512i {
    // SAFETY: passed on to the caller.
    let word = |k: usize| unsafe { load_word(data, offsets[k] as usize) as i64 };
    _mm512_setr_epi64(word(0), word(1), word(2), word(3), word(4), word(5), word(6), word(7))
}
