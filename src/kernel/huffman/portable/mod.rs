//! The kernel for any CPU, in safe Rust but for the inner loops.

mod bursts;
mod count;
mod decode;
mod encode;
mod square;
pub(super) mod word;

pub(super) use count::count;

pub(super) const ROUTINES: super::Routines =
    super::Routines { count, encode: encode::encode, decode: decode::decode };
