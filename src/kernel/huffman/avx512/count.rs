//! Counting without touching a counter for each byte.
//!
//! ```text
//! sort the bytes into four piles by their top two bits
//! for each pile, and each octet (eight consecutive values) of its 64 values:
//!     turn each byte into one set bit if it is in the octet, else into zero
//!     add these up bit by bit in carry-save adders; only every 16th carry is counted for real
//! ```

use std::arch::x86_64::*;

use super::{bytes, load, store};
use crate::code::Counts;
use crate::kernel::huffman::{portable, prefetch};

/// The vectors that one pass of the adders takes.
const BATCH: usize = 16;
const BATCH_BYTES: usize = BATCH * 64;
/// How many vectors are sorted before the piles are counted. All piles together fit the L1 cache.
const STRIDE: usize = 64;
const PILE_ROOM: usize = BATCH_BYTES + STRIDE * 64 + 64;
/// Below this size, emptying the adders costs more than they save.
const WORTH_FROM: usize = 4096;

/// For one octet: at each of the 512 bit positions, a binary number in four vectors, and what overflowed it.
#[derive(Clone, Copy)]
struct Adder {
    digits: [__m512i; 4],
    /// Eight 64-bit sums, one for each value of the octet, in units of 16.
    sixteens: __m512i,
}

#[repr(align(64))]
struct Piles([[u8; PILE_ROOM]; 4]);

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg,gfni,popcnt")]
pub(super) fn count(bytes: &[u8]) -> Counts {
    if bytes.len() < WORTH_FROM {
        return portable::count(bytes);
    }
    let zero = _mm512_setzero_si512();
    let mut adders = [[Adder { digits: [zero; 4], sixteens: zero }; 8]; 4];
    let (mut piles, mut heights) = (Piles([[0; PILE_ROOM]; 4]), [0; 4]);
    let (vectors, rest) = bytes.as_chunks::<64>();
    for stride in vectors.chunks(STRIDE) {
        if _mm512_movepi8_mask(stride.iter().fold(zero, |any, bytes| _mm512_or_si512(any, load(bytes)))) == 0
        {
            sort::<true>(stride, &mut piles, &mut heights);
        } else {
            sort::<false>(stride, &mut piles, &mut heights);
        }
        for ((pile, height), adders) in piles.0.iter_mut().zip(&mut heights).zip(&mut adders) {
            let batches = pile[..*height].as_chunks().0;
            add_batches(batches, adders);
            let counted = size_of_val(batches);
            if counted > 0 {
                pile.copy_within(counted..*height, 0);
                *height -= counted;
            }
        }
    }

    let mut counts = Counts::default();
    let quarters = counts.0.as_chunks_mut::<64>().0;
    for (((pile, height), adders), quarter) in piles.0.iter_mut().zip(heights).zip(&mut adders).zip(quarters)
    {
        // The last batch is filled up with the pile's first value, and that is taken off again.
        pile[height..BATCH_BYTES].fill(0);
        add_batches(&pile.as_chunks().0[..1], adders);
        for (adder, octet) in adders.iter().zip(quarter.as_chunks_mut::<8>().0) {
            let mut total = adder.sixteens;
            for &digit in adder.digits.iter().rev() {
                total = _mm512_add_epi64(_mm512_add_epi64(total, total), sum_by_bit(count_by_bit(digit)));
            }
            let mut wide = [0_u64; 8];
            store(&mut wide, total);
            *octet = wide.map(|count| count as u32);
        }
        quarter[0] -= (BATCH_BYTES - height) as u32;
    }
    counts.add(rest);
    counts
}

/// Appends each byte to the pile of its top two bits. `ASCII` says that no top bit is set.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi2,popcnt")]
fn sort<const ASCII: bool>(stride: &[[u8; 64]], piles: &mut Piles, heights: &mut [usize; 4]) {
    assert!(stride.len() <= STRIDE && heights.iter().all(|&height| height < BATCH_BYTES));
    let mut tops = *heights;
    for bytes in stride {
        // The next stride arrives while this one is counted.
        prefetch(bytes, STRIDE * 64);
        let vector = load(bytes);
        let (bit7, bit6) =
            (_mm512_movepi8_mask(vector), _mm512_movepi8_mask(_mm512_add_epi8(vector, vector)));
        let masks = if ASCII {
            [!bit6, bit6, 0, 0]
        } else {
            [!bit7 & !bit6, !bit7 & bit6, bit7 & !bit6, bit7 & bit6]
        };
        for (k, mask) in masks.into_iter().enumerate().take(if ASCII { 2 } else { 4 }) {
            // The form that zeroes the rest waits for its destination on Zen 4.
            let picked = _mm512_mask_compress_epi8(vector, mask, vector);
            // SAFETY: by the assertion, a pile starts below `BATCH_BYTES` and grows by at most
            // `STRIDE` vectors, so this store ends within `PILE_ROOM`.
            unsafe { _mm512_storeu_si512(piles.0[k].as_mut_ptr().add(tops[k]).cast(), picked) };
            tops[k] += mask.count_ones() as usize;
        }
    }
    *heights = tops;
}

#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi,avx512bitalg,gfni")]
fn add_batches(batches: &[[u8; BATCH_BYTES]], adders: &mut [Adder; 8]) {
    if batches.is_empty() {
        return;
    }
    let mut one_hot = load(&bytes!(|value| if value < 8 { 1 << value } else { 0 }));
    for adder in adders {
        let [mut ones, mut twos, mut fours, mut eights] = adder.digits;
        // A pile holds too few batches to overflow these bytes.
        let mut sixteens = _mm512_setzero_si512();
        for batch in batches {
            let bits = |k: usize| _mm512_permutexvar_epi8(load(&batch.as_chunks::<64>().0[k]), one_hot);
            let mut two = |k: usize| carry(&mut ones, bits(k), bits(k + 1));
            let mut four = |k: usize| carry(&mut twos, two(k), two(k + 2));
            let mut eight = |k: usize| carry(&mut fours, four(k), four(k + 4));
            sixteens = _mm512_add_epi8(sixteens, count_by_bit(carry(&mut eights, eight(0), eight(8))));
        }
        *adder = Adder {
            digits: [ones, twos, fours, eights],
            sixteens: _mm512_add_epi64(adder.sixteens, sum_by_bit(sixteens)),
        };
        one_hot = _mm512_alignr_epi64::<7>(one_hot, one_hot);
    }
}

/// A full adder at each bit position: `digit` becomes the sum's low bit, and the high bit is returned.
#[inline]
#[target_feature(enable = "avx512bw")]
fn carry(digit: &mut __m512i, a: __m512i, b: __m512i) -> __m512i {
    *digit = _mm512_ternarylogic_epi64::<0x96>(*digit, a, b);
    // The majority, told from the new digit so that no register has to be copied.
    _mm512_ternarylogic_epi64::<0xD4>(a, b, *digit)
}

/// In each 64-bit element, byte `k` of the result says how many of the eight bytes have bit `k` set.
#[inline]
#[target_feature(enable = "avx512bw,avx512bitalg,gfni")]
fn count_by_bit(vector: __m512i) -> __m512i {
    _mm512_popcnt_epi8(_mm512_gf2p8affine_epi64_epi8::<0>(load(&bytes!(|k| 1 << (k % 8))), vector))
}

/// Element `k` of the result is the sum of byte `k` of all elements.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi")]
fn sum_by_bit(counts: __m512i) -> __m512i {
    _mm512_sad_epu8(
        _mm512_permutexvar_epi8(load(&bytes!(|k| k % 8 * 8 + k / 8)), counts),
        _mm512_setzero_si512(),
    )
}
