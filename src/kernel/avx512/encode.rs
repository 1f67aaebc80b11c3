//! Encoding 64 lanes at once.
//!
//! ```text
//! for each round:
//!     for each of its five rows: look up 64 codewords, and shift each into its lane's buffer
//!     stage each lane's buffer, big-endian, with the place of the lane's unfinished byte
//! every 16 rounds: store what is staged
//! ```
//!
//! A buffer always holds its lane's last 64 bits, so the unfinished byte is simply written again.

use std::arch::x86_64::*;

use super::{Table, bytes, load, store};
use crate::kernel::lane_writer::{Codewords, LANE_ROOM, Lanes};
use crate::kernel::{LANES, MAX_SYMBOLS, Round};

/// How many rounds are staged before they are stored. Reading them back at once would stall the CPU.
const BATCH: usize = 16;

/// Unpacking a row's bytes into words deals the lanes out to the two groups eight at a time.
const fn lane(group: usize, word: usize) -> usize {
    word / 8 * 16 + group * 8 + word % 8
}

#[derive(Clone, Copy)]
struct Group {
    /// The most significant slice first.
    buffer: [__m512i; 4],
    bits: __m512i,
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
pub(super) fn encode(codewords: &Codewords, rounds: &[Round], out: &mut Lanes) {
    assert!(size_of_val(rounds) <= MAX_SYMBOLS);
    let low_bytes = Table::new(&codewords.0.map(|entry| entry as u8));
    let high_bytes = Table::new(&codewords.0.map(|entry| (entry >> 8) as u8));
    let zero = _mm512_setzero_si512();
    let mut groups = [Group { buffer: [zero; 4], bits: zero }; 2];
    let mut stage = [[Staged { words: [[0; 8]; 4], offsets: [0; 32] }; BATCH]; 2];
    for batch in rounds.chunks(BATCH) {
        for (k, round) in batch.iter().enumerate() {
            let before = [groups[0].bits, groups[1].bits];
            for (number, row) in round.iter().enumerate() {
                let (low, high) = (low_bytes.look_up(load(row)), high_bytes.look_up(load(row)));
                groups[0].shift_in(_mm512_unpacklo_epi8(low, high), number);
                groups[1].shift_in(_mm512_unpackhi_epi8(low, high), number);
            }
            groups[0].stage(before[0], &mut stage[0][k]);
            groups[1].stage(before[1], &mut stage[1][k]);
        }
        scatter(&stage, batch.len(), out);
    }
    for (number, group) in groups.iter().enumerate() {
        let mut bits = [0_u16; 32];
        store(&mut bits, group.bits);
        bits.iter().enumerate().for_each(|(word, &bits)| out.bits[lane(number, word)] = bits);
    }
}

impl Group {
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi2")]
    fn shift_in(&mut self, entries: __m512i, row: usize) {
        // Seven old bits and the rows so far are all that matter, and early on they reach few slices.
        let [a, b, c, d] = self.buffer;
        self.buffer = [
            if row > 2 { _mm512_shldv_epi16(a, b, entries) } else { a },
            if row > 1 { _mm512_shldv_epi16(b, c, entries) } else { b },
            _mm512_shldv_epi16(c, d, entries),
            _mm512_shldv_epi16(d, entries, entries),
        ];
        let lens = _mm512_and_si512(entries, _mm512_set1_epi16(Codewords::LEN_MASK as i16));
        self.bits = _mm512_add_epi16(self.bits, lens);
    }

    /// Stages each lane's bits from the start of the byte that was unfinished at `before`.
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn stage(&self, before: __m512i, staged: &mut Staged) {
        let zero = _mm512_setzero_si512();
        let kept = _mm512_sub_epi16(self.bits, _mm512_and_si512(before, _mm512_set1_epi16(!7)));
        let gap = _mm512_sub_epi16(_mm512_set1_epi16(64), kept);
        let [a, b, c, d] = self.buffer;
        let halves = [
            (_mm512_unpacklo_epi16(d, c), _mm512_unpacklo_epi16(b, a), _mm512_unpacklo_epi16(gap, zero)),
            (_mm512_unpackhi_epi16(d, c), _mm512_unpackhi_epi16(b, a), _mm512_unpackhi_epi16(gap, zero)),
        ];
        let big_endian =
            |word, gap| _mm512_shuffle_epi8(_mm512_sllv_epi64(word, gap), load(&bytes!(|k| k ^ 7)));
        for (words, (low, high, gap)) in staged.words.as_chunks_mut::<2>().0.iter_mut().zip(halves) {
            store(
                &mut words[0],
                big_endian(_mm512_unpacklo_epi32(low, high), _mm512_unpacklo_epi32(gap, zero)),
            );
            store(
                &mut words[1],
                big_endian(_mm512_unpackhi_epi32(low, high), _mm512_unpackhi_epi32(gap, zero)),
            );
        }
        store(&mut staged.offsets, _mm512_srli_epi16::<3>(before));
    }
}

/// Stores the first `rounds` of what is staged, a lane at a time.
#[inline(always)]
fn scatter(stage: &[[Staged; BATCH]; 2], rounds: usize, out: &mut Lanes) {
    for (group, stage) in stage.iter().enumerate() {
        for word in 0..LANES / 2 {
            let room = out.room[lane(group, word) * LANE_ROOM..].as_mut_ptr();
            let put = |staged: &Staged| {
                let value = staged.words[word % 8 / 2][word / 8 * 2 + word % 2];
                // SAFETY: `encode` takes at most `MAX_SYMBOLS` symbols of at most `MAX_LEN` bits, and
                // `LANE_ROOM` is a lane's share of that and 64 bytes more.
                unsafe { room.add(staged.offsets[word].into()).cast::<u64>().write_unaligned(value) };
            };
            // A whole batch has a known length, so its loop is unrolled.
            if rounds == BATCH { stage.iter().for_each(put) } else { stage[..rounds].iter().for_each(put) }
        }
    }
}

/// What one group is about to store, and where in each lane.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Staged {
    words: [[u64; 8]; 4],
    offsets: [u16; 32],
}
