//! The kernel for AVX2 with BMI2: Haswell, Zen and later.
//!
//! Only the decoder has vector code of its own. A 256-entry table takes sixteen shuffles here, so
//! counting and encoding are quicker as the portable loops, compiled for BMI2's shifts.

mod decode;

use super::lane_writer::{Codewords, Lanes};
use super::{Round, Routines, portable};

pub(super) const ROUTINES: Routines =
    Routines { name: "avx2", runs_here, count: portable::count, encode, decode: decode::decode, split, join };

super::planes::compile_for!("avx2");

fn runs_here() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2") && is_x86_feature_detected!("movbe")
}

#[target_feature(enable = "avx2,bmi2,movbe")]
fn encode(codewords: &Codewords, rounds: &[Round], out: &mut Lanes) {
    portable::encode(codewords, rounds, out);
}
