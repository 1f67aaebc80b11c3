//! Deflate blocks (RFC 1951) of literals alone, each of the kind that is smallest.

use std::sync::LazyLock;

use super::bits::Deflated;
use super::code::{Code, MAX_LITERAL_LEN};
use crate::code::Counts;

const END_OF_BLOCK: usize = 256;
/// The bytes and the end of the block. The symbols that start a match are never declared.
const LITERALS: usize = 257;
/// No distance is ever used, but some readers refuse a table with fewer than two codewords.
const DISTANCE_LENS: [u8; 2] = [1, 1];
const MAX_STORED: usize = u16::MAX as usize;

/// The code that the standard fixes. It needs no header, and so wins on a few dozen bytes.
static FIXED: LazyLock<Code<288>> = LazyLock::new(|| {
    Code::canonical(std::array::from_fn(|symbol| match symbol {
        144..256 => 9,
        256..280 => 7,
        _ => 8,
    }))
});

#[derive(Clone, Copy)]
enum Kind {
    Stored,
    Fixed,
    Dynamic,
}

/// Writes `bytes`, which are not empty and have these `counts`. `last` ends the stream.
pub fn write(out: &mut Deflated, bytes: &[u8], counts: &Counts, last: bool) {
    let mut weights = [1; LITERALS];
    weights[..END_OF_BLOCK].copy_from_slice(&counts.0);
    let code = Code::huffman(&weights, MAX_LITERAL_LEN);
    let header = Header::new(&code);

    let dynamic = header.bit_len() + code.payload_bits(&weights);
    let fixed = FIXED.payload_bits(&weights);
    let stored = 8 * (bytes.len() + 5 * bytes.len().div_ceil(MAX_STORED));
    if stored <= dynamic.min(fixed) {
        let pieces = bytes.len().div_ceil(MAX_STORED);
        bytes.chunks(MAX_STORED).zip(1..).for_each(|(piece, nth)| store(out, piece, last && nth == pieces));
    } else if fixed <= dynamic {
        start(out, Kind::Fixed, last);
        finish(out, &FIXED, bytes);
    } else {
        start(out, Kind::Dynamic, last);
        header.write(out);
        finish(out, &code, bytes);
    }
}

/// Ends the stream with an empty block, when no block of bytes was known to be the last.
pub fn write_end(out: &mut Deflated) {
    start(out, Kind::Fixed, true);
    finish(out, &FIXED, &[]);
}

/// Reaches a byte boundary without ending the stream, which only a stored block can do.
pub fn write_boundary(out: &mut Deflated) {
    if !out.is_aligned() {
        store(out, &[], false);
    }
}

fn start(out: &mut Deflated, kind: Kind, last: bool) {
    out.put(last.into(), 1);
    out.put(kind as u32, 2);
}

fn finish<const N: usize>(out: &mut Deflated, code: &Code<N>, bytes: &[u8]) {
    out.put_literals(code, bytes);
    out.put_symbol(code, END_OF_BLOCK);
}

fn store(out: &mut Deflated, bytes: &[u8], last: bool) {
    start(out, Kind::Stored, last);
    let (out, len) = (out.align(), bytes.len() as u16);
    out.extend_from_slice([len.to_le_bytes(), (!len).to_le_bytes()].as_flattened());
    out.extend_from_slice(bytes);
}

/// A symbol of the header's own alphabet that stands for a run of codeword lengths.
struct Repeat {
    symbol: u8,
    shortest: usize,
    extra_bits: u8,
}

const REPEAT_LAST: Repeat = Repeat { symbol: 16, shortest: 3, extra_bits: 2 };
const FEW_ZEROS: Repeat = Repeat { symbol: 17, shortest: 3, extra_bits: 3 };
const MANY_ZEROS: Repeat = Repeat { symbol: 18, shortest: 11, extra_bits: 7 };
/// The order in which the lengths of the header's own code are sent.
const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const MAX_HEADER_LEN: u32 = 7;

/// A codeword length, or a [`Repeat`] with its count.
struct Token {
    symbol: u8,
    extra: u8,
    extra_bits: u8,
}

/// A dynamic block's header: its codeword lengths, run-length coded and then Huffman coded.
struct Header {
    tokens: Vec<Token>,
    code: Code<{ ORDER.len() }>,
    /// How much of [`ORDER`] is sent; the rest has no codewords.
    sent: usize,
}

impl Header {
    fn new(literals: &Code<LITERALS>) -> Self {
        let mut tokens = Vec::with_capacity(LITERALS + DISTANCE_LENS.len());
        for run in literals.lens.chunk_by(u8::eq).chain([&DISTANCE_LENS[..]]) {
            push_run(&mut tokens, run[0], run.len());
        }
        // Two symbols are sure to occur: 257 literals cannot all have the distances' one bit.
        let mut counts = [0; ORDER.len()];
        tokens.iter().for_each(|token| counts[usize::from(token.symbol)] += 1);
        let unused = ORDER.iter().rev().take_while(|&&symbol| counts[symbol] == 0).count();
        Self { tokens, code: Code::huffman(&counts, MAX_HEADER_LEN), sent: ORDER.len() - unused }
    }

    fn bit_len(&self) -> usize {
        let bits = |token: &Token| usize::from(self.code.lens[usize::from(token.symbol)] + token.extra_bits);
        5 + 5 + 4 + 3 * self.sent + self.tokens.iter().map(bits).sum::<usize>()
    }

    fn write(&self, out: &mut Deflated) {
        // Each table's size is sent as its excess over the least that the standard allows.
        out.put(LITERALS as u32 - 257, 5);
        out.put(DISTANCE_LENS.len() as u32 - 1, 5);
        out.put(self.sent as u32 - 4, 4);
        ORDER[..self.sent].iter().for_each(|&symbol| out.put(self.code.lens[symbol].into(), 3));
        for token in &self.tokens {
            out.put_symbol(&self.code, token.symbol.into());
            out.put(token.extra.into(), token.extra_bits);
        }
    }
}

/// Spells `count` codewords in a row that have `len` bits.
fn push_run(tokens: &mut Vec<Token>, len: u8, mut count: usize) {
    let plain = || Token { symbol: len, extra: 0, extra_bits: 0 };
    let repeats: &[Repeat] = if len == 0 {
        &[MANY_ZEROS, FEW_ZEROS]
    } else {
        tokens.push(plain());
        count -= 1;
        &[REPEAT_LAST]
    };
    for &Repeat { symbol, shortest, extra_bits } in repeats {
        while count >= shortest {
            let extra = (count - shortest).min((1 << extra_bits) - 1);
            tokens.push(Token { symbol, extra: extra as u8, extra_bits });
            count -= shortest + extra;
        }
    }
    tokens.extend((0..count).map(|_| plain()));
}
