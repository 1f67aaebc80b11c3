//! Where sections end: at the size limit, or sooner where the statistics change by enough to pay
//! for another tree.

use super::MAX_SECTION;
use crate::code::Counts;
use crate::kernel::Kernel;

/// What a section costs beside f(T) and its codewords, in bits: its size and those of its lanes.
const FRAMING_BITS: f32 = 700.0;

/// How closely to look for changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Splitting {
    /// For when the coder is all the work: building a tree takes as long as coding 30 KiB.
    Quick,
    /// For when a model takes most of the time anyway. It also writes the compact sections, which
    /// version 1 of the format lacks.
    Fine,
}

impl Splitting {
    /// The step in which sections grow, and how many bits a cut must save to be worth its time.
    fn step_and_toll(self) -> (usize, f32) {
        match self {
            Self::Quick => (32 << 10, 2000.0),
            Self::Fine => (16 << 10, 400.0),
        }
    }
}

/// Cuts `bytes` into sections and passes each to `emit` with its counts. Each byte is counted once.
pub fn sections(kernel: Kernel, splitting: Splitting, bytes: &[u8], mut emit: impl FnMut(&[u8], &Counts)) {
    let (step, toll) = splitting.step_and_toll();
    let (mut start, mut end) = (0, 0);
    let (mut counts, mut bits) = (Counts::default(), 0.0);
    while end < bytes.len() {
        // A short rest joins the last step, so that it does not end up as a section without lanes.
        let left = bytes.len() - end;
        let piece = &bytes[end..][..if left < 2 * step { left } else { step }];
        let piece_counts = kernel.count(piece);
        let piece_bits = section_bits(&piece_counts);
        let mut joined = counts.clone();
        joined += &piece_counts;
        let joined_bits = section_bits(&joined);
        if end > start && (end - start + piece.len() > MAX_SECTION || joined_bits > bits + piece_bits + toll)
        {
            emit(&bytes[start..end], &counts);
            (start, counts, bits) = (end, piece_counts, piece_bits);
        } else {
            (counts, bits) = (joined, joined_bits);
        }
        end += piece.len();
    }
    if end > start {
        emit(&bytes[start..end], &counts);
    }
}

/// About how many bits a section with these counts takes.
fn section_bits(counts: &Counts) -> f32 {
    match counts.distinct() {
        1 => 32.0,
        distinct => {
            (counts.estimated_bits() + 10.0 * distinct as f32 + FRAMING_BITS).min(8.0 * counts.total() as f32)
        }
    }
}
