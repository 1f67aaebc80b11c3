//! Encoding two lanes at a time, five codewords to a store.
//!
//! A lane's word always holds its last 64 bits, so its unfinished byte is simply written again.

use crate::kernel::huffman::lane_writer::{Codewords, LANE_ROOM, Lanes};
use crate::kernel::huffman::{LANES, MAX_SYMBOLS, Round};

/// Each lane passes over this many rounds before the next one does, so that they stay in the L1 cache.
const TILE: usize = 56;
/// How many lanes go side by side, to hide the latency of the shifts.
const ABREAST: usize = 2;

#[derive(Clone, Copy)]
struct Lane {
    word: u64,
    /// The lane's unfinished byte, and how many bits there are from its start.
    at: *mut u8,
    bits: u32,
}

pub(super) fn encode(codewords: &Codewords, rounds: &[Round], out: &mut Lanes) {
    assert!(size_of_val(rounds) <= MAX_SYMBOLS);
    let (lens, values) = codewords.unpacked();
    let room = out.room.as_mut_ptr();
    let start = |lane: usize| room.wrapping_add(lane * LANE_ROOM);
    let mut lanes: [Lane; LANES] = std::array::from_fn(|lane| Lane { word: 0, at: start(lane), bits: 0 });
    for tile in rounds.chunks(TILE) {
        for (group, saved) in lanes.as_chunks_mut::<ABREAST>().0.iter_mut().enumerate() {
            let mut lanes = *saved;
            for round in tile {
                for (k, lane) in lanes.iter_mut().enumerate() {
                    for row in round {
                        let symbol = usize::from(row.as_chunks::<ABREAST>().0[group][k]);
                        lane.word = lane.word.wrapping_shl(lens[symbol].into()) | values[symbol];
                        lane.bits += u32::from(lens[symbol]);
                    }
                    // SAFETY: by the assertion a lane gets at most its share of `MAX_SYMBOLS` codewords of
                    // at most `MAX_LEN` bits, and `LANE_ROOM` is that and 64 bytes more.
                    unsafe {
                        lane.at.cast::<[u8; 8]>().write(lane.word.rotate_right(lane.bits).to_be_bytes())
                    };
                    lane.at = lane.at.wrapping_add(lane.bits as usize / 8);
                    lane.bits %= 8;
                }
            }
            *saved = lanes;
        }
    }
    for (number, lane) in lanes.iter().enumerate() {
        out.bits[number] = ((lane.at.addr() - start(number).addr()) * 8) as u16 + lane.bits as u16;
    }
}
