//! Decoding 64 lanes at once.
//!
//! ```text
//! for each round:
//!     load 16 bytes from each lane, and slice them into eight vectors of 16-bit words
//!     eleven times: climb the ladder with the first slice, shift the codewords out, store a row
//! ```
//!
//! One group has the even lanes and one the odd, so that a blend of their ranks makes a row.

use std::arch::x86_64::*;

use super::{Table, bytes, load, store};
use crate::kernel::lane_reader::Positions;
use crate::kernel::slices::{live_slices, within_margins};
use crate::kernel::{Ladder, Row, spill};

/// This many codewords fit in a 16-byte load at any bit position.
const ROWS: usize = 11;
const SLICES: usize = 8;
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
unsafe fn decode_rounds(tables: &Tables, data: &[u8], positions: &mut Positions, rounds: &mut [[Row; ROWS]]) {
    let (mut even, mut odd) = (Group::new(positions, 0), Group::new(positions, 1));
    for (count, round) in rounds.iter_mut().enumerate() {
        // SAFETY: the caller vouches for one load from each lane in each round.
        let mut slices = unsafe { [even.refill(data, count), odd.refill(data, count)] };
        let mut used = [_mm512_setzero_si512(); 2];
        // Unrolled by hand, since each row shifts a different number of slices.
        macro_rules! rows {
            ($($row:literal)*) => {$(
                let low = step::<$row>(tables, &mut slices[0], &mut used[0]);
                let high = step::<$row>(tables, &mut slices[1], &mut used[1]);
                let ranks = _mm512_mask_blend_epi8(LOW_BYTES, _mm512_slli_epi16::<8>(high), low);
                store(&mut round[$row], tables.by_rank.look_up(ranks));
            )*};
        }
        rows!(0 1 2 3 4 5 6 7 8 9 10);
        even.advance(used[0]);
        odd.advance(used[1]);
    }
    even.save(positions, 0);
    odd.save(positions, 1);
}

/// Shifts a codeword out of each lane, adds its length to `used` and returns its rank. Only the low
/// byte of each word means anything in those two.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
fn step<const ROW: usize>(tables: &Tables, slices: &mut [__m512i; SLICES], used: &mut __m512i) -> __m512i {
    let window = slices[0];
    let [low, high] = tables.short_len;
    let mut len = _mm512_permutex2var_epi8(low, _mm512_srli_epi16::<9>(window), high);
    for (rung, &last) in tables.last.iter().enumerate() {
        let longer = _mm512_cmpgt_epu16_mask(window, last);
        len = _mm512_mask_mov_epi16(len, longer, _mm512_set1_epi16(9 + rung as i16));
    }
    *used = _mm512_add_epi8(*used, len);
    for k in 0..live_slices(ROWS - 1 - ROW) {
        slices[k] = _mm512_shldv_epi16(slices[k], slices[k + 1], len);
    }
    let codeword = _mm512_shldv_epi16(_mm512_setzero_si512(), window, len);
    _mm512_add_epi16(codeword, _mm512_shuffle_epi8(tables.to_rank, len))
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

    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn advance(&mut self, used: __m512i) {
        self.bits = _mm512_add_epi16(self.bits, _mm512_maskz_mov_epi8(LOW_BYTES, used));
    }

    /// The next 121 or more bits of each lane, in slices.
    ///
    /// # Safety
    /// Sixteen bytes at each lane's position must lie in `data`.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
    unsafe fn refill(&self, data: &[u8], round: usize) -> [__m512i; SLICES] {
        let bytes = _mm512_srli_epi16::<3>(self.bits);
        let halves = [_mm512_castsi512_si256(bytes), _mm512_extracti64x4_epi64::<1>(bytes)];
        let mut offsets = Offsets([[0; 16]; 2]);
        for (k, offsets) in offsets.0.iter_mut().enumerate() {
            store(offsets, _mm512_add_epi32(self.start[k], _mm512_cvtepu16_epi32(halves[k])));
        }
        spill(&mut offsets);
        let offsets = offsets.0.as_flattened();
        // No CPU follows 64 streams by itself. A lane takes at least four rounds for a cache line.
        for &offset in &offsets.as_chunks::<8>().0[round % 4] {
            _mm_prefetch::<_MM_HINT_T0>(data.as_ptr().wrapping_add(offset as usize + 128).cast());
        }

        // Single loads beat the gather instruction. Each quarter of a vector gets one lane's words.
        let mut slices = [_mm512_setzero_si512(); SLICES];
        for (k, vector) in slices.iter_mut().enumerate() {
            // SAFETY: passed on to the caller.
            let lane = |quarter: usize| unsafe {
                _mm_loadu_si128(data.as_ptr().add(offsets[8 * quarter + k] as usize).cast())
            };
            let low = _mm512_castsi256_si512(_mm256_set_m128i(lane(1), lane(0)));
            let bytes = _mm512_inserti64x4::<1>(low, _mm256_set_m128i(lane(3), lane(2)));
            *vector = _mm512_shuffle_epi8(bytes, load(&bytes!(|k| k ^ 1)));
        }
        // Three perfect shuffles transpose 8 lanes of 8 words.
        for _ in 0..3 {
            let before = slices;
            for k in 0..SLICES / 2 {
                slices[2 * k] = _mm512_unpacklo_epi16(before[k], before[k + SLICES / 2]);
                slices[2 * k + 1] = _mm512_unpackhi_epi16(before[k], before[k + SLICES / 2]);
            }
        }
        let used = _mm512_and_si512(self.bits, _mm512_set1_epi16(7));
        for k in 0..SLICES {
            slices[k] = _mm512_shldv_epi16(slices[k], slices[(k + 1) % SLICES], used);
        }
        slices
    }
}
