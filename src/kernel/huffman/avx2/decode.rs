//! Decoding 32 lanes at once, one half of the rows after the other.
//!
//! ```text
//! for each round and half:
//!     load 8 bytes from each lane, and slice them into 16-bit words, in two groups of 16 lanes
//!     five times: find the lengths by comparing bytes; multiply by 2^length to shift the codewords out
//!     turn the five rows of ranks into symbols, 16 ranks a shuffle
//! ```
//!
//! The steps of a half wait for each other, so the other half is loaded in between.

use std::arch::x86_64::*;

use super::{
    HALF, Steps, both_halves, load, opaque, powers_of_two, shift, shifted_out, steps, store, two_bytes,
};
use crate::kernel::huffman::lane_reader::{Positions, within_margins};
use crate::kernel::huffman::slices::live_slices;
use crate::kernel::huffman::{Ladder, ROWS, Round, Row, load_word, prefetch, spill};

/// A group's next 64 bits, the most significant first.
type Slices = [__m256i; 4];

struct Tables {
    /// By a window's first four bits, the top one flipped: its codeword's length, or 5 if it is longer.
    short_len: __m256i,
    /// For 5 to 8 bits: the highest first byte of a codeword that is no longer, as a signed byte.
    byte_rungs: [__m256i; 4],
    /// The rungs for 9 and 10 bits, as signed words.
    word_rungs: [__m256i; 2],
    to_rank: __m256i,
    /// The symbols of the ranks below 128, and of the others.
    steps: [Steps; 2],
    step_count: usize,
}

#[target_feature(enable = "avx2")]
pub(super) fn decode(ladder: &Ladder, data: &[u8], positions: &mut Positions, rows: &mut [Row]) -> usize {
    let tables = Tables::new(ladder);
    within_margins::<ROWS>(data, positions, rows, |positions, rounds| {
        let positions = positions.as_chunks_mut::<HALF>().0;
        let (mut left, mut right) = (Half::new(&positions[0]), Half::new(&positions[1]));
        // SAFETY: `within_margins` passes at least one round, and only such as can start with a load
        // of 8 bytes from each lane. Each half is loaded once for each of them.
        let refill = |half: &Half, group| unsafe { half.refill(group, data) };
        let (mut slices, last) = ([refill(&left, 0), refill(&left, 1)], rounds.len() - 1);
        for (count, round) in rounds.iter_mut().enumerate() {
            let ranks = left.round(&tables, &mut slices, |group| refill(&right, group));
            tables.store_symbols(ranks, round, 0);
            let unused = [_mm256_setzero_si256(); 4];
            let ranks =
                right.round(
                    &tables,
                    &mut slices,
                    |group| if count < last { refill(&left, group) } else { unused },
                );
            tables.store_symbols(ranks, round, 1);
            // A lane takes at least eight rounds for a cache line.
            for half in [&left, &right] {
                half.bytes.as_flattened().as_chunks::<4>().0[count % 8]
                    .iter()
                    .for_each(|&at| prefetch(data, at as usize + 96));
            }
        }
        left.save(&mut positions[0]);
        right.save(&mut positions[1]);
    })
}

impl Tables {
    #[target_feature(enable = "avx2")]
    fn new(ladder: &Ladder) -> Self {
        // A rung below the shortest codeword is never climbed, so `short_len` starts above it.
        let floor = ladder.short_len[0].max(5);
        let byte_rung = |len: usize| _mm256_set1_epi8((ladder.last[len] >> 8) as i8 ^ i8::MIN);
        let word_rung = |len: usize| _mm256_set1_epi16(ladder.last[len] as i16 ^ i16::MIN);
        let by_rank = ladder.code.by_rank();
        Self {
            short_len: both_halves(&std::array::from_fn(|nibble| {
                ladder.short_len[(nibble ^ 8) * 8].min(floor)
            })),
            byte_rungs: [byte_rung(5), byte_rung(6), byte_rung(7), byte_rung(8)],
            word_rungs: [word_rung(9), word_rung(10)],
            to_rank: both_halves(&ladder.to_rank),
            steps: [steps(|rank| by_rank[rank]), steps(|rank| by_rank[128 + rank])],
            step_count: ladder.code.symbol_count().div_ceil(16),
        }
    }

    /// The length of each lane's next codeword. A comparison that holds is -1.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn lens(&self, windows: [__m256i; 2]) -> __m256i {
        let [a, b] = [0, 1].map(|g| _mm256_xor_si256(windows[g], _mm256_set1_epi16(i16::MIN)));
        let first_byte =
            _mm256_packs_epi16(opaque(_mm256_srai_epi16::<8>(a)), opaque(_mm256_srai_epi16::<8>(b)));
        let nibble = _mm256_and_si256(_mm256_srli_epi16::<4>(first_byte), _mm256_set1_epi8(15));
        let past_byte = |rung: usize| _mm256_cmpgt_epi8(first_byte, self.byte_rungs[rung]);
        let past_words = |window| {
            _mm256_add_epi16(
                _mm256_cmpgt_epi16(window, self.word_rungs[0]),
                _mm256_cmpgt_epi16(window, self.word_rungs[1]),
            )
        };
        let short = _mm256_sub_epi8(
            _mm256_shuffle_epi8(self.short_len, nibble),
            _mm256_packs_epi16(opaque(past_words(a)), opaque(past_words(b))),
        );
        let middle =
            [_mm256_add_epi8(past_byte(0), past_byte(1)), _mm256_add_epi8(past_byte(2), past_byte(3))];
        _mm256_sub_epi8(short, _mm256_add_epi8(middle[0], middle[1]))
    }

    /// Shifts a codeword out of each lane, adds its length to `used` and returns its rank.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn step<const ROW: usize>(&self, groups: &mut [Slices; 2], used: &mut __m256i) -> __m256i {
        let lens = self.lens([groups[0][0], groups[1][0]]);
        let powers = powers_of_two(lens);
        let codewords = |g: usize| {
            opaque(_mm256_and_si256(shifted_out(groups[g][0], powers[g]), _mm256_set1_epi16(0xFF)))
        };
        let ranks = _mm256_add_epi8(
            _mm256_packus_epi16(codewords(0), codewords(1)),
            _mm256_shuffle_epi8(self.to_rank, lens),
        );
        *used = _mm256_add_epi8(*used, lens);
        for (slices, power) in groups.iter_mut().zip(powers) {
            for k in 0..live_slices(ROWS - 1 - ROW) {
                slices[k] = shift(slices[k], slices[k + 1], power);
            }
        }
        ranks
    }

    /// Turns ranks into symbols, and stores them in one side of the rows.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn store_symbols(&self, ranks: [__m256i; ROWS], round: &mut Round, side: usize) {
        let mut symbols = [_mm256_setzero_si256(); ROWS];
        for (steps, flip) in self.steps.as_flattened()[..self.step_count].chunks(8).zip([0, i8::MIN]) {
            let mut indices = ranks.map(|ranks| _mm256_xor_si256(ranks, _mm256_set1_epi8(flip)));
            for step in steps {
                let step = both_halves(step);
                for (symbols, indices) in symbols.iter_mut().zip(&mut indices) {
                    *symbols = _mm256_xor_si256(*symbols, _mm256_shuffle_epi8(step, *indices));
                    *indices = _mm256_subs_epi8(*indices, _mm256_set1_epi8(16));
                }
            }
        }
        for (row, symbols) in round.iter_mut().zip(symbols) {
            store(&mut row.as_chunks_mut::<HALF>().0[side], symbols);
        }
    }
}

/// Where 32 lanes stand.
#[repr(align(32))]
struct Half {
    bytes: [[u32; 8]; 4],
    /// How many bits of each lane's byte are used.
    used: __m256i,
}

impl Half {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(positions: &[u32; HALF]) -> Self {
        let bytes = std::array::from_fn(|k| std::array::from_fn(|i| positions[8 * k + i] / 8));
        Self { bytes, used: load(&positions.map(|position| (position % 8) as u8)) }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn save(&self, positions: &mut [u32; HALF]) {
        let mut used = [0_u8; HALF];
        store(&mut used, self.used);
        *positions = std::array::from_fn(|lane| self.bytes.as_flattened()[lane] * 8 + u32::from(used[lane]));
    }

    /// Decodes five codewords from each lane of `slices`, and returns their ranks. On the way it gets
    /// the next slices, of the other half, from `refill`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn round(
        &mut self,
        tables: &Tables,
        slices: &mut [Slices; 2],
        refill: impl Fn(usize) -> Slices,
    ) -> [__m256i; ROWS] {
        let (mut groups, mut used) = (*slices, self.used);
        let mut ranks = [_mm256_setzero_si256(); ROWS];
        ranks[0] = tables.step::<0>(&mut groups, &mut used);
        ranks[1] = tables.step::<1>(&mut groups, &mut used);
        ranks[2] = tables.step::<2>(&mut groups, &mut used);
        slices[0] = refill(0);
        ranks[3] = tables.step::<3>(&mut groups, &mut used);
        slices[1] = refill(1);
        ranks[4] = tables.step::<4>(&mut groups, &mut used);
        self.used = _mm256_and_si256(used, _mm256_set1_epi8(7));
        let whole = _mm256_and_si256(_mm256_srli_epi16::<3>(used), _mm256_set1_epi8(7));
        let sixteens = [_mm256_castsi256_si128(whole), _mm256_extracti128_si256::<1>(whole)];
        for (k, bytes) in self.bytes.iter_mut().enumerate() {
            let eight = if k % 2 == 0 { sixteens[k / 2] } else { _mm_srli_si128::<8>(sixteens[k / 2]) };
            store(bytes, _mm256_add_epi32(load(bytes), _mm256_cvtepu8_epi32(eight)));
        }
        spill(&mut self.bytes);
        ranks
    }

    /// The next 57 or more bits of each lane of a group, in slices.
    ///
    /// # Safety
    /// Eight bytes at each lane's position must lie in `data`.
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn refill(&self, group: usize, data: &[u8]) -> Slices {
        let big_endian = both_halves(&[7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8]);
        let four_lanes = |pair: usize| {
            let lane = 8 * group + 2 * pair;
            // SAFETY: passed on to the caller.
            let word = |step: usize| unsafe {
                load_word(data, self.bytes.as_flattened()[lane + step] as usize) as i64
            };
            let words =
                _mm256_shuffle_epi8(_mm256_setr_epi64x(word(0), word(1), word(16), word(17)), big_endian);
            _mm256_sllv_epi64(words, two_bytes(self.used, lane))
        };
        let eight_lanes = |a, b| {
            let (even, odd) = (_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b));
            (_mm256_unpackhi_epi16(even, odd), _mm256_unpacklo_epi16(even, odd))
        };
        let (a, b) = (eight_lanes(four_lanes(0), four_lanes(1)), eight_lanes(four_lanes(2), four_lanes(3)));
        [
            _mm256_unpackhi_epi64(a.0, b.0),
            _mm256_unpacklo_epi64(a.0, b.0),
            _mm256_unpackhi_epi64(a.1, b.1),
            _mm256_unpacklo_epi64(a.1, b.1),
        ]
    }
}
