//! A dynamic block's header: its codeword lengths, run-length coded and then Huffman coded.

use super::bits::Deflated;
use super::code::Code;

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
struct Entry {
    symbol: u8,
    extra: u8,
    extra_bits: u8,
}

pub struct Header {
    /// How many lengths each of the block's two codes declares.
    declared: [usize; 2],
    entries: Vec<Entry>,
    code: Code<{ ORDER.len() }>,
    /// How much of [`ORDER`] is sent; the rest has no codewords.
    sent: usize,
}

impl Header {
    /// Takes the codeword lengths of the two alphabets.
    pub fn new(symbols: &[u8], distances: &[u8]) -> Self {
        let used = |lens: &[u8]| lens.iter().rposition(|&len| len > 0).map_or(0, |last| last + 1);
        let declared = [used(symbols), used(distances)];
        let mut entries = Vec::with_capacity(declared[0] + declared[1]);
        for run in symbols[..declared[0]].chunk_by(u8::eq).chain(distances[..declared[1]].chunk_by(u8::eq)) {
            push_run(&mut entries, run[0], run.len());
        }
        let mut counts = [0; ORDER.len()];
        entries.iter().for_each(|entry| counts[usize::from(entry.symbol)] += 1);
        let unused = ORDER.iter().rev().take_while(|&&symbol| counts[symbol] == 0).count();
        Self { declared, entries, code: Code::huffman(&counts, MAX_HEADER_LEN), sent: ORDER.len() - unused }
    }

    pub fn bit_len(&self) -> usize {
        let bits = |entry: &Entry| usize::from(self.code.lens[usize::from(entry.symbol)] + entry.extra_bits);
        5 + 5 + 4 + 3 * self.sent + self.entries.iter().map(bits).sum::<usize>()
    }

    pub fn write(&self, out: &mut Deflated) {
        // Each table's size is sent as its excess over the least that the standard allows.
        out.put(self.declared[0] as u32 - 257, 5);
        out.put(self.declared[1] as u32 - 1, 5);
        out.put(self.sent as u32 - 4, 4);
        ORDER[..self.sent].iter().for_each(|&symbol| out.put(self.code.lens[symbol].into(), 3));
        for entry in &self.entries {
            out.put_symbol(&self.code, entry.symbol.into());
            out.put(entry.extra.into(), entry.extra_bits);
        }
    }
}

/// Spells `count` codewords in a row that have `len` bits.
fn push_run(entries: &mut Vec<Entry>, len: u8, mut count: usize) {
    let plain = || Entry { symbol: len, extra: 0, extra_bits: 0 };
    let repeats: &[Repeat] = if len == 0 {
        &[MANY_ZEROS, FEW_ZEROS]
    } else {
        entries.push(plain());
        count -= 1;
        &[REPEAT_LAST]
    };
    for &Repeat { symbol, shortest, extra_bits } in repeats {
        while count >= shortest {
            let extra = (count - shortest).min((1 << extra_bits) - 1);
            entries.push(Entry { symbol, extra: extra as u8, extra_bits });
            count -= shortest + extra;
        }
    }
    entries.extend((0..count).map(|_| plain()));
}
