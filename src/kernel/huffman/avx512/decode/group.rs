//! One round of 32 lanes, cut into stages that the caller can interleave with other work.

use std::arch::x86_64::*;

use super::tables::Tables;
use crate::kernel::huffman::avx512::{bytes, load, store};
use crate::kernel::huffman::slices::live_slices;
use crate::kernel::huffman::{Row, prefetch};

/// This many codewords fit in a 16-byte load at any bit position.
pub(super) const ROWS: usize = 11;
pub(super) const GROUP: usize = 32;
const SLICES: usize = 8;
const LOW_BYTES: u64 = 0x5555_5555_5555_5555;

/// The left or right 32 lanes.
pub(super) struct Group<'a> {
    side: usize,
    /// The byte that each lane stood in at first.
    start: [__m512i; 2],
    /// How many bits each lane is past the start of that byte.
    pub bits: __m512i,
    /// The byte that each lane stands in at the start of a round.
    offsets: &'a mut Offsets,
    slices: [__m512i; SLICES],
    /// The ranks of a row that waits for the next one.
    waiting: __m512i,
    /// In the low byte of each word: how many bits the round has taken so far.
    used: __m512i,
}

#[repr(align(64))]
pub(super) struct Offsets(pub [u32; GROUP]);

impl<'a> Group<'a> {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub fn new(side: usize, offsets: &'a mut Offsets, bits: &[u16; GROUP]) -> Self {
        let (halves, zero) = (offsets.0.as_chunks::<16>().0, _mm512_setzero_si512());
        let start = [load(&halves[0]), load(&halves[1])];
        Self { side, start, bits: load(bits), offsets, slices: [zero; SLICES], waiting: zero, used: zero }
    }

    /// Does one of the 16 stages of a round.
    ///
    /// # Safety
    /// Sixteen bytes at each lane's position must lie in `data`.
    #[inline(always)]
    pub unsafe fn stage<const STAGE: usize, const FEW: bool>(
        &mut self,
        tables: &Tables,
        data: &[u8],
        rows: &mut [Row; ROWS],
        round: usize,
    ) {
        // SAFETY: the caller has the instructions, and vouches for the loads.
        unsafe {
            match STAGE {
                0 => self.prefetch(data, round),
                1 => self.fetch(data, 0),
                2 => self.fetch(data, 1),
                3 => self.transpose(),
                4 => self.align(),
                _ => self.step::<STAGE, FEW>(tables, rows),
            }
        }
    }

    /// A lane takes at least four rounds for a cache line.
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn prefetch(&self, data: &[u8], round: usize) {
        for &offset in &self.offsets.0.as_chunks::<8>().0[round % 4] {
            prefetch(data, offset as usize + 128);
        }
    }

    /// Loads half of the lanes, each into a quarter of a vector. Single loads beat the gather instruction.
    ///
    /// # Safety
    /// As for [`Self::stage`].
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    unsafe fn fetch(&mut self, data: &[u8], parity: usize) {
        let offsets = &self.offsets.0;
        let big_endian = load(&bytes!(|k| ((k % 32) ^ 1) + k / 32 * 64));
        let mut four_lanes = [_mm512_setzero_si512(); 4];
        for (k, vector) in four_lanes.iter_mut().enumerate() {
            // SAFETY: passed on to the caller.
            let lane = |quarter: usize| unsafe {
                _mm_loadu_si128(data.as_ptr().add(offsets[8 * quarter + 2 * k + parity] as usize).cast())
            };
            let pair = |first: usize| _mm512_castsi256_si512(_mm256_set_m128i(lane(first + 1), lane(first)));
            *vector = _mm512_permutex2var_epi8(pair(0), big_endian, pair(2));
        }
        self.slices.as_chunks_mut().0[parity] = riffle(riffle(four_lanes));
    }

    /// The last of the three perfect shuffles that transpose 8 lanes of 8 words.
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn transpose(&mut self) {
        self.slices = riffle(self.slices);
    }

    /// Drops the bits of each lane's first byte that are used. At least 121 bits are left.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi2")]
    fn align(&mut self) {
        let used = _mm512_and_si512(self.bits, _mm512_set1_epi16(7));
        for k in 0..SLICES {
            self.slices[k] = _mm512_shldv_epi16(self.slices[k], self.slices[(k + 1).min(SLICES - 1)], used);
        }
    }

    /// Shifts a codeword out of each lane.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
    fn step<const STAGE: usize, const FEW: bool>(&mut self, tables: &Tables, rows: &mut [Row; ROWS]) {
        let (row, window) = (STAGE.saturating_sub(5), self.slices[0]);
        let len = tables.lens(window);
        for k in 0..live_slices(ROWS - 1 - row) {
            self.slices[k] = _mm512_shldv_epi16(self.slices[k], self.slices[k + 1], len);
        }
        self.used = if row == 0 { len } else { _mm512_add_epi8(self.used, len) };
        if row == ROWS - 1 {
            self.locate();
        }

        let codewords = _mm512_shldv_epi16(_mm512_setzero_si512(), window, len);
        let ranks = _mm512_add_epi8(codewords, _mm512_shuffle_epi8(tables.to_rank, len));
        if row.is_multiple_of(2) {
            self.waiting = ranks;
        }
        if row % 2 == 1 || row == ROWS - 1 {
            let ranks = _mm512_permutex2var_epi8(self.waiting, load(&bytes!(|k| 2 * k)), ranks);
            let mut symbols = [0; 2 * GROUP];
            store(&mut symbols, tables.by_rank.look_up::<FEW>(ranks));
            for (row, symbols) in rows[row & !1..=row].iter_mut().zip(symbols.as_chunks::<GROUP>().0) {
                row.as_chunks_mut().0[self.side] = *symbols;
            }
        }
    }

    /// Works out where the next round loads from.
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn locate(&mut self) {
        self.bits = _mm512_add_epi16(self.bits, _mm512_maskz_mov_epi8(LOW_BYTES, self.used));
        let bytes = _mm512_srli_epi16::<3>(self.bits);
        let halves = [_mm512_castsi512_si256(bytes), _mm512_extracti64x4_epi64::<1>(bytes)];
        for (k, offsets) in self.offsets.0.as_chunks_mut::<16>().0.iter_mut().enumerate() {
            store(offsets, _mm512_add_epi32(self.start[k], _mm512_cvtepu16_epi32(halves[k])));
        }
        spill(self.offsets);
    }
}

/// A perfect shuffle of the words in each quarter of the vectors.
#[inline]
#[target_feature(enable = "avx512bw")]
fn riffle<const N: usize>(vectors: [__m512i; N]) -> [__m512i; N] {
    let mut shuffled = vectors;
    for k in 0..N / 2 {
        shuffled[2 * k] = _mm512_unpacklo_epi16(vectors[k], vectors[k + N / 2]);
        shuffled[2 * k + 1] = _mm512_unpackhi_epi16(vectors[k], vectors[k + N / 2]);
    }
    shuffled
}

/// Makes the compiler keep `value` in memory. Loading its parts from there is much faster than
/// extracting them from a vector, which the compiler would prefer.
#[inline(always)]
fn spill<T>(value: &mut T) {
    // SAFETY: the assembly is empty.
    unsafe {
        std::arch::asm!("/* {} */", in(reg) std::ptr::from_mut(value), options(nostack, preserves_flags))
    };
}
