//! The few small tables that decode a [`ByteCode`]. They fit in vector registers.
//!
//! ```text
//! window = the next 16 bits
//! length = the shortest length whose limit is not below window
//! rank   = the window's first `length` bits + to_rank[length]
//! symbol = by_rank[rank]
//! ```

use super::ROWS;
use crate::bits::BitReader;
use crate::code::{ByteCode, MAX_LEN};

pub(super) struct Limits<'a> {
    pub code: &'a ByteCode,
    /// By length: the highest window whose codeword is no longer. Only lengths that some codeword
    /// reaches mean anything, which those from 8 up always do.
    pub last: [u16; 16],
    /// By length: a codeword's rank minus its value, modulo 256.
    pub to_rank: [u8; 16],
    /// By a window's first seven bits: its codeword's length, or 8 if it is longer.
    pub short_len: [u8; 128],
}

impl<'a> Limits<'a> {
    pub fn new(code: &'a ByteCode) -> Self {
        let mut limits = Self { code, last: [u16::MAX; 16], to_rank: [0; 16], short_len: [8; 128] };
        for len in 1..=MAX_LEN {
            let (first, ranks) = (code.first_codeword(len), code.ranks(len));
            let end = first + ((ranks.len() as u32) << (16 - len));
            limits.last[len as usize] = end.wrapping_sub(1) as u16;
            limits.to_rank[len as usize] = (ranks.start as u8).wrapping_sub((first >> (16 - len)) as u8);
            if len < 8 {
                limits.short_len[first as usize >> 9..end as usize >> 9].fill(len as u8);
            }
        }
        limits
    }

    /// Fills `out` from one lane, a codeword at a time.
    #[inline]
    pub fn decode_run(&self, data: &[u8], position: &mut u32, out: &mut [u8]) {
        for group in out.chunks_mut(ROWS) {
            let mut bits = BitReader::window(data, (*position).into());
            for symbol in group {
                let len;
                (*symbol, len) = self.decode(bits);
                bits <<= len;
                *position += len;
            }
        }
    }

    /// The symbol whose codeword is at the top of `bits`, and the codeword's length.
    #[inline]
    pub fn decode(&self, bits: u64) -> (u8, u32) {
        let window = (bits >> 48) as u16;
        let beyond_8: u32 = self.last[8..MAX_LEN as usize].iter().map(|&last| u32::from(window > last)).sum();
        let len = u32::from(self.short_len[usize::from(window >> 9)]) + beyond_8;
        let rank = ((window >> (16 - len)) as u8).wrapping_add(self.to_rank[len as usize % 16]);
        (self.code.by_rank()[usize::from(rank)], len)
    }
}
