//! The bits of every token under a block's two codes.

use super::code::Code;
use super::token::{self, DISTANCES, HEADS, Head, SYMBOLS, Token};

pub struct Spellings {
    /// A codeword and its extra bits, above a byte that holds their length.
    heads: [u32; Token::HEADS],
    tails: [Tail; Token::TAILS],
}

/// A distance shifted by `word_len`, plus `offset`, is its codeword and extra bits. All 0 for a literal.
#[derive(Clone, Copy, Default)]
struct Tail {
    offset: u32,
    word_len: u8,
    len: u8,
}

impl Spellings {
    pub fn new(symbols: &Code<SYMBOLS>, distances: &Code<DISTANCES>) -> Self {
        let heads = std::array::from_fn(|head| {
            let Head { symbol, extra, extra_bits } = HEADS[head];
            let (word, len) = (symbols.words[usize::from(symbol)], symbols.lens[usize::from(symbol)]);
            (u32::from(word) | u32::from(extra) << len) << 8 | u32::from(len + extra_bits)
        });
        let mut tails = [Tail::default(); Token::TAILS];
        for (symbol, tail) in tails[..DISTANCES].iter_mut().enumerate() {
            let (word, word_len) = (u32::from(distances.words[symbol]), distances.lens[symbol]);
            let offset = word.wrapping_sub(token::distance_base(symbol) << word_len);
            *tail = Tail { offset, word_len, len: word_len + token::distance_extra_bits(symbol) };
        }
        Self { heads, tails }
    }

    /// The token's bits, the first of them lowest, and how many they are.
    #[inline(always)]
    pub fn spell(&self, token: Token) -> (u64, u32) {
        let (head, tail) = (self.heads[token.head()], self.tails[token.tail()]);
        let distance = token.distance().wrapping_shl(tail.word_len.into()).wrapping_add(tail.offset);
        (u64::from(head >> 8) | u64::from(distance).wrapping_shl(head), (head & 0xFF) + u32::from(tail.len))
    }
}
