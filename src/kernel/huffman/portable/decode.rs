//! Decoding by table: one symbol a look-up, or several where codewords are short.

use super::bursts;
use crate::code::{ByteCode, MAX_LEN};
use crate::kernel::huffman::margins::within_margins;
use crate::kernel::huffman::windows::Windows;
use crate::kernel::huffman::word::Word;
use crate::kernel::huffman::{LANES, Limits, Positions, ROWS, Row, prefetch};

/// Below this many rows a table does not pay for itself, and below this many one of bursts does not.
const WORTH_FROM: [usize; 2] = [16, 512];
/// How many lanes go side by side, to hide the latency of the look-ups.
const ABREAST: usize = 8;

pub(super) fn decode(limits: &Limits, data: &[u8], positions: &mut Positions, rows: &mut [Row]) -> usize {
    let mean_bits = positions[LANES - 1] as f32 / ((LANES - 1) * rows.len()) as f32;
    if rows.len() < WORTH_FROM[0] {
        0
    } else if rows.len() >= WORTH_FROM[1] && mean_bits < bursts::PAY_BELOW {
        bursts::decode(limits, data, positions, rows)
    } else {
        singly(limits.code, data, positions, rows)
    }
}

#[inline(never)]
fn singly(code: &ByteCode, data: &[u8], positions: &mut Positions, rows: &mut [Row]) -> usize {
    let mut table = Windows::EMPTY;
    table.fill(code, MAX_LEN);
    within_margins::<ROWS>(data, positions, rows, |positions, rounds| {
        for (count, round) in rounds.iter_mut().enumerate() {
            for (group, positions) in positions.as_chunks_mut::<ABREAST>().0.iter_mut().enumerate() {
                // A lane takes at least eight rounds for a cache line.
                prefetch(data, positions[count % ABREAST] as usize / 8 + 96);
                // SAFETY: `within_margins` passes only rounds that can load 8 bytes from each lane.
                let mut words = positions.map(|position| unsafe { Word::load(data, position) });
                for row in round.iter_mut() {
                    for (word, symbol) in words.iter_mut().zip(&mut row.as_chunks_mut::<ABREAST>().0[group]) {
                        let entry = table.entries[word.window()];
                        word.consume(entry.into());
                        *symbol = (entry >> 8) as u8;
                    }
                }
                positions.iter_mut().zip(words).for_each(|(position, word)| word.move_on(position));
            }
        }
    })
}
