//! The limits in registers.
//!
//! Two look-ups find a codeword's length: a window's first seven bits give its *class*, and the class
//! and the next three bits give the length. Most prefixes allow one length only, which is their
//! class. The three at most that straddle a limit have a class each.

use std::arch::x86_64::*;

use crate::code::MAX_LEN;
use crate::kernel::huffman::Limits;
use crate::kernel::huffman::avx512::{ByteMap, load};

pub(super) struct Tables {
    /// Times 8.
    class: [__m512i; 2],
    len: [__m512i; 2],
    pub to_rank: __m512i,
    pub by_rank: ByteMap,
}

impl Tables {
    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub fn new(limits: &Limits) -> Self {
        let mut class = limits.short_len.map(|len| len * 8);
        let mut len: [u8; 128] = std::array::from_fn(|k| k as u8 / 8);
        for shorter in 8..MAX_LEN as usize {
            let (prefix, own_class) = (usize::from(limits.last[shorter] >> 9), (shorter + 4) * 8);
            class[prefix + 1..].fill((shorter as u8 + 1) * 8);
            class[prefix] = own_class as u8;
            for next in 0..8 {
                len[own_class + next] = limits.decode(((prefix * 8 + next) as u64) << 54).1 as u8;
            }
        }
        let halves =
            |table: &[u8; 128]| [load(&table.as_chunks::<64>().0[0]), load(&table.as_chunks::<64>().0[1])];
        Self {
            class: halves(&class),
            len: halves(&len),
            to_rank: load::<u8, 64>(&std::array::from_fn(|k| limits.to_rank[k % 16])),
            by_rank: ByteMap::new(limits.code.by_rank()),
        }
    }

    /// The length of each lane's next codeword, in the low byte of its word.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    pub fn lens(&self, windows: __m512i) -> __m512i {
        let class = _mm512_permutex2var_epi8(self.class[0], _mm512_srli_epi16::<9>(windows), self.class[1]);
        // class | (next & 7)
        let index =
            _mm512_ternarylogic_epi64::<0xF8>(class, _mm512_srli_epi16::<6>(windows), _mm512_set1_epi16(7));
        _mm512_permutex2var_epi8(self.len[0], index, self.len[1])
    }
}
