//! Encoding 64 lanes at once.
//!
//! ```text
//! for each round:
//!     for each of its five rows: look up 64 codewords, and shift each into its lane's buffer
//!     stage each lane's buffer, big-endian, with the place of the lane's unfinished byte
//!     meanwhile, store what was staged three rounds ago
//! ```
//!
//! A buffer always holds its lane's last 64 bits, so the unfinished byte is simply written again.

use std::arch::x86_64::*;

use super::staged::{RING, Staged};
use super::{ByteMap, bytes, load, store};
use crate::kernel::huffman::lane_writer::{Codewords, Lanes};
use crate::kernel::huffman::{MAX_SYMBOLS, Round};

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
    if codewords.only_ascii() {
        encode_rounds::<true>(codewords, rounds, out);
    } else {
        encode_rounds::<false>(codewords, rounds, out);
    }
}

/// `ASCII` says that only bytes below 128 have codewords.
#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2")]
fn encode_rounds<const ASCII: bool>(codewords: &Codewords, rounds: &[Round], out: &mut Lanes) {
    assert!(size_of_val(rounds) <= MAX_SYMBOLS);
    let low_bytes = ByteMap::new(&codewords.0.map(|entry| entry as u8));
    let high_bytes = ByteMap::new(&codewords.0.map(|entry| (entry >> 8) as u8));
    let zero = _mm512_setzero_si512();
    let mut groups = [Group { buffer: [zero; 4], bits: zero }; 2];
    let mut ring = [[Staged::EMPTY; 2]; RING];
    let scatter = |staged: &[Staged; 2], eighth: usize, count: usize, out: &mut Lanes| {
        // SAFETY: the eighths are those of a row, and the assertion bounds the offsets.
        unsafe { staged[eighth % 2].scatter(eighth / 2, eighth * 8, count, out) }
    };
    for (count, round) in rounds.iter().enumerate() {
        let before = [groups[0].bits, groups[1].bits];
        let oldest = &ring[(count + 1) % RING];
        // Unrolled by hand, so that the stores are spread between the vector instructions.
        macro_rules! rows {
            ($($row:literal)*) => {$(
                let (low, high) = (low_bytes.look_up::<ASCII>(load(&round[$row])), high_bytes.look_up::<ASCII>(load(&round[$row])));
                groups[0].shift_in(_mm512_unpacklo_epi8(low, high), $row);
                groups[1].shift_in(_mm512_unpackhi_epi8(low, high), $row);
                scatter(oldest, $row, count, out);
            )*};
        }
        rows!(0 1 2 3 4);
        groups[0].stage(before[0], &mut ring[count % RING][0]);
        scatter(&ring[(count + 1) % RING], 5, count, out);
        groups[1].stage(before[1], &mut ring[count % RING][1]);
        scatter(&ring[(count + 1) % RING], 6, count, out);
        scatter(&ring[(count + 1) % RING], 7, count, out);
    }
    for count in rounds.len() + 1..rounds.len() + RING {
        (0..8).for_each(|eighth| scatter(&ring[count % RING], eighth, count, out));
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
