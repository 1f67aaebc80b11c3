//! The kernel for any CPU, in safe Rust but for the decoder's inner loop.

mod count;
mod decode;
mod encode;

pub(super) use count::count;
pub(super) use encode::encode;

use super::planes::{join, split};

pub(super) const ROUTINES: super::Routines = super::Routines {
    name: "portable",
    runs_here: || true,
    count,
    encode,
    decode: decode::decode,
    split,
    join,
};
