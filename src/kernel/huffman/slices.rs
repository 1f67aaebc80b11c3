//! What the vector decoders share. Each loads 8 or 16 bytes from every lane once a round, and
//! slices them into 16-bit words, so that one instruction shifts a slice of many lanes.

use crate::code::MAX_LEN;

/// How many slices the remaining rows of a round can reach. The others need no shifting.
pub(super) const fn live_slices(rows_left: usize) -> usize {
    (MAX_LEN as usize * rows_left).div_ceil(16)
}
