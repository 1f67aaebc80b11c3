//! Decoding 32 lanes at once, one half of the rows after the other.
//!
//! ```text
//! for each round and half:
//!     load and invert 8 bytes from each lane, and slice them into 16-bit words, in two groups of 16 lanes
//!     five times: find the lengths by comparing bytes; multiply by 2^length to shift the codewords out
//!     turn the five rows of ranks into symbols, 16 ranks a shuffle
//! ```
//!
//! The steps of a half wait for each other, so the other half is loaded in between.

mod tables;

use std::arch::x86_64::*;

use super::{HALF, both_halves, load, opaque, powers_of_two, shift, store, two_bytes};
use crate::kernel::huffman::margins::within_margins;
use crate::kernel::huffman::slices::live_slices;
use crate::kernel::huffman::{Ladder, Positions, ROWS, Row, load_word, prefetch, spill};
use tables::Tables;

/// A group's next 64 bits, inverted, the most significant first.
type Slices = [__m256i; 4];

#[target_feature(enable = "avx2")]
pub(super) fn decode(ladder: &Ladder, data: &[u8], positions: &mut Positions, rows: &mut [Row]) -> usize {
    let tables = Tables::new(ladder);
    within_margins::<ROWS>(data, positions, rows, |positions, rounds| {
        let positions = positions.as_chunks_mut::<HALF>().0;
        let [mut now, mut next] = [&mut Half::new(&positions[0]), &mut Half::new(&positions[1])];
        // SAFETY: `within_margins` passes at least one round, and only such as can start with a load
        // of 8 bytes from each lane. A half is loaded only from where one of them starts.
        let refill = |half: &Half, group| unsafe { half.refill(group, data) };
        let (mut slices, turns) = ([refill(now, 0), refill(now, 1)], 2 * rounds.len());
        for turn in 0..turns {
            // The last turn has nothing to load, and loads its own lanes again, from where they started.
            let ahead: &Half = if turn + 1 < turns { next } else { now };
            let (ranks, used) = now.round(&tables, &mut slices, |group| refill(ahead, group));
            now.advance(used);
            tables.store_symbols(ranks, &mut rounds[turn / 2], turn % 2);
            // A lane takes at least eight rounds for a cache line.
            for &at in &now.bytes.as_flattened().as_chunks::<4>().0[turn / 2 % 8] {
                prefetch(data, at as usize + 96);
            }
            std::mem::swap(&mut now, &mut next);
        }
        now.save(&mut positions[0]);
        next.save(&mut positions[1]);
    })
}

/// Shifts a codeword out of each lane, adds its length to `used` and returns its rank.
#[inline]
#[target_feature(enable = "avx2")]
fn step<const ROW: usize>(tables: &Tables, groups: &mut [Slices; 2], used: &mut __m256i) -> __m256i {
    let windows = [groups[0][0], groups[1][0]];
    let lens = tables.lens(windows);
    let powers = powers_of_two(lens);
    *used = _mm256_add_epi8(*used, lens);
    for (slices, power) in groups.iter_mut().zip(powers) {
        for k in 0..live_slices(ROWS - 1 - ROW) {
            slices[k] = if k + 1 < live_slices(ROWS - ROW) {
                shift(slices[k], slices[k + 1], power)
            } else {
                _mm256_mullo_epi16(slices[k], power)
            };
        }
    }
    tables.ranks(windows, lens, powers)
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

    /// Decodes five codewords from each lane of `slices`, and returns their ranks and the bits used.
    /// On the way it gets the next slices, of the other half, from `refill`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn round(
        &self,
        tables: &Tables,
        slices: &mut [Slices; 2],
        refill: impl Fn(usize) -> Slices,
    ) -> ([__m256i; ROWS], __m256i) {
        let (mut groups, mut used) = (*slices, self.used);
        let mut ranks = [_mm256_setzero_si256(); ROWS];
        ranks[0] = step::<0>(tables, &mut groups, &mut used);
        ranks[1] = step::<1>(tables, &mut groups, &mut used);
        ranks[2] = step::<2>(tables, &mut groups, &mut used);
        slices[0] = refill(0);
        ranks[3] = step::<3>(tables, &mut groups, &mut used);
        slices[1] = refill(1);
        ranks[4] = step::<4>(tables, &mut groups, &mut used);
        (ranks, used)
    }

    /// Moves on to where `used` bits from the lanes' bytes end.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn advance(&mut self, used: __m256i) {
        self.used = _mm256_and_si256(used, _mm256_set1_epi8(7));
        let whole = _mm256_and_si256(_mm256_srli_epi16::<3>(used), _mm256_set1_epi8(7));
        let sixteens = [_mm256_castsi256_si128(whole), _mm256_extracti128_si256::<1>(whole)];
        for (k, bytes) in self.bytes.iter_mut().enumerate() {
            let eight = if k % 2 == 0 { sixteens[k / 2] } else { _mm_srli_si128::<8>(sixteens[k / 2]) };
            store(bytes, _mm256_add_epi32(load(bytes), _mm256_cvtepu8_epi32(eight)));
        }
        spill(&mut self.bytes);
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
            // Loading to all places and blending keeps the shuffle units free.
            let everywhere = |step: usize| opaque(_mm256_set1_epi64x(word(step)));
            let two = |step: usize| _mm256_blend_epi32::<0xCC>(everywhere(step), everywhere(step + 1));
            let words = _mm256_shuffle_epi8(_mm256_blend_epi32::<0xF0>(two(0), two(16)), big_endian);
            let aligned = opaque(_mm256_sllv_epi64(words, two_bytes(self.used, lane)));
            _mm256_xor_si256(aligned, _mm256_set1_epi8(-1))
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
