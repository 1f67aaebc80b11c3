//! Deflate blocks, each of the kind that is smallest.

use std::sync::LazyLock;

use super::bits::Deflated;
use super::code::{Code, MAX_LEN, MAX_LITERAL_LEN};
use super::header::Header;
use super::spellings::Spellings;
use super::token::{self, DISTANCES, END_OF_BLOCK, SYMBOLS, Tally, Token};
use crate::code::Counts;
use crate::kernel::Kernel;

const MAX_STORED: usize = u16::MAX as usize;

/// The codes that the standard fixes. They need no header, and so win on a few dozen bytes.
static FIXED: LazyLock<Codes> = LazyLock::new(|| Codes {
    symbols: Code::canonical(std::array::from_fn(|symbol| match symbol {
        144..256 => 9,
        256..280 => 7,
        _ => 8,
    })),
    distances: Code::canonical([5; DISTANCES]),
});

#[derive(Clone, Copy)]
enum Kind {
    Stored,
    Fixed,
    Dynamic,
}

/// A code for each of the two alphabets.
struct Codes {
    symbols: Code<SYMBOLS>,
    distances: Code<DISTANCES>,
}

impl Codes {
    fn payload_bits(&self, tally: &Tally) -> usize {
        self.symbols.payload_bits(tally.symbols()) + self.distances.payload_bits(tally.distances())
    }
}

/// Writes `bytes`, which are not empty and have these `counts`, as literals. `last` ends the stream.
pub fn write_literals(out: &mut Deflated, bytes: &[u8], counts: &Counts, last: bool) {
    let mut tally = Tally([0; SYMBOLS + DISTANCES]);
    tally.0[..END_OF_BLOCK].copy_from_slice(&counts.0);
    write(out, bytes, tally, MAX_LITERAL_LEN, last, |out, codes| out.put_literals(&codes.symbols, bytes));
}

/// Writes `tokens`, which spell `bytes` and have this `tally`.
pub fn write_tokens(
    out: &mut Deflated,
    kernel: Kernel,
    bytes: &[u8],
    tokens: &[Token],
    tally: &Tally,
    last: bool,
) {
    write(out, bytes, tally.clone(), MAX_LEN, last, |out, codes| {
        let spellings = Spellings::new(&codes.symbols, &codes.distances);
        kernel.run(
            #[inline(always)]
            || out.put_tokens(&spellings, tokens),
        );
    });
}

fn write(
    out: &mut Deflated,
    bytes: &[u8],
    mut tally: Tally,
    max_len: u32,
    last: bool,
    put_payload: impl FnOnce(&mut Deflated, &Codes),
) {
    tally.0[END_OF_BLOCK] = 1;
    let own = Codes {
        symbols: Code::huffman(tally.symbols(), max_len),
        distances: Code::huffman(&with_two_symbols(*tally.distances()), max_len),
    };
    let header = Header::new(&own.symbols.lens, &own.distances.lens);

    let dynamic = header.bit_len() + own.payload_bits(&tally);
    let fixed = FIXED.payload_bits(&tally);
    let stored = 8 * (bytes.len() + 5 * bytes.len().div_ceil(MAX_STORED));
    if stored <= dynamic.min(fixed) + extra_bits(&tally) {
        let pieces = bytes.len().div_ceil(MAX_STORED);
        bytes.chunks(MAX_STORED).zip(1..).for_each(|(piece, nth)| store(out, piece, last && nth == pieces));
        return;
    }
    let codes = if fixed <= dynamic {
        start(out, Kind::Fixed, last);
        &*FIXED
    } else {
        start(out, Kind::Dynamic, last);
        header.write(out);
        &own
    };
    put_payload(out, codes);
    out.put_symbol(&codes.symbols, END_OF_BLOCK);
}

/// Some readers refuse a table of distances with fewer than two codewords.
fn with_two_symbols(mut counts: [u32; DISTANCES]) -> [u32; DISTANCES] {
    for spare in 0..2 {
        if counts.iter().filter(|&&count| count > 0).count() < 2 {
            counts[spare] = counts[spare].max(1);
        }
    }
    counts
}

/// The bits that follow the codewords of lengths and distances, whatever the code.
fn extra_bits(tally: &Tally) -> usize {
    let sum = |counts: &[u32], bits: fn(usize) -> u8| -> usize {
        counts.iter().enumerate().map(|(symbol, &count)| count as usize * usize::from(bits(symbol))).sum()
    };
    sum(tally.symbols(), token::length_extra_bits) + sum(tally.distances(), token::distance_extra_bits)
}

/// Ends the stream with an empty block, when no block of bytes was known to be the last.
pub fn write_end(out: &mut Deflated) {
    start(out, Kind::Fixed, true);
    out.put_symbol(&FIXED.symbols, END_OF_BLOCK);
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

fn store(out: &mut Deflated, bytes: &[u8], last: bool) {
    start(out, Kind::Stored, last);
    let (out, len) = (out.align(), bytes.len() as u16);
    out.extend_from_slice([len.to_le_bytes(), (!len).to_le_bytes()].as_flattened());
    out.extend_from_slice(bytes);
}
