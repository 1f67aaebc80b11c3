//! Decoding 64 lanes at once.
//!
//! ```text
//! for each round and group:
//!     load 16 bytes from each lane, and slice them into eight vectors of 16-bit words
//!     eleven times: climb the ladder with the first slice, and shift the codewords out
//!     after every second time: turn the codewords into symbols, and store the halves of two rows
//! ```
//!
//! Each step waits for the one before it, and a refill waits for memory. So the two groups run half
//! a round apart, their instructions interleaved, and one always has work while the other waits.

use std::arch::x86_64::*;

use super::{Table, bytes, load, store};
use crate::code::MAX_LEN;
use crate::kernel::lane_reader::{Positions, safe_rounds, within_margins};
use crate::kernel::slices::live_slices;
use crate::kernel::{LANES, Ladder, Row, prefetch, spill};

/// This many codewords fit in a 16-byte load at any bit position.
const ROWS: usize = 11;
const SLICES: usize = 8;
const GROUP: usize = 32;
const LOW_BYTES: u64 = 0x5555_5555_5555_5555;

/// The ladder in registers. Two look-ups find a codeword's length: a window's first seven bits give
/// its *class*, and the class and the next three bits give the length. Most prefixes allow one length
/// only, which is their class. The three at most that straddle a rung have a class each.
struct Tables {
    /// Times 8.
    class: [__m512i; 2],
    len: [__m512i; 2],
    to_rank: __m512i,
    by_rank: Table,
}

impl Tables {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn new(ladder: &Ladder) -> Self {
        let mut class = ladder.short_len.map(|len| len * 8);
        let mut len: [u8; 128] = std::array::from_fn(|k| k as u8 / 8);
        for rung in 8..MAX_LEN as usize {
            let (prefix, own_class) = (usize::from(ladder.last[rung] >> 9), (rung + 4) * 8);
            class[prefix + 1..].fill((rung as u8 + 1) * 8);
            class[prefix] = own_class as u8;
            for next in 0..8 {
                len[own_class + next] = ladder.decode(((prefix * 8 + next) as u64) << 54).1 as u8;
            }
        }
        let halves =
            |table: &[u8; 128]| [load(&table.as_chunks::<64>().0[0]), load(&table.as_chunks::<64>().0[1])];
        Self {
            class: halves(&class),
            len: halves(&len),
            to_rank: load::<u8, 64>(&std::array::from_fn(|k| ladder.to_rank[k % 16])),
            by_rank: Table::new(ladder.code.by_rank()),
        }
    }

    /// The length of each lane's next codeword, in the low byte of its word.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn lens(&self, windows: __m512i) -> __m512i {
        let class = _mm512_permutex2var_epi8(self.class[0], _mm512_srli_epi16::<9>(windows), self.class[1]);
        // class | (next & 7)
        let index =
            _mm512_ternarylogic_epi64::<0xF8>(class, _mm512_srli_epi16::<6>(windows), _mm512_set1_epi16(7));
        _mm512_permutex2var_epi8(self.len[0], index, self.len[1])
    }
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
pub(super) fn decode(ladder: &Ladder, data: &[u8], positions: &mut Positions, rows: &mut [Row]) -> usize {
    let tables = Tables::new(ladder);
    let done = within_margins(data, positions, rows, |positions, rounds| {
        // SAFETY: `within_margins` passes only as many rounds as `safe_rounds` allows.
        unsafe {
            if ladder.code.symbol_count() <= 128 {
                decode_rounds::<true>(&tables, data, positions, rounds);
            } else {
                decode_rounds::<false>(&tables, data, positions, rounds);
            }
        }
    });
    let rest = &mut rows[done..];
    if !(1..ROWS).contains(&rest.len()) || safe_rounds(ROWS, data, positions) == 0 {
        return done;
    }
    // The last few rows are the start of one more round. Their symbols tell how far the lanes moved.
    let mut round = [[[0; LANES]; ROWS]];
    // SAFETY: `safe_rounds` allows it.
    unsafe { decode_rounds::<false>(&tables, data, &mut positions.clone(), &mut round) };
    rest.copy_from_slice(&round[0][..rest.len()]);
    let lens = Table::new(&ladder.code.lens());
    let mut used = [0_u8; LANES];
    store(
        &mut used,
        rest.iter()
            .fold(_mm512_setzero_si512(), |sum, row| _mm512_add_epi8(sum, lens.look_up::<false>(load(row)))),
    );
    positions.iter_mut().zip(used).for_each(|(position, used)| *position += u32::from(used));
    rows.len()
}

/// `FEW` says that all ranks are below 128.
///
/// # Safety
/// `safe_rounds` must allow this many rounds, and there must be at least one.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
unsafe fn decode_rounds<const FEW: bool>(
    tables: &Tables,
    data: &[u8],
    positions: &mut Positions,
    rounds: &mut [[Row; ROWS]],
) {
    let sides = positions.as_chunks_mut::<GROUP>().0;
    let mut offsets = [0, 1].map(|side| Offsets(sides[side].map(|position| position / 8)));
    let mut bits = [0, 1].map(|side| sides[side].map(|position| (position % 8) as u16));
    let [left_offsets, right_offsets] = &mut offsets;
    let (mut left, mut right) =
        (Group::new(0, left_offsets, &bits[0]), Group::new(1, right_offsets, &bits[1]));
    macro_rules! run {
        ($group:ident, $round:expr, $($stage:literal)*) => {$(
            // SAFETY: the loop below stays within `rounds`, and the caller vouches for one load from
            // each lane in each of them.
            unsafe { $group.stage::<$stage, FEW>(tables, data, rounds.get_unchecked_mut($round), $round) };
        )*};
    }
    macro_rules! overlap {
        ($late:ident, $late_round:expr, $early:ident, $early_round:expr) => {
            overlap!($late, $late_round, $early, $early_round, 8 0 9 1 10 2 11 3 12 4 13 5 14 6 15 7)
        };
        ($late:ident, $late_round:expr, $early:ident, $early_round:expr, $($second:literal $first:literal)*) => {{$(
            run!($late, $late_round, $second);
            run!($early, $early_round, $first);
        )*}};
    }
    run!(left, 0, 0 1 2 3 4 5 6 7);
    let mut round = 0;
    loop {
        overlap!(left, round, right, round);
        if round + 1 == rounds.len() {
            break;
        }
        overlap!(right, round, left, round + 1);
        round += 1;
    }
    run!(right, round, 8 9 10 11 12 13 14 15);
    store(&mut bits[0], left.bits);
    store(&mut bits[1], right.bits);
    for (position, &bits) in positions.iter_mut().zip(bits.as_flattened()) {
        *position = (*position & !7) + u32::from(bits);
    }
}

/// The left or right 32 lanes.
struct Group<'a> {
    side: usize,
    /// The byte that each lane stood in at first.
    start: [__m512i; 2],
    /// How many bits each lane is past the start of that byte.
    bits: __m512i,
    /// The byte that each lane stands in at the start of a round.
    offsets: &'a mut Offsets,
    slices: [__m512i; SLICES],
    /// The codewords and lengths of a row that waits for the next one.
    waiting: [__m512i; 2],
    /// In the low byte of each word: how many bits the round has taken so far.
    used: __m512i,
}

#[repr(align(64))]
struct Offsets([u32; GROUP]);

impl<'a> Group<'a> {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn new(side: usize, offsets: &'a mut Offsets, bits: &[u16; GROUP]) -> Self {
        let (halves, zero) = (offsets.0.as_chunks::<16>().0, _mm512_setzero_si512());
        let start = [load(&halves[0]), load(&halves[1])];
        Self {
            side,
            start,
            bits: load(bits),
            offsets,
            slices: [zero; SLICES],
            waiting: [zero; 2],
            used: zero,
        }
    }

    /// Does one of the 16 stages of a round.
    ///
    /// # Safety
    /// Sixteen bytes at each lane's position must lie in `data`.
    #[inline(always)]
    unsafe fn stage<const STAGE: usize, const FEW: bool>(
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

    ///  A lane takes at least four rounds for a cache line.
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

        let latest = [_mm512_shldv_epi16(_mm512_setzero_si512(), window, len), len];
        if row % 2 == 0 {
            self.waiting = latest;
        }
        if row % 2 == 1 || row == ROWS - 1 {
            let low_bytes =
                |k: usize| _mm512_permutex2var_epi8(self.waiting[k], load(&bytes!(|k| 2 * k)), latest[k]);
            let ranks = _mm512_add_epi8(low_bytes(0), _mm512_shuffle_epi8(tables.to_rank, low_bytes(1)));
            let mut symbols = [0; 2 * GROUP];
            store(&mut symbols, tables.by_rank.look_up::<FEW>(ranks));
            for (row, symbols) in rows[row & !1..=row].iter_mut().zip(symbols.as_chunks::<GROUP>().0) {
                row.as_chunks_mut().0[self.side] = *symbols;
            }
        }
    }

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
