//! Encoding 32 lanes at once, one half of the rows after the other.
//!
//! ```text
//! for each round and half:
//!     for each of its five rows: look up 32 codewords, and multiply each into its lane's buffer
//!     stage each lane's buffer, big-endian, with the place of the lane's unfinished byte
//!     meanwhile, store what was staged three rounds ago
//! ```

mod tables;

use std::arch::x86_64::*;

use super::{HALF, both_halves, load, powers_of_two, shift, shifted_out, store, two_bytes};
use crate::kernel::huffman::lane_writer::{Codewords, Lanes};
use crate::kernel::huffman::staged::{self, RING};
use crate::kernel::huffman::{MAX_SYMBOLS, Round};
use tables::Tables;

type Staged = staged::Staged<4, 16>;

#[target_feature(enable = "avx2")]
pub(super) fn encode(codewords: &Codewords, rounds: &[Round], out: &mut Lanes) {
    if codewords.only_ascii()
        && let Some(tables) = Tables::<1>::of_seats(codewords)
    {
        encode_rounds(&tables, rounds, out);
    } else if let Some(tables) = Tables::<2>::of_seats(codewords) {
        encode_rounds(&tables, rounds, out);
    } else {
        encode_rounds(&Tables::of_codewords(codewords), rounds, out);
    }
}

#[target_feature(enable = "avx2")]
fn encode_rounds<const N: usize>(tables: &Tables<N>, rounds: &[Round], out: &mut Lanes) {
    assert!(size_of_val(rounds) <= MAX_SYMBOLS);
    let zero = _mm256_setzero_si256();
    let mut halves = [Half { buffers: [[zero; 4]; 2], bytes: [zero; 2], bits: zero }; 2];
    let mut ring = [[[Staged::EMPTY; 2]; 2]; RING];
    let scatter = |staged: &[Staged; 2], side: usize, eighth: usize, count: usize, out: &mut Lanes| {
        // SAFETY: the eighths are those of a half, and the assertion bounds the offsets.
        unsafe { staged[eighth % 2].scatter(eighth / 2, side * HALF + eighth * 8, count, out) }
    };
    for (count, round) in rounds.iter().enumerate() {
        for (side, saved) in halves.iter_mut().enumerate() {
            let mut half = *saved;
            // Unrolled by hand, so that the stores are spread between the vector instructions.
            macro_rules! rows {
                ($($row:literal)*) => {$(
                    half.shift_in::<$row>(tables.look_up(load(&round[$row].as_chunks::<HALF>().0[side])));
                    if $row < 4 {
                        scatter(&ring[(count + 1) % RING][side], side, $row, count, out);
                    }
                )*};
            }
            rows!(0 1 2 3 4);
            half.stage(&mut ring[count % RING][side]);
            (saved.buffers[0][3], saved.buffers[1][3]) = (half.buffers[0][3], half.buffers[1][3]);
            (saved.bytes, saved.bits) = (half.bytes, half.bits);
        }
    }
    for count in rounds.len() + 1..rounds.len() + RING {
        (0..8)
            .for_each(|eighth| scatter(&ring[count % RING][eighth / 4], eighth / 4, eighth % 4, count, out));
    }
    for (half, out) in halves.iter().zip(out.bits.as_chunks_mut::<HALF>().0) {
        let (mut bytes, mut bits) = ([[0_u16; 16]; 2], [0_u8; HALF]);
        store(&mut bytes[0], half.bytes[0]);
        store(&mut bytes[1], half.bytes[1]);
        store(&mut bits, half.bits);
        *out = std::array::from_fn(|lane| {
            bytes[lane / 8 % 2][lane / 16 * 8 + lane % 8] * 8 + u16::from(bits[lane])
        });
    }
}

/// Where 32 lanes stand.
#[derive(Clone, Copy)]
struct Half {
    /// For each group, its lanes' last 64 bits in slices, the most significant first.
    buffers: [[__m256i; 4]; 2],
    /// For each group, the place of its lanes' unfinished bytes.
    bytes: [__m256i; 2],
    /// How many bits each lane has from there on.
    bits: __m256i,
}

impl Half {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn shift_in<const ROW: usize>(&mut self, [low, lens]: [__m256i; 2]) {
        let high = _mm256_shuffle_epi8(both_halves(&[0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 3, 7, 0, 0, 0, 0]), lens);
        let codewords = [_mm256_unpacklo_epi8(low, high), _mm256_unpackhi_epi8(low, high)];
        for ((buffer, codewords), power) in self.buffers.iter_mut().zip(codewords).zip(powers_of_two(lens)) {
            // Seven old bits and the rows so far are all that matter, and early on they reach few slices.
            let [a, b, c, d] = *buffer;
            let next = |first_row: usize, slice, lower| match ROW.cmp(&first_row) {
                std::cmp::Ordering::Less => slice,
                std::cmp::Ordering::Equal => shifted_out(lower, power),
                std::cmp::Ordering::Greater => shift(slice, lower, power),
            };
            *buffer = [
                next(3, a, b),
                next(2, b, c),
                next(0, c, d),
                _mm256_or_si256(_mm256_mullo_epi16(d, power), codewords),
            ];
        }
        self.bits = _mm256_add_epi8(self.bits, lens);
    }

    /// Stages each lane's bits from the start of its unfinished byte, and moves on to the next such byte.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn stage(&mut self, staged: &mut [Staged; 2]) {
        let big_endian = both_halves(&[7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8]);
        let (gaps, zero) = (_mm256_sub_epi8(_mm256_set1_epi8(64), self.bits), _mm256_setzero_si256());
        let bits = [_mm256_unpacklo_epi8(self.bits, zero), _mm256_unpackhi_epi8(self.bits, zero)];
        for (group, staged) in staged.iter_mut().enumerate() {
            let [a, b, c, d] = self.buffers[group];
            let (low, high) = (
                [_mm256_unpacklo_epi16(d, c), _mm256_unpackhi_epi16(d, c)],
                [_mm256_unpacklo_epi16(b, a), _mm256_unpackhi_epi16(b, a)],
            );
            for (k, out) in staged.words.iter_mut().enumerate() {
                let (low, high) = (low[k / 2], high[k / 2]);
                let words = if k % 2 == 0 {
                    _mm256_unpacklo_epi32(low, high)
                } else {
                    _mm256_unpackhi_epi32(low, high)
                };
                let gaps = two_bytes(gaps, 8 * group + 2 * k);
                store(out, _mm256_shuffle_epi8(_mm256_sllv_epi64(words, gaps), big_endian));
            }
            store(&mut staged.offsets, self.bytes[group]);
            self.bytes[group] = _mm256_add_epi16(self.bytes[group], _mm256_srli_epi16::<3>(bits[group]));
        }
        self.bits = _mm256_and_si256(self.bits, _mm256_set1_epi8(7));
    }
}
