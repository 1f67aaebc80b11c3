//! Encoding with scalar instructions: lane after lane, a tile of rows at a time, five codewords a store.

use super::pairs::{self, TILE};
use crate::kernel::huffman::lane_writer::{Codewords, LANE_ROOM, Lanes};
use crate::kernel::huffman::pen::Pen;
use crate::kernel::huffman::{LANES, MAX_SYMBOLS, ROWS, Round};

pub(super) fn encode(codewords: &Codewords, rounds: &[Round], out: &mut Lanes) {
    assert!(size_of_val(rounds) <= MAX_SYMBOLS);
    let room = out.room.as_mut_ptr();
    let start = |lane: usize| room.wrapping_add(lane * LANE_ROOM);
    let mut pens: [Pen; LANES] = std::array::from_fn(|lane| Pen::new(start(lane), 0));
    let (entries, mut rest) = (codewords.wide(), rounds);
    if let Some(table) = pairs::PairTable::new(&entries, rounds.len(), out.pairs) {
        let tiles;
        (tiles, rest) = rounds.as_chunks();
        for tile in tiles {
            // SAFETY: by the assertion a lane gets at most its share of `MAX_SYMBOLS` codewords of at
            // most `MAX_LEN` bits, and `LANE_ROOM` is that and 64 bytes more.
            unsafe { table.write(tile, &mut pens) };
        }
    }
    for tile in rest.chunks(2 * TILE / ROWS) {
        for (lane, saved) in pens.iter_mut().enumerate() {
            let mut pen = *saved;
            for round in tile {
                // SAFETY: as above.
                unsafe { pen.write(round.iter().map(|row| entries[usize::from(row[lane])])) };
            }
            *saved = pen;
        }
    }
    out.bits = std::array::from_fn(|lane| pens[lane].bits_from(start(lane)) as u16);
}
