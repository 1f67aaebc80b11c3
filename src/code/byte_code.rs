//! The code of a section: a tree over bytes whose leaves never get shallower from left to right.
//!
//! In such a tree the codewords of one length are consecutive numbers, so a decoder finds a
//! codeword's length by comparison and its symbol by subtraction.

use std::ops::Range;

use super::{Counts, Leaf, Tree, limit, preorder};
use crate::bits::{BitReader, BitWriter};
use crate::error::{Damage, damage};

/// The longest codeword. Five of them fit the 57 bits that an unaligned 8-byte load is sure to give.
pub const MAX_LEN: u32 = 11;

/// A complete prefix code for 2 to 256 bytes. A symbol's *rank* is its leaf's place from the left.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ByteCode {
    by_rank: [u8; 256],
    /// How many codewords have at most each length.
    ends: [u16; MAX_LEN as usize + 1],
}

impl ByteCode {
    /// Reshapes `tree`, which was built from `counts` and has at least two leaves.
    pub fn new(tree: &Tree<u8>, counts: &Counts) -> Self {
        let leaves = limit::leaves(tree, |symbol| counts.weight(symbol), MAX_LEN);
        let mut by_rank = [0; 256];
        by_rank.iter_mut().zip(&leaves).for_each(|(symbol, leaf)| *symbol = leaf.symbol);
        let ends =
            std::array::from_fn(|len| leaves.partition_point(|leaf| leaf.depth as usize <= len) as u16);
        Self { by_rank, ends }
    }

    /// The code with these lengths, which must fill a tree. Bytes of one length are ranked by value.
    pub fn from_lens(lens: &[u8; 256]) -> Self {
        let (bytes, count) = super::counts::nonzero(lens);
        // A list for each length. Neighbours often go to the same one, so two halves take turns.
        let (mut lists, mut sizes) = ([[0; 256]; 16], [[0_u8; 16]; 2]);
        let (low, high) = bytes[..count].split_at(count / 2);
        let mut add = |half: usize, byte: u8| {
            let len = usize::from(lens[usize::from(byte)] % 16);
            lists[len][128 * half + usize::from(sizes[half][len] % 128)] = byte;
            sizes[half][len] += 1;
        };
        for (&low, &high) in low.iter().zip(high) {
            add(0, low);
            add(1, high);
        }
        high[low.len()..].iter().for_each(|&byte| add(1, byte));
        let (mut ranked, mut ends, mut rank) = ([0; 256 + 128], [0; MAX_LEN as usize + 1], 0);
        for len in 1..ends.len() {
            for (list, sizes) in lists[len].as_chunks::<128>().0.iter().zip(&sizes) {
                ranked[rank..][..128].copy_from_slice(list);
                rank += usize::from(sizes[len]);
            }
            ends[len] = rank as u16;
        }
        ranked[rank..][..128].fill(0);
        Self { by_rank: std::array::from_fn(|rank| ranked[rank]), ends }
    }

    /// The code that has `per_len[k]` codewords of `k + 1` bits, which must fill a tree.
    pub(super) const fn from_ranks(by_rank: [u8; 256], per_len: [u16; MAX_LEN as usize]) -> Self {
        let (mut ends, mut free, mut k) = ([0; MAX_LEN as usize + 1], 1, 0);
        while k < per_len.len() {
            (ends[k + 1], free) = (ends[k] + per_len[k], 2 * free - per_len[k]);
            k += 1;
        }
        assert!(free == 0);
        Self { by_rank, ends }
    }

    /// Writes f(T) with 8-bit symbols: 10n - 1 bits for n of them.
    pub fn write_header(&self, out: &mut BitWriter) {
        preorder::write(out, self.leaves(), |out, symbol| out.write(symbol.into(), 8));
    }

    #[inline(always)]
    pub fn read_header(input: &mut BitReader) -> Result<Self, Damage> {
        let mut code = Self { by_rank: [0; 256], ends: [0; MAX_LEN as usize + 1] };
        let (mut seen, mut rank, mut deepest) = ([false; 256], 0, 1);
        preorder::read(
            input,
            MAX_LEN,
            #[inline(always)]
            |input, depth| {
                let symbol = input.read_byte()?;
                if depth < deepest {
                    return Err(damage!("a leaf is {depth} deep where at least {deepest} is due"));
                }
                seen[usize::from(symbol)] = true;
                *code.by_rank.get_mut(rank).ok_or_else(|| damage!("a byte has two leaves"))? = symbol;
                (rank, deepest) = (rank + 1, depth);
                code.ends[depth as usize] = rank as u16;
                Ok(())
            },
        )?;
        // Looking for a repeat leaf by leaf would make each wait for the store of the one before.
        if usize::from(seen.iter().map(|&seen| u16::from(seen)).sum::<u16>()) < rank {
            return Err(damage!("a byte has two leaves"));
        }
        for len in 1..code.ends.len() {
            code.ends[len] = code.ends[len].max(code.ends[len - 1]);
        }
        Ok(code)
    }

    /// The symbols by rank, then zeros.
    pub fn by_rank(&self) -> &[u8; 256] {
        &self.by_rank
    }

    /// The ranks whose codewords have `len` bits.
    pub fn ranks(&self, len: u32) -> Range<usize> {
        self.ends[len as usize - 1].into()..self.ends[len as usize].into()
    }

    pub fn symbol_count(&self) -> usize {
        self.ranks(MAX_LEN).end
    }

    /// The leaves from left to right.
    pub fn leaves(&self) -> impl Iterator<Item = Leaf<u8>> {
        let mut depth = 1;
        (0..self.symbol_count()).map(move |rank| {
            while rank >= self.ends[depth].into() {
                depth += 1;
            }
            Leaf { symbol: self.by_rank[rank], depth: depth as u32 }
        })
    }

    /// The length of each byte's codeword, or 0.
    pub const fn lens(&self) -> [u8; 256] {
        let (mut lens, mut rank, mut len) = ([0; 256], 0, 1);
        while len < self.ends.len() {
            while rank < self.ends[len] as usize {
                lens[self.by_rank[rank] as usize] = len as u8;
                rank += 1;
            }
            len += 1;
        }
        lens
    }

    /// The length of the longest codeword.
    pub fn depth(&self) -> u32 {
        self.ends.iter().map(|&end| u32::from(end < self.ends[MAX_LEN as usize])).sum()
    }

    /// The lowest codeword of `len` bits at the top of 16 bits; 2¹⁶ if the shorter ones leave no room.
    pub fn first_codeword(&self, len: u32) -> u32 {
        (1..len).map(|shorter| (self.ranks(shorter).len() as u32) << (16 - shorter)).sum()
    }

    /// How many bits the codewords of a string with these counts take.
    pub fn payload_bits(&self, counts: &Counts) -> u64 {
        let weight = |len| self.by_rank[self.ranks(len)].iter().map(|&s| counts.weight(s)).sum::<u64>();
        (1..=MAX_LEN).map(|len| weight(len) * u64::from(len)).sum()
    }
}
