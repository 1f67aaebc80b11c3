//! Coding 1, 4 or 8 lanes with scalar instructions. Symbol `i` is in lane `i` modulo their number.

use super::margins::safe_rounds;
use super::pen::Pen;
use super::windows::Windows;
use super::word::Word;
use super::{Codewords, Kernel, Limits, ROWS};
use crate::bits::BitReader;
use crate::code::{ByteCode, MAX_LEN};

/// Below this many symbols a table does not pay for itself.
const TABLE_FROM: usize = 48;

/// The room for a lane of this many symbols: its longest contents, and the overhang of a store.
pub(super) fn room(symbols: usize) -> usize {
    symbols * MAX_LEN as usize / 8 + 16
}

/// Writes a lane to each equal share of `room`. `bits` says with how many zeros each starts, fewer
/// than 8, and then how long it has become.
pub(super) fn encode(
    kernel: Kernel,
    codewords: &Codewords,
    symbols: &[u8],
    room: &mut [u8],
    bits: &mut [usize],
) {
    let entries = codewords.wide();
    kernel.run(
        #[inline(always)]
        || {
            let count = bits.len();
            for (lane, (room, bits)) in room.chunks_exact_mut(room.len() / count).zip(bits).enumerate() {
                let symbols = symbols.get(lane..).unwrap_or_default();
                *bits = match count {
                    1 => encode_lane::<1>(&entries, symbols, room, *bits),
                    4 => encode_lane::<4>(&entries, symbols, room, *bits),
                    8 => encode_lane::<8>(&entries, symbols, room, *bits),
                    _ => unreachable!("a section has no {count} lanes"),
                };
            }
        },
    );
}

/// Writes every `STEP`th symbol behind `lead` zeros, and returns how many bits that makes.
#[inline(always)]
fn encode_lane<const STEP: usize>(
    entries: &[u64; 256],
    symbols: &[u8],
    lane: &mut [u8],
    lead: usize,
) -> usize {
    assert!(lead < 8 && lane.len() >= room(symbols.len().div_ceil(STEP)));
    let mut pen = Pen::new(lane.as_mut_ptr(), lead as u32);
    let rounds = symbols.as_chunks::<STEP>().0.as_chunks::<ROWS>().0;
    for round in rounds {
        // SAFETY: by the assertion the lane has room for all symbols at `MAX_LEN` bits, and a store more.
        unsafe { pen.write(round.iter().map(|row| entries[usize::from(row[0])])) };
    }
    let rest = symbols[size_of_val(rounds)..].iter().step_by(STEP);
    // SAFETY: as above.
    unsafe { pen.write(rest.map(|&symbol| entries[usize::from(symbol)])) };
    pen.bits_from(lane.as_ptr())
}

/// Fills `out` from the lanes at `positions`, and moves those on. Bits past the data read as zeros.
pub(super) fn decode(kernel: Kernel, code: &ByteCode, data: &[u8], positions: &mut [u32], out: &mut [u8]) {
    if let ([position], ..TABLE_FROM) = (&mut *positions, out.len()) {
        return Limits::new(code).decode_run(data, position, out);
    }
    let mut table = Windows::EMPTY;
    table.fill(code, code.depth());
    kernel.run(
        #[inline(always)]
        || match positions.len() {
            1 => table.decode::<1>(data, positions, out),
            4 => table.decode::<4>(data, positions, out),
            8 => table.decode::<8>(data, positions, out),
            count => unreachable!("a section has no {count} lanes"),
        },
    );
}

impl Windows {
    #[inline(always)]
    fn decode<const N: usize>(&self, data: &[u8], positions: &mut [u32], out: &mut [u8]) {
        let mut from: [u32; N] = std::array::from_fn(|lane| positions[lane]);
        let (rounds, depth) = (out.as_chunks_mut::<N>().0.as_chunks_mut::<ROWS>().0, self.depth);
        let mut done = 0;
        while let count @ 1.. = safe_rounds(ROWS, data, &from).min(rounds.len() - done) {
            for round in &mut rounds[done..done + count] {
                // SAFETY: `safe_rounds` allowed this round's 8-byte loads.
                let mut words = from.map(|position| unsafe { Word::load(data, position) });
                for row in round {
                    for (word, symbol) in words.iter_mut().zip(row) {
                        // SAFETY: the depth is from 1 to `MAX_LEN`, so the index is below `TABLE_LEN`.
                        let entry = unsafe { *self.entries.get_unchecked(word.first(depth)) };
                        word.consume(entry.into());
                        *symbol = (entry >> 8) as u8;
                    }
                }
                from.iter_mut().zip(words).for_each(|(position, word)| word.move_on(position));
            }
            done += count;
        }
        positions.copy_from_slice(&from);
        for (k, symbol) in out[done * ROWS * N..].iter_mut().enumerate() {
            let window = BitReader::window(data, positions[k % N].into()) >> (64 - depth);
            let [len, found] = self.entries[window as usize].to_le_bytes();
            (*symbol, positions[k % N]) = (found, positions[k % N] + u32::from(len));
        }
    }
}
