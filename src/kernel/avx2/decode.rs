//! Decoding 32 lanes at once, one half of the rows after the other.
//!
//! ```text
//! for each round and half:
//!     load 8 bytes from each lane, and slice them into 16-bit words, in two groups of 16 lanes
//!     five times: find the lengths by comparing bytes; multiply by 2^length to shift the codewords out
//!     turn the five rows of ranks into symbols, 16 ranks a shuffle
//! ```
//!
//! Packing two vectors of words deals out lanes eight at a time, so group 0 has lanes 0 to 7 and
//! 16 to 23 of a half, and vectors of bytes have all 32 in order.

use std::arch::x86_64::*;

use crate::kernel::lane_reader::Positions;
use crate::kernel::slices::{live_slices, within_margins};
use crate::kernel::{Ladder, ROWS, Row, load_word, spill};

const HALF: usize = 32;

struct Tables {
    /// By a window's first four bits: its codeword's length, or 5 if it is longer.
    short_len: __m256i,
    /// For 5 to 8 bits: the highest first byte of a codeword that is no longer, as a signed byte.
    byte_rungs: [__m256i; 4],
    /// The rungs for 9 and 10 bits, as signed words.
    word_rungs: [__m256i; 2],
    to_rank: __m256i,
    /// By rank, 16 at a time; each is XORed with the one before it in its half of the ranks.
    steps: [[u8; 16]; 16],
    step_count: usize,
}

#[target_feature(enable = "avx2")]
pub(super) fn decode(ladder: &Ladder, data: &[u8], positions: &mut Positions, rows: &mut [Row]) -> usize {
    let tables = Tables::new(ladder);
    within_margins::<ROWS>(data, positions, rows, |positions, rounds| {
        let positions = positions.as_chunks_mut::<HALF>().0;
        let mut halves = [Half::new(&positions[0]), Half::new(&positions[1])];
        for round in rounds {
            for (side, half) in halves.iter_mut().enumerate() {
                // SAFETY: `within_margins` passes only rounds that can load 8 bytes from each lane.
                let symbols = tables.symbols(unsafe { half.round(&tables, data) });
                for (row, symbols) in round.iter_mut().zip(symbols) {
                    store(&mut row.as_chunks_mut::<HALF>().0[side], symbols);
                }
            }
        }
        halves.iter().zip(positions).for_each(|(half, positions)| half.save(positions));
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
        let step = |rank: usize| by_rank[rank] ^ if rank % 128 < 16 { 0 } else { by_rank[rank - 16] };
        Self {
            short_len: both_halves(&std::array::from_fn(|nibble| ladder.short_len[nibble * 8].min(floor))),
            byte_rungs: [byte_rung(5), byte_rung(6), byte_rung(7), byte_rung(8)],
            word_rungs: [word_rung(9), word_rung(10)],
            to_rank: both_halves(&ladder.to_rank),
            steps: std::array::from_fn(|k| std::array::from_fn(|i| step(16 * k + i))),
            step_count: ladder.code.symbol_count().div_ceil(16),
        }
    }

    /// The length of each lane's next codeword. A comparison that holds is -1.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn lens(&self, windows: [__m256i; 2]) -> __m256i {
        let [a, b] = windows.map(|window| _mm256_xor_si256(window, _mm256_set1_epi16(i16::MIN)));
        let first_byte = _mm256_packs_epi16(_mm256_srai_epi16::<8>(a), _mm256_srai_epi16::<8>(b));
        let nibble =
            _mm256_packs_epi16(_mm256_srli_epi16::<12>(windows[0]), _mm256_srli_epi16::<12>(windows[1]));
        let past_byte = |rung: usize| _mm256_cmpgt_epi8(first_byte, self.byte_rungs[rung]);
        let past_words = |window| {
            _mm256_add_epi16(
                _mm256_cmpgt_epi16(window, self.word_rungs[0]),
                _mm256_cmpgt_epi16(window, self.word_rungs[1]),
            )
        };
        let short = _mm256_sub_epi8(
            _mm256_shuffle_epi8(self.short_len, nibble),
            _mm256_packs_epi16(past_words(a), past_words(b)),
        );
        let middle =
            [_mm256_add_epi8(past_byte(0), past_byte(1)), _mm256_add_epi8(past_byte(2), past_byte(3))];
        _mm256_sub_epi8(short, _mm256_add_epi8(middle[0], middle[1]))
    }

    /// A shuffle gives zero for a negative index. So as the ranks count down by 16, each collects the
    /// steps up to its own, and their XOR is its symbol.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn symbols(&self, ranks: [__m256i; ROWS]) -> [__m256i; ROWS] {
        let mut symbols = [_mm256_setzero_si256(); ROWS];
        for (steps, flip) in self.steps[..self.step_count].chunks(8).zip([0, i8::MIN]) {
            let mut indices = ranks.map(|ranks| _mm256_xor_si256(ranks, _mm256_set1_epi8(flip)));
            for step in steps {
                let step = both_halves(step);
                for (symbols, indices) in symbols.iter_mut().zip(&mut indices) {
                    *symbols = _mm256_xor_si256(*symbols, _mm256_shuffle_epi8(step, *indices));
                    *indices = _mm256_subs_epi8(*indices, _mm256_set1_epi8(16));
                }
            }
        }
        symbols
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

    /// Decodes five codewords from each lane, and returns their ranks.
    ///
    /// # Safety
    /// Eight bytes at each lane's position must lie in `data`.
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn round(&mut self, tables: &Tables, data: &[u8]) -> [__m256i; ROWS] {
        let power_low = both_halves(&[1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0]);
        let power_high = both_halves(&[0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 8, 0, 0, 0, 0]);
        // SAFETY: passed on to the caller.
        let mut groups = unsafe { [self.refill(0, data), self.refill(1, data)] };
        let mut ranks = [_mm256_setzero_si256(); ROWS];
        let mut used = self.used;
        for (row, ranks) in ranks.iter_mut().enumerate() {
            let lens = tables.lens([groups[0][0], groups[1][0]]);
            let (low, high) = (_mm256_shuffle_epi8(power_low, lens), _mm256_shuffle_epi8(power_high, lens));
            let powers = [_mm256_unpacklo_epi8(low, high), _mm256_unpackhi_epi8(low, high)];
            let codeword = |g: usize| {
                _mm256_and_si256(_mm256_mulhi_epu16(groups[g][0], powers[g]), _mm256_set1_epi16(0xFF))
            };
            *ranks = _mm256_add_epi8(
                _mm256_packus_epi16(codeword(0), codeword(1)),
                _mm256_shuffle_epi8(tables.to_rank, lens),
            );
            used = _mm256_add_epi8(used, lens);
            for (slices, power) in groups.iter_mut().zip(powers) {
                for k in 0..live_slices(ROWS - 1 - row) {
                    slices[k] = _mm256_or_si256(
                        _mm256_mullo_epi16(slices[k], power),
                        _mm256_mulhi_epu16(slices[k + 1], power),
                    );
                }
            }
        }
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
    unsafe fn refill(&self, group: usize, data: &[u8]) -> [__m256i; 4] {
        let big_endian = both_halves(&[7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8]);
        let four_lanes = |pair: usize| {
            let lane = 8 * group + 2 * pair;
            // SAFETY: passed on to the caller.
            let word = |step: usize| unsafe {
                load_word(data, self.bytes.as_flattened()[lane + step] as usize) as i64
            };
            let words =
                _mm256_shuffle_epi8(_mm256_setr_epi64x(word(0), word(1), word(16), word(17)), big_endian);
            let pick = |step: usize| !0xFF | (lane + step) as i64;
            _mm256_sllv_epi64(
                words,
                _mm256_shuffle_epi8(self.used, _mm256_setr_epi64x(pick(0), pick(1), pick(0), pick(1))),
            )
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

/// Loads an array of 32 bytes' worth of integers.
#[inline]
#[target_feature(enable = "avx2")]
fn load<T: Into<u64>, const N: usize>(array: &[T; N]) -> __m256i {
    const { assert!(size_of::<[T; N]>() == 32) };
    // SAFETY: the array has exactly the vector's size, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(array.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn store<T: Into<u64>, const N: usize>(array: &mut [T; N], vector: __m256i) {
    const { assert!(size_of::<[T; N]>() == 32) };
    // SAFETY: as in `load`, and any bits are a valid integer.
    unsafe { _mm256_storeu_si256(array.as_mut_ptr().cast(), vector) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn both_halves(bytes: &[u8; 16]) -> __m256i {
    // SAFETY: the array has exactly the 16 bytes that are loaded.
    _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
}
