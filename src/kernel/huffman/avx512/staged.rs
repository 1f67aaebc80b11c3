//! A round's bits on their way from vectors to the lanes.
//!
//! Single stores beat a scatter instruction. They take their values from memory a few rounds after
//! the vectors put them there, since reading them back at once would stall the CPU.

use crate::kernel::huffman::lane_writer::{LANE_ROOM, Lanes};
use crate::kernel::huffman::prefetch;

/// How many rounds are staged at a time.
pub(super) const RING: usize = 4;

/// What 32 lanes are about to store, in the order that unpacking leaves it.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Staged {
    /// Eight lanes share a 128-bit part of each of the four vectors.
    pub words: [[u64; 8]; 4],
    /// In bytes from the start of each lane.
    pub offsets: [u16; 32],
}

impl Staged {
    /// Harmless to store before the first real round, which overwrites it.
    pub const EMPTY: Self = Self { words: [[0; 8]; 4], offsets: [0; 32] };

    /// Stores the eight words of one `part` to the lanes from `first`.
    ///
    /// # Safety
    /// The lanes must exist, and each offset must be within a lane's share of `MAX_SYMBOLS` codewords.
    #[inline(always)]
    pub unsafe fn scatter(&self, part: usize, first: usize, round: usize, out: &mut Lanes) {
        // A lane takes at least eight rounds for a cache line.
        prefetch(
            out.room,
            (first + round % 8) * LANE_ROOM + usize::from(self.offsets[8 * part + round % 8]) + 64,
        );
        for k in 0..8 {
            let at = (first + k) * LANE_ROOM + usize::from(self.offsets[8 * part + k]);
            let word = self.words[k / 2][2 * part + k % 2];
            // SAFETY: `LANE_ROOM` is that share at `MAX_LEN` bits each, and 64 bytes more.
            unsafe { out.room.as_mut_ptr().add(at).cast::<u64>().write_unaligned(word) };
        }
    }
}
