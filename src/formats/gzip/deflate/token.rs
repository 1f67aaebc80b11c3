//! What a parse yields: literals and matches, and deflate's two alphabets for them.

use std::ops::{AddAssign, Range};

pub const MIN_MATCH: usize = 3;
pub const MAX_MATCH: usize = 258;
pub const END_OF_BLOCK: usize = 256;
pub const LENGTH_SYMBOLS: Range<usize> = 257..286;
/// The first alphabet: bytes, the end of the block, and lengths. The last two symbols are never used.
pub const SYMBOLS: usize = 288;
/// The second alphabet. Its last two are never used either.
pub const DISTANCES: usize = 32;

/// A symbol of the first alphabet, and the bits that pick one of the lengths that it stands for.
#[derive(Clone, Copy)]
pub struct Head {
    pub symbol: u16,
    pub extra: u8,
    pub extra_bits: u8,
}

/// How each [`Token::head`] is sent.
pub static HEADS: [Head; Token::HEADS] = {
    let (mut heads, mut byte) = ([Head { symbol: 0, extra: 0, extra_bits: 0 }; Token::HEADS], 0);
    while byte < 256 {
        heads[byte].symbol = byte as u16;
        let (excess, bits) = (byte as u8, (byte | 4).ilog2() as u8 - 2);
        let symbol = LENGTH_SYMBOLS.start as u16 + (4 * bits + (excess >> bits)) as u16;
        heads[256 + byte] = Head { symbol, extra: excess % (1 << bits), extra_bits: bits };
        byte += 1;
    }
    // The longest match has a symbol to itself.
    heads[Token::HEADS - 1] = Head { symbol: LENGTH_SYMBOLS.end as u16 - 1, extra: 0, extra_bits: 0 };
    heads
};

/// How many extra bits follow a symbol of the first alphabet.
pub const fn length_extra_bits(symbol: usize) -> u8 {
    if symbol < 265 || symbol >= 285 { 0 } else { (symbol - 261) as u8 / 4 }
}

/// How many extra bits follow a distance's symbol.
pub const fn distance_extra_bits(symbol: usize) -> u8 {
    (symbol as u8 / 2).saturating_sub(1)
}

/// The least distance that `symbol` stands for.
pub const fn distance_base(symbol: usize) -> u32 {
    1 + if symbol < 2 { symbol as u32 } else { (2 + symbol as u32 % 2) << distance_extra_bits(symbol) }
}

/// The symbol for a distance from 1 to 32,768.
#[inline(always)]
pub fn distance_symbol(distance: usize) -> usize {
    let excess = distance as u32 - 1;
    let extra_bits = (excess | 2).ilog2() - 1;
    (2 * extra_bits + (excess >> extra_bits)) as usize % DISTANCES
}

/// A literal or a match, in one shape so that counting and writing need no branch.
///
/// | Bits | Literal | Match |
/// |---|---|---|
/// | 0 to 8, the head | The byte | 256 plus the length's excess over 3 |
/// | 9 to 14, the tail | 32 or more | The distance's symbol |
/// | 16 to 31 | 0 | The distance |
#[derive(Clone, Copy, Default)]
pub struct Token(u32);

impl Token {
    pub const HEADS: usize = 512;
    pub const TAILS: usize = 64;

    /// The tail varies with the byte, so that counting literals does not wait on one counter.
    #[inline(always)]
    pub fn literal(byte: u8) -> Self {
        Self((u32::from(byte) * 0x201) & 0x3EFF | 0x4000)
    }

    #[inline(always)]
    pub fn repeat(len: usize, distance: usize) -> Self {
        Self((256 + len - MIN_MATCH + (distance_symbol(distance) << 9) + (distance << 16)) as u32)
    }

    #[inline(always)]
    pub fn head(self) -> usize {
        self.0 as usize % Self::HEADS
    }

    #[inline(always)]
    pub fn tail(self) -> usize {
        self.0 as usize / Self::HEADS % Self::TAILS
    }

    #[inline(always)]
    pub fn distance(self) -> u32 {
        self.0 >> 16
    }
}

/// How often each symbol of the two alphabets occurs, the distances last.
#[derive(Clone)]
pub struct Tally(pub [u32; SYMBOLS + DISTANCES]);

impl Tally {
    pub fn of(tokens: &[Token]) -> Self {
        let mut counts = [0; Token::HEADS];
        for token in tokens {
            counts[usize::from(HEADS[token.head()].symbol) % Token::HEADS] += 1;
            counts[SYMBOLS + token.tail()] += 1;
        }
        Self(*counts.first_chunk().expect("there are more heads than symbols"))
    }

    pub fn symbols(&self) -> &[u32; SYMBOLS] {
        self.0.first_chunk().expect("the first alphabet")
    }

    pub fn distances(&self) -> &[u32; DISTANCES] {
        self.0.last_chunk().expect("the second alphabet")
    }
}

impl AddAssign<&Tally> for Tally {
    fn add_assign(&mut self, other: &Tally) {
        self.0.iter_mut().zip(&other.0).for_each(|(sum, count)| *sum += count);
    }
}
