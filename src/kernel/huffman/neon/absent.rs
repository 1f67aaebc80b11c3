//! Looking for absent bytes, 64 at a time: one look-up finds a byte's column of the set, a shift its bit.

use std::arch::aarch64::*;

use super::table;
use crate::kernel::huffman::Absent;

#[target_feature(enable = "neon")]
pub(super) fn find(absent: &mut Absent, bytes: &[u8]) {
    let (groups, rest) = bytes.as_chunks::<64>();
    for group in groups {
        // SAFETY: the array has exactly the 32 bytes that are loaded.
        let set = unsafe { vld1q_u8_x2(absent.bits.as_ptr().cast()) };
        let hits = |bytes: uint8x16_t| {
            let column = vqtbl2q_u8(set, vsliq_n_u8::<4>(bytes, vshrq_n_u8::<7>(bytes)));
            let row = vandq_u8(vshrq_n_u8::<4>(bytes), vdupq_n_u8(7));
            vandq_u8(column, vshlq_u8(vdupq_n_u8(1), vreinterpretq_s8_u8(row)))
        };
        let [uint8x16x4_t(a, b, c, d)] = table(group);
        if vmaxvq_u8(vorrq_u8(vorrq_u8(hits(a), hits(b)), vorrq_u8(hits(c), hits(d)))) != 0
            && absent.see(group)
        {
            return;
        }
    }
    absent.see(rest);
}
