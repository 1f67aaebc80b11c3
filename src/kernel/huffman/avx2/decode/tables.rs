//! The limits as vectors, for inverted bits. Long codewords are then small numbers: no level of the
//! tree has more than 256 nodes, so every codeword fits a byte, and so do the last two limits.

use super::super::{POWERS, Steps, steps};
use crate::kernel::huffman::Limits;

#[repr(C, align(32))]
pub(super) struct Tables {
    /// For 5 to 8 bits, the highest first byte of a longer codeword. For 9 and 10, its highest first ten bits.
    pub bounds: [[i8; 32]; 6],
    /// By a window's first four bits: what turns the sum of the comparisons with the bounds into the
    /// length. That takes care of codewords of up to four bits, and of the comparisons being signed.
    pub by_nibble: [u8; 16],
    /// By length: a codeword's rank plus its inverted value.
    pub to_rank: [u8; 16],
    /// By rank.
    pub symbols: Steps<16>,
    // The rest is the same for every code, and is here so that one register reaches all.
    pub sevens: [u8; 32],
    pub dword_sevens: [u32; 8],
    pub nibbles: [u8; 32],
    pub sixteens: [u8; 32],
    pub powers: [[u8; 16]; 2],
    /// Turns a word of each of two lanes into their slices, by turns and from the top.
    pub slicing: [u8; 16],
}

impl Tables {
    #[inline(always)]
    pub fn new(limits: &Limits) -> Self {
        let bounds: [i8; 6] = std::array::from_fn(|k| {
            let longer = (1 << 16) - limits.code.first_codeword(6 + k as u32);
            (longer >> if k < 4 { 8 } else { 6 }).wrapping_sub(1) as i8
        });
        let by_nibble = std::array::from_fn(|nibble| {
            let parts = [nibble << 4, (nibble << 6).min(255)];
            let above = (0..6).filter(|&k| parts[k / 4] as i8 > bounds[k]).count();
            limits.decode(!((nibble as u64) << 60)).1 as u8 + above as u8
        });
        let to_rank = std::array::from_fn(|len| limits.to_rank[len].wrapping_add(!(u16::MAX << len) as u8));
        Self {
            bounds: bounds.map(|bound| [bound; 32]),
            by_nibble,
            to_rank,
            symbols: steps(limits.code.by_rank()),
            sevens: [7; 32],
            dword_sevens: [7; 8],
            nibbles: [15; 32],
            sixteens: [16; 32],
            powers: POWERS,
            slicing: [6, 7, 14, 15, 4, 5, 12, 13, 2, 3, 10, 11, 0, 1, 8, 9],
        }
    }
}
