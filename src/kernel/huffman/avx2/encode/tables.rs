//! Finding 32 codewords by shuffles, which take 16 table entries each and so are most of the work.
//!
//! A codeword's low byte and length are enough. No level of the tree has more than 256 nodes and
//! the long codewords come last, so any higher bits are ones. Mostly one byte will do for both, a
//! *seat*: each length gets benches of 16 seats, and a bench tells the length and the first codeword.

use super::super::{POWERS, Steps, steps};
use crate::code::MAX_LEN;

#[repr(C, align(32))]
pub(super) struct Tables {
    /// Tables for 128 bytes each. Either the first two have the seats, or they have the low bytes and the
    /// third has the lengths for both, a nibble each.
    pub steps: [Steps<8>; 3],
    pub bench_lens: [u8; 16],
    /// What turns a seat into its codeword's low byte.
    pub bench_offsets: [u8; 16],
    // The rest is the same for every code, and is here so that one register reaches all.
    /// By length: a codeword's high byte.
    pub high_bytes: [u8; 16],
    pub big_endian: [u8; 16],
    pub powers: [[u8; 16]; 2],
    pub sevens: [u8; 32],
    pub nibbles: [u8; 32],
    pub sixteens: [u8; 32],
    pub sixty_fours: [u8; 32],
    pub low_sevens: [u8; 32],
    /// Shuffle `k` widens the bytes `2k` and `2k + 1` of each 128 bits to 64 bits.
    pub two_bytes: [[u64; 4]; 8],
}

impl Tables {
    /// The tables of seats, unless the code needs more than 16 benches.
    #[inline(always)]
    pub fn of_seats(lens: &[u8; 256], low_bytes: &[u8; 256]) -> Option<Self> {
        let mut counts = [0_usize; 16];
        lens.iter().for_each(|&len| counts[usize::from(len % 16)] += 1);
        let (mut bench_lens, mut bench_offsets) = ([0; 16], [0; 16]);
        let (mut offsets, mut bench, mut first) = ([0_u8; 16], 0, 0);
        for len in 1..=MAX_LEN as usize {
            let end = bench + counts[len].div_ceil(16);
            offsets[len] = (first as u8).wrapping_sub((16 * bench) as u8);
            bench_lens.get_mut(bench..end)?.fill(len as u8);
            bench_offsets[bench..end].fill(offsets[len]);
            (bench, first) = (end, 2 * (first + counts[len]));
        }
        let seats =
            std::array::from_fn(|byte| low_bytes[byte].wrapping_sub(offsets[usize::from(lens[byte] % 16)]));
        Some(Self { bench_lens, bench_offsets, ..Self::new(&seats, &[0; 128]) })
    }

    #[inline(always)]
    pub fn of_codewords(lens: &[u8; 256], low_bytes: &[u8; 256]) -> Self {
        Self::new(low_bytes, &std::array::from_fn(|byte| lens[byte] | lens[128 + byte] << 4))
    }

    #[inline(always)]
    fn new(bytes: &[u8; 256], lens: &[u8; 128]) -> Self {
        Self {
            steps: [steps(bytes), steps(&bytes[128..]), steps(lens)],
            bench_lens: [0; 16],
            bench_offsets: [0; 16],
            high_bytes: [0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 3, 7, 0, 0, 0, 0],
            big_endian: [7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8],
            powers: POWERS,
            sevens: [7; 32],
            nibbles: [15; 32],
            sixteens: [16; 32],
            sixty_fours: [64; 32],
            low_sevens: [127; 32],
            two_bytes: std::array::from_fn(|k| [0, 1, 0, 1].map(|odd| !0xFF | (2 * k + odd) as u64)),
        }
    }
}
