//! The kernel for 64-bit ARM.
//!
//! Only the decoder has vector code of its own. ARM's scalar shifts and byte swaps are already all
//! that the portable encoder asks for.

mod decode;

use super::{Routines, portable};

pub(super) const ROUTINES: Routines = Routines { decode: decode::decode, ..portable::ROUTINES };
