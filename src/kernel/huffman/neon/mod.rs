//! The kernel for 64-bit ARM. It takes one *quarter* of a row at a time, in two *groups* of eight lanes.

mod absent;
mod decode;
mod encode;

use std::arch::aarch64::*;

use super::{Routines, portable};

pub(super) const ROUTINES: Routines = Routines {
    count: portable::count,
    find_absent: absent::find,
    encode: encode::encode,
    decode: decode::decode,
};

const QUARTER: usize = 16;

/// The first 64 times `N` of `bytes`, in registers.
#[inline]
#[target_feature(enable = "neon")]
fn table<const N: usize>(bytes: &[u8]) -> [uint8x16x4_t; N] {
    // SAFETY: a chunk has exactly the 64 bytes that are loaded.
    std::array::from_fn(|k| unsafe { vld1q_u8_x4(bytes.as_chunks::<64>().0[k].as_ptr()) })
}

/// An index past one part of the table leaves the result as it is.
#[inline]
#[target_feature(enable = "neon")]
fn look_up<const N: usize>(table: &[uint8x16x4_t; N], index: uint8x16_t) -> uint8x16_t {
    (1..N).fold(vqtbl4q_u8(table[0], index), |found, k| {
        vqtbx4q_u8(found, table[k], vsubq_u8(index, vdupq_n_u8(64 * k as u8)))
    })
}
