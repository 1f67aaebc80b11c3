//! The kernel for any CPU, in safe Rust but for the inner loops.

mod absent;
mod bursts;
mod count;
mod decode;
mod encode;
mod pairs;
mod square;

pub(super) use count::{count, count_groups};

pub(super) const ROUTINES: super::Routines =
    super::Routines { count, find_absent: absent::find, encode: encode::encode, decode: decode::decode };
