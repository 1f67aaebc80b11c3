//! Encoding 64 lanes at once.
//!
//! ```text
//! for each round:
//!     for each of its five rows: look up 64 codewords, and shift each into its lane's buffer
//!     for each lane: store the buffer, big-endian, at the lane's unfinished byte
//! ```
//!
//! A buffer always holds its lane's last 64 bits, so the unfinished byte is simply written again.

use std::arch::x86_64::*;

use super::{Table, bytes, load, store};
use crate::kernel::lane_writer::{Codewords, LANE_ROOM, Lanes};
use crate::kernel::{LANES, MAX_SYMBOLS, Round, spill};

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
    for round in rounds {
        let before = [groups[0].bits, groups[1].bits];
        for (number, row) in round.iter().enumerate() {
            let (low, high) = (low_bytes.look_up(load(row)), high_bytes.look_up(load(row)));
            groups[0].shift_in(_mm512_unpacklo_epi8(low, high), number);
            groups[1].shift_in(_mm512_unpackhi_epi8(low, high), number);
        }
        groups[0].flush::<0>(before[0], out);
        groups[1].flush::<1>(before[1], out);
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

    /// Stores each lane's bits from the start of the byte that was unfinished at `before`.
    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn flush<const GROUP: usize>(&self, before: __m512i, out: &mut Lanes<'_>) {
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
        let mut staged = Staged { words: [[0; 8]; 4], offsets: [0; 32] };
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
        spill(&mut staged);
        let room = out.room.as_mut_ptr();
        for word in 0..LANES / 2 {
            let at = lane(GROUP, word) * LANE_ROOM + usize::from(staged.offsets[word]);
            let value = staged.words[word % 8 / 2][word / 8 * 2 + word % 2];
            // SAFETY: `encode` takes at most `MAX_SYMBOLS` symbols of at most `MAX_LEN` bits, and
            // `LANE_ROOM` is a lane's share of that and 64 bytes more.
            unsafe { room.add(at).cast::<u64>().write_unaligned(value) };
        }
    }
}

/// What one group is about to store, and where in each lane.
#[repr(C, align(64))]
struct Staged {
    words: [[u64; 8]; 4],
    offsets: [u16; 32],
}
