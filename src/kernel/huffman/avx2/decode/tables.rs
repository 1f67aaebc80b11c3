//! The ladder in vector registers, for inverted bits. Long codewords are then small numbers: no level
//! of the tree has more than 256 nodes, so every codeword fits a byte, and so do the last two rungs.

use std::arch::x86_64::*;

use super::super::{HALF, Steps, both_halves, opaque, shifted_out, steps, store};
use crate::kernel::huffman::{Ladder, ROWS, Round};

pub(super) struct Tables {
    /// For 5 to 8 bits, the highest first byte of a longer codeword. For 9 and 10, its highest first ten bits.
    rungs: [__m256i; 6],
    /// By a window's first four bits: what turns the sum of the comparisons with the rungs into the
    /// length. That takes care of codewords of up to four bits, and of the comparisons being signed.
    by_nibble: __m256i,
    /// By length: a codeword's rank plus its inverted value.
    to_rank: __m256i,
    /// The symbols of the ranks below 128, and of the others.
    steps: [Steps; 2],
    step_count: usize,
}

impl Tables {
    #[target_feature(enable = "avx2")]
    pub fn new(ladder: &Ladder) -> Self {
        let rungs: [i8; 6] = std::array::from_fn(|k| {
            let longer = (1 << 16) - ladder.code.first_codeword(6 + k as u32);
            (longer >> if k < 4 { 8 } else { 6 }).wrapping_sub(1) as i8
        });
        let by_nibble = std::array::from_fn(|nibble| {
            let parts = [nibble << 4, (nibble << 6).min(255)];
            let above = (0..6).filter(|&k| parts[k / 4] as i8 > rungs[k]).count();
            ladder.decode(!((nibble as u64) << 60)).1 as u8 + above as u8
        });
        let to_rank = std::array::from_fn(|len| ladder.to_rank[len].wrapping_add(!(u16::MAX << len) as u8));
        let by_rank = ladder.code.by_rank();
        Self {
            rungs: rungs.map(|rung| _mm256_set1_epi8(rung)),
            by_nibble: both_halves(&by_nibble),
            to_rank: both_halves(&to_rank),
            steps: [steps(|rank| by_rank[rank]), steps(|rank| by_rank[128 + rank])],
            step_count: ladder.code.symbol_count().div_ceil(16),
        }
    }

    /// The length of each lane's next codeword. A comparison that holds is -1.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn lens(&self, [a, b]: [__m256i; 2]) -> __m256i {
        let eight = _mm256_packus_epi16(opaque(_mm256_srli_epi16::<8>(a)), opaque(_mm256_srli_epi16::<8>(b)));
        let ten = _mm256_packus_epi16(opaque(_mm256_srli_epi16::<6>(a)), opaque(_mm256_srli_epi16::<6>(b)));
        let nibble = _mm256_and_si256(_mm256_srli_epi16::<4>(eight), _mm256_set1_epi8(15));
        let two = |bits, k: usize| {
            opaque(_mm256_add_epi8(
                _mm256_cmpgt_epi8(bits, self.rungs[k]),
                _mm256_cmpgt_epi8(bits, self.rungs[k + 1]),
            ))
        };
        _mm256_add_epi8(
            opaque(_mm256_add_epi8(two(eight, 0), two(eight, 2))),
            opaque(_mm256_add_epi8(two(ten, 4), _mm256_shuffle_epi8(self.by_nibble, nibble))),
        )
    }

    /// The rank of each lane's next codeword, given its length and 2 to that power.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn ranks(&self, [a, b]: [__m256i; 2], lens: __m256i, powers: [__m256i; 2]) -> __m256i {
        let values = _mm256_packus_epi16(shifted_out(a, powers[0]), shifted_out(b, powers[1]));
        _mm256_sub_epi8(_mm256_shuffle_epi8(self.to_rank, lens), values)
    }

    /// Turns ranks into symbols, and stores them in one side of the rows.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn store_symbols(&self, ranks: [__m256i; ROWS], round: &mut Round, side: usize) {
        let [a, b, c, d, e] = ranks;
        let symbols = if self.step_count <= 8 {
            look_up([&self.steps[0]], self.step_count, ranks)[0]
        } else {
            // There are not the registers for all five rows at once.
            let ([a, b, c], [d, e]) = (self.any_symbols([a, b, c]), self.any_symbols([d, e]));
            [a, b, c, d, e]
        };
        for (row, symbols) in round.iter_mut().zip(symbols) {
            store(&mut row.as_chunks_mut::<HALF>().0[side], symbols);
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn any_symbols<const N: usize>(&self, mut ranks: [__m256i; N]) -> [__m256i; N] {
        let mut indices = ranks;
        for indices in &mut indices {
            *indices = _mm256_and_si256(*indices, _mm256_set1_epi8(127));
        }
        let [low, high] = look_up([&self.steps[0], &self.steps[1]], 8, indices);
        for k in 0..N {
            ranks[k] = _mm256_blendv_epi8(low[k], high[k], ranks[k]);
        }
        ranks
    }
}

/// For each of the `tables`, its entries at the `indices`, which are below 16 times `count`.
#[inline]
#[target_feature(enable = "avx2")]
fn look_up<const T: usize, const N: usize>(
    tables: [&Steps; T],
    count: usize,
    mut indices: [__m256i; N],
) -> [[__m256i; N]; T] {
    let mut found = [indices; T];
    for t in 0..T {
        for k in 0..N {
            found[t][k] = _mm256_shuffle_epi8(both_halves(&tables[t][0]), indices[k]);
        }
    }
    for step in 1..count.min(8) {
        for k in 0..N {
            indices[k] = opaque(_mm256_sub_epi8(indices[k], _mm256_set1_epi8(16)));
            for (found, table) in found.iter_mut().zip(tables) {
                let entries = _mm256_shuffle_epi8(both_halves(&table[step]), indices[k]);
                found[k] = opaque(_mm256_xor_si256(found[k], entries));
            }
        }
    }
    found
}
