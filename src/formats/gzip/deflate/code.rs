//! Deflate's codes: our tree gives the lengths, and RFC 1951 derives the codewords from them.

use crate::code::{Tree, limit};

/// The longest codeword that deflate allows.
pub const MAX_LEN: u32 = 15;
/// With this limit four literals are written at once, for next to no loss.
pub const MAX_LITERAL_LEN: u32 = 14;

/// A prefix code for the symbols below `N`.
pub struct Code<const N: usize> {
    /// Reversed, because deflate sends a codeword's first bit first and numbers their last.
    pub words: [u16; N],
    /// 0 for a symbol that has no codeword.
    pub lens: [u8; N],
}

impl<const N: usize> Code<N> {
    /// The Huffman code of at most `max_len` bits for `counts`, at least two of which are not 0.
    pub fn huffman(counts: &[u32; N], max_len: u32) -> Self {
        let weight = |symbol: usize| u64::from(counts[symbol]);
        let tree =
            Tree::build((0..N).map(|symbol| (symbol, weight(symbol))).filter(|&(_, weight)| weight > 0));
        let mut lens = [0; N];
        for leaf in limit::leaves(&tree, weight, max_len) {
            lens[leaf.symbol] = leaf.depth as u8;
        }
        Self::canonical(lens)
    }

    /// Numbers the codewords by length, and those of one length by symbol.
    pub fn canonical(lens: [u8; N]) -> Self {
        let mut with_len = [0_u32; 16];
        lens.iter().for_each(|&len| with_len[usize::from(len)] += 1);
        let mut next = [0; 16];
        for len in 2..next.len() {
            next[len] = (next[len - 1] + with_len[len - 1]) << 1;
        }
        let mut words = [0; N];
        for (word, &len) in words.iter_mut().zip(&lens).filter(|&(_, &len)| len > 0) {
            *word = (next[usize::from(len)] as u16).reverse_bits() >> (16 - len);
            next[usize::from(len)] += 1;
        }
        Self { words, lens }
    }

    /// How many bits the codewords of a string with these counts take.
    pub fn payload_bits(&self, counts: &[u32]) -> usize {
        self.lens.iter().zip(counts).map(|(&len, &count)| u32::from(len) * count).sum::<u32>() as usize
    }
}
