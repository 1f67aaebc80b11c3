//! Finding 32 codewords by shuffles, which take 16 table entries each and so are most of the work.
//!
//! A codeword's low byte and length are enough. No level of the tree has more than 256 nodes and
//! the long codewords come last, so any higher bits are ones. Mostly one byte will do for both, a
//! *seat*: each length gets benches of 16 seats, and a bench tells the length and the first codeword.

use std::arch::x86_64::*;

use super::super::{Steps, both_halves, opaque, steps};
use crate::code::MAX_LEN;
use crate::kernel::huffman::lane_writer::Codewords;

/// `N` tables for 128 bytes each. With one, it has the seats of the bytes below 128, and with two those
/// of all. With three, two have the low bytes, and the last the lengths for both, a nibble each.
pub(super) struct Tables<const N: usize> {
    steps: [Steps<8>; N],
    benches: Benches,
}

#[derive(Clone, Copy, Default)]
struct Benches {
    lens: [u8; 16],
    /// What turns a seat into its codeword's low byte.
    offsets: [u8; 16],
}

impl<const N: usize> Tables<N> {
    /// The tables of seats, unless the code needs more than 16 benches.
    #[inline(always)]
    pub fn of_seats(codewords: &Codewords) -> Option<Self> {
        let (lens, values) = codewords.unpacked();
        let mut counts = [0_usize; 16];
        lens.iter().for_each(|&len| counts[usize::from(len % 16)] += 1);
        let (mut benches, mut offsets, mut bench, mut first) = (Benches::default(), [0_u8; 16], 0, 0);
        for len in 1..=MAX_LEN as usize {
            let end = bench + counts[len].div_ceil(16);
            offsets[len] = (first as u8).wrapping_sub((16 * bench) as u8);
            benches.lens.get_mut(bench..end)?.fill(len as u8);
            benches.offsets[bench..end].fill(offsets[len]);
            (bench, first) = (end, 2 * (first + counts[len]));
        }
        let seats: [u8; 256] = std::array::from_fn(|byte| {
            (values[byte] as u8).wrapping_sub(offsets[usize::from(lens[byte] % 16)])
        });
        Some(Self { steps: std::array::from_fn(|half| steps(&seats[128 * half..])), benches })
    }

    /// The low byte and the length of each symbol's codeword.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn look_up(&self, symbols: __m256i) -> [__m256i; 2] {
        let mut indices = if N == 1 { symbols } else { _mm256_and_si256(symbols, _mm256_set1_epi8(127)) };
        let mut found = [_mm256_setzero_si256(); 3];
        for k in 0..8 {
            for (found, steps) in found.iter_mut().zip(&self.steps) {
                *found = _mm256_xor_si256(*found, _mm256_shuffle_epi8(both_halves(&steps[k]), indices));
            }
            indices = opaque(_mm256_sub_epi8(indices, _mm256_set1_epi8(16)));
        }
        let bytes = if N == 1 { found[0] } else { _mm256_blendv_epi8(found[0], found[1], symbols) };
        let nibbles = _mm256_set1_epi8(15);
        if N == 3 {
            let lens = _mm256_blendv_epi8(found[2], _mm256_srli_epi16::<4>(found[2]), symbols);
            return [bytes, _mm256_and_si256(lens, nibbles)];
        }
        let bench = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), nibbles);
        let offsets = _mm256_shuffle_epi8(both_halves(&self.benches.offsets), bench);
        [_mm256_add_epi8(bytes, offsets), _mm256_shuffle_epi8(both_halves(&self.benches.lens), bench)]
    }
}

impl Tables<3> {
    #[inline(always)]
    pub fn of_codewords(codewords: &Codewords) -> Self {
        let (lens, values) = codewords.unpacked();
        let low_bytes = values.map(|value| value as u8);
        let lens: [u8; 128] = std::array::from_fn(|byte| lens[byte] | lens[128 + byte] << 4);
        Self {
            steps: [steps(&low_bytes), steps(&low_bytes[128..]), steps(&lens)],
            benches: Benches::default(),
        }
    }
}
