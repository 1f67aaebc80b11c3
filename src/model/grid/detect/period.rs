//! The first look at a stretch, which must be cheap: after how many bytes do they nearly repeat?

use crate::code::Counts;
use crate::kernel::Kernel;
use crate::model::grid::layout::MAX_CHANNELS;

/// The largest point, in bytes.
const MAX_PERIOD: usize = MAX_CHANNELS;
const PIECE: usize = 64;
/// How many bytes are read at each place.
pub const SPAN: usize = MAX_PERIOD + PIECE;
/// Bytes that are further apart than this count as unrelated, however far.
const UNRELATED: u8 = 24;
/// A multiple of the period is nearly as good as the period, so it must be this much better.
const LONGER_MUST_REACH: f32 = 0.95;

pub struct Period {
    pub size: usize,
    /// What the bytes take as they are. A grid that takes more has explained nothing.
    pub entropy: f32,
}

/// The likeliest size of a point, if the differences over that distance are more orderly than the bytes.
pub fn find(kernel: Kernel, pieces: &[&[u8; SPAN]]) -> Option<Period> {
    let (mut size, mut least) = (1, f32::MAX);
    for lag in 1..=MAX_PERIOD {
        let distance = kernel.run(
            #[inline(always)]
            || pieces.iter().map(|piece| distance(piece, lag)).sum::<u32>(),
        );
        if (distance as f32) < LONGER_MUST_REACH * least {
            (size, least) = (lag, distance as f32);
        }
    }
    let (mut bytes, mut differences) = (Counts::default(), Counts::default());
    for piece in pieces {
        bytes.add(&piece[MAX_PERIOD..]);
        differences.add(&steps(piece, size));
    }
    let entropy = bytes.estimated_bits() / bytes.total() as f32;
    (differences.estimated_bits() < bytes.estimated_bits()).then_some(Period { size, entropy })
}

/// A dim picture may be all printable bytes too, but then has none as low as a space, and few quotes and commas.
pub fn is_text<'a>(pieces: impl Iterator<Item = &'a [u8; SPAN]>) -> bool {
    let (mut lowest, mut highest, mut pieces_without_marks) = (u8::MAX, 0, 0);
    for piece in pieces {
        lowest = piece.iter().fold(lowest, |lowest, &byte| lowest.min(byte));
        highest = piece.iter().fold(highest, |highest, &byte| highest.max(byte));
        pieces_without_marks += usize::from(memchr::memchr2(b'"', b',', piece).is_none());
    }
    let is_printable = lowest >= b'\t' && highest < 0x7F;
    is_printable && (matches!(lowest, b'\t' | b'\n' | b' ') || pieces_without_marks == 0)
}

#[inline(always)]
fn steps(piece: &[u8; SPAN], lag: usize) -> [u8; PIECE] {
    let (earlier, mut steps) = (&piece[MAX_PERIOD - lag..][..PIECE], [0; PIECE]);
    (0..PIECE).for_each(|k| steps[k] = piece[MAX_PERIOD + k].wrapping_sub(earlier[k]));
    steps
}

#[inline(always)]
fn distance(piece: &[u8; SPAN], lag: usize) -> u32 {
    steps(piece, lag).iter().map(|&step| u32::from(step.min(step.wrapping_neg()).min(UNRELATED))).sum()
}
