//! Where sections end: at the size limit, or sooner where the statistics change by enough to pay
//! for another code.

use super::{MAX_SECTION, sparse, weights};
use crate::code::Counts;
use crate::kernel::Kernel;

const RUN_BITS: f32 = 32.0;

/// How closely to look for changes. All but `Quick` write compact sections, which version 1 of the
/// format lacks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Splitting {
    /// For when the coder is all the work: building a tree takes as long as coding 15 KiB.
    Quick,
    /// For when a quick model takes most of the time.
    Fine,
    /// For slower models. Its steps are a quarter of those of `Fine`, and coding takes longer.
    Finer,
}

/// Cuts `bytes` as they come, and passes each section to `emit` with its rough counts.
pub fn quickly(kernel: Kernel, bytes: &[u8], mut emit: impl FnMut(&[u8], &Counts)) {
    /// Sections grow by this much, and a cut must save this many bits to be worth its time.
    const STEP: usize = 32 << 10;
    const LEAST_SAVING: f32 = 2000.0;
    let bits_with_tree = |counts: &Counts| estimate(kernel, counts, 10.0, 700.0);
    let (mut start, mut end) = (0, 0);
    let (mut counts, mut bits) = (Counts::default(), 0.0);
    while end < bytes.len() {
        // A short rest joins the last step, so that it does not end up as a section without lanes.
        let left = bytes.len() - end;
        let piece = &bytes[end..][..if left < 2 * STEP { left } else { STEP }];
        let piece_counts = weights::rough(kernel, piece);
        let joined = sum(&counts, &piece_counts);
        let (piece_bits, joined_bits) = (bits_with_tree(&piece_counts), bits_with_tree(&joined));
        let is_full = end - start + piece.len() > MAX_SECTION;
        let cut_pays = joined_bits > bits + piece_bits + LEAST_SAVING;
        if end > start && (is_full || cut_pays) {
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

/// Neighbouring pieces that are to be one section.
struct Stretch {
    /// Its first piece, which holds the counts of all.
    piece: usize,
    bits: f32,
    /// What it would take together with the next stretch.
    joined_bits: f32,
}

/// Cuts `bytes` into pieces, joins the neighbours that gain most by it while any do, and passes each
/// section to `emit` with its counts.
pub fn finely(kernel: Kernel, splitting: Splitting, bytes: &[u8], mut emit: impl FnMut(&[u8], &Counts)) {
    // The overhead is in bits, for a section's fields and for the time that its code takes to read.
    let (step, overhead) = match splitting {
        Splitting::Quick | Splitting::Fine => (16 << 10, 500.0),
        Splitting::Finer => (4 << 10, 400.0),
    };
    let bits = |counts: &Counts| {
        (estimate(kernel, counts, 3.0, overhead) - sparse::unclustered_gain(counts)).max(RUN_BITS)
    };
    for mut window in even_chunks(bytes, bytes.len().div_ceil(MAX_SECTION)) {
        if window.len() < 2 * step {
            emit(window, &kernel.count(window));
            continue;
        }
        let mut counts: Vec<_> =
            even_chunks(window, window.len() / step).map(|piece| kernel.count(piece)).collect();
        let joined = |counts: &[Counts], a: usize, b: usize| bits(&sum(&counts[a], &counts[b]));
        let stretch = |piece: usize| {
            let joined_bits = if piece + 1 < counts.len() { joined(&counts, piece, piece + 1) } else { 0.0 };
            Stretch { piece, bits: bits(&counts[piece]), joined_bits }
        };
        let mut stretches: Vec<_> = (0..counts.len()).map(stretch).collect();
        while let Some(k) = best_join(&stretches) {
            let second = stretches.remove(k + 1).piece;
            let first = stretches[k].piece;
            counts[first] = sum(&counts[first], &counts[second]);
            stretches[k].bits = stretches[k].joined_bits;
            for k in k.saturating_sub(1)..(k + 1).min(stretches.len() - 1) {
                stretches[k].joined_bits = joined(&counts, stretches[k].piece, stretches[k + 1].piece);
            }
        }
        for counts in stretches.iter().map(|stretch| &counts[stretch.piece]) {
            emit(window.split_off(..counts.total() as usize).expect("the counts are the window's"), counts);
        }
    }
}

/// The stretch that gains most by joining the next one.
fn best_join(stretches: &[Stretch]) -> Option<usize> {
    let gains = stretches.windows(2).map(|pair| (pair[0].bits + pair[1].bits - pair[0].joined_bits) as i32);
    gains.enumerate().max_by_key(|&(_, gain)| gain).filter(|&(_, gain)| gain >= 0).map(|(k, _)| k)
}

/// About `count` chunks of about one size.
fn even_chunks(bytes: &[u8], count: usize) -> impl Iterator<Item = &[u8]> {
    bytes.chunks(bytes.len().div_ceil(count.max(1)).max(1))
}

fn sum(a: &Counts, b: &Counts) -> Counts {
    let mut sum = a.clone();
    sum += b;
    sum
}

/// About how many bits a section takes for these counts, given what its header costs.
fn estimate(kernel: Kernel, counts: &Counts, bits_a_leaf: f32, fixed_bits: f32) -> f32 {
    kernel.run(
        #[inline(always)]
        || match counts.distinct() {
            1 => RUN_BITS,
            distinct => {
                let coded = counts.estimated_bits() + bits_a_leaf * distinct as f32 + fixed_bits;
                coded.min(8.0 * counts.total() as f32)
            }
        },
    )
}
