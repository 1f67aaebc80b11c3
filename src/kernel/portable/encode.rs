//! Encoding a lane at a time, five codewords to a store.

use crate::kernel::lane_writer::{Codewords, LANE_ROOM, Lanes};
use crate::kernel::{LANES, Round};

/// Each lane passes over this many rounds before the next one does, so that they stay in the L1 cache.
const TILE: usize = 64;

#[inline(always)]
pub(in crate::kernel) fn encode(codewords: &Codewords, rounds: &[Round], out: &mut Lanes) {
    // Widened with the codeword still at the top and the length still at the bottom.
    let entries =
        codewords.0.map(|e| u64::from(e & !Codewords::LEN_MASK) << 48 | u64::from(e & Codewords::LEN_MASK));
    let rooms = out.room.as_chunks_mut::<LANE_ROOM>().0;
    // The bits of each lane's unfinished byte, at the top of a word.
    let mut unfinished = [0; LANES];
    for tile in rounds.chunks(TILE) {
        for lane in 0..LANES {
            let (room, mut pending, mut bits) =
                (&mut rooms[lane], unfinished[lane], usize::from(out.bits[lane]));
            for round in tile {
                // Joined from last to first, each entry is the shift that makes room for it. The
                // lengths litter the low four bits only, and 55 bits of codewords do not reach those.
                let (mut joined, mut sum) = (0_u64, 0_u64);
                for row in round.iter().rev() {
                    let entry = entries[usize::from(row[lane])];
                    joined = joined.wrapping_shr(entry as u32) | entry;
                    sum = sum.wrapping_add(entry);
                }
                let (used, len) = (bits % 8, usize::from(sum as u8));
                pending |= (joined & !u64::from(Codewords::LEN_MASK)) >> used;
                room[bits / 8..bits / 8 + 8].copy_from_slice(&pending.to_be_bytes());
                pending = pending.wrapping_shl((used + len) as u32 & !7);
                bits += len;
            }
            (unfinished[lane], out.bits[lane]) = (pending, bits as u16);
        }
    }
}
