//! Finding an array's layout from a sample of its bytes.
//!
//! Most blocks are no arrays, so a first look is very cheap: do the bytes' statistics depend on
//! their place modulo 8? If a larger sample agrees, layouts are tried, by splitting the sample as they would.

use super::{Layout, WIDTHS};
use crate::code::Counts;
use crate::kernel::Kernel;
use crate::kernel::planes::{Transform, Width};

const PIECES: usize = 32;
const PIECE: usize = 256;
const SAMPLE: usize = PIECES * PIECE;
/// How much of each piece the first look takes.
const GLANCE: usize = 64;
/// A layout must shrink the sample to this share, since a sample can mislead.
const WORTHWHILE: f32 = 0.97;
/// Below this share the gain is no accident.
const CLEAR: f32 = 0.94;
/// Twice the planes have twice the trees, so they must come down to this share.
const WIDER: f32 = 0.99;
/// What a second guess at where elements start is charged, so that noise does not overrule the first.
const SECOND_GUESS: f32 = 1.01;
/// From this many bits a byte on, the bytes alone say nothing, and their differences are looked at.
const LOUD_BITS: f32 = 7.0;
/// Places whose costs come within this share of each other do not show where elements start.
const ALIKE: f32 = 0.97;
/// A plane counts as a run if no more than one byte in this many differs.
const STRAY_PARTS: u32 = 32;
/// In a block this short the look is much of the work, so plain text is spared it.
const SHORT: usize = 4 << 10;

/// A layout that should beat the `bytes` model.
#[derive(Debug, Clone, Copy)]
pub struct Finding {
    pub layout: Layout,
    /// What the sample takes in planes, for each of its bytes.
    pub bits_per_byte: f32,
    /// Whether the gain is too large to be an accident of the sample.
    pub clear: bool,
}

pub fn detect(kernel: Kernel, block: &[u8]) -> Option<Finding> {
    if block.len() <= SHORT && block.iter().all(|byte| (b'\t'..0x7F).contains(byte)) {
        return None;
    }
    let count = PIECES.min(block.len() / PIECE);
    // Pieces start at multiples of 8, at uneven gaps so as not to fall in step with a table's rows.
    let pieces = (0..count).map(|k| {
        let gap = block.len() / count / 8;
        &block[8 * (k * gap + k * k * 97 % (gap - PIECE / 8 + 1))..][..PIECE]
    });
    let glance = pieces.clone().map(|piece| &piece[..PIECE.min(GLANCE * PIECES / count) / 8 * 8]);
    if count == 0 || !promising(&Phases::of(kernel, glance.clone()), glance) {
        return None;
    }
    let mut sample = [0; SAMPLE];
    sample.chunks_mut(PIECE).zip(pieces).for_each(|(slot, piece)| slot.copy_from_slice(piece));
    let sample = &sample[..count * PIECE];

    let phases = Phases::of(kernel, std::iter::once(sample));
    if !promising(&phases, std::iter::once(sample)) {
        return None;
    }
    let bytes_bits = phases.bits(1);
    let (mut width, mut best) = (Width::Four, (Layout::ANY, bytes_bits));
    for wider in WIDTHS {
        let bits = phases.bits(wider as usize);
        if bits < WIDER * best.1 {
            (width, best) = (wider, (Layout { width: wider, ..Layout::ANY }, bits));
        }
    }
    // Two channels, or counters with a regular low bit, look like elements of twice their width.
    let narrower = WIDTHS.into_iter().find(|&half| half as usize * 2 == width as usize);
    let transforms = [Transform::Delta, Transform::PairDelta, Transform::Rotate];
    for (width, transforms) in
        [(width, &transforms[..])].into_iter().chain(narrower.map(|half| (half, &transforms[..2])))
    {
        let heads = phases.heads(width as usize);
        for &transform in transforms {
            for (guess, &head) in heads.iter().enumerate() {
                let layout = Layout { width, transform, head };
                let bits = trial(kernel, layout, sample) * if guess == 0 { 1.0 } else { SECOND_GUESS };
                if bits < best.1 {
                    best = (layout, bits);
                }
            }
        }
    }
    let (layout, bits) = best;
    let finding =
        Finding { layout, bits_per_byte: bits / sample.len() as f32, clear: bits < CLEAR * bytes_bits };
    (bits < WORTHWHILE * bytes_bits).then_some(finding)
}

/// Whether `pieces`, whose counts are `phases`, show any sign of an array.
fn promising<'a>(phases: &Phases, pieces: impl Iterator<Item = &'a [u8]>) -> bool {
    let bytes_bits = phases.bits(1);
    if WIDTHS.into_iter().any(|width| phases.bits(width as usize) < WORTHWHILE * bytes_bits) {
        return true;
    }
    // Loud audio uses all values in every place, but neighbours are close.
    if bytes_bits < LOUD_BITS * phases.plane(1, 0).total() as f32 {
        return false;
    }
    let mut steps = Counts::default();
    for window in pieces.flat_map(|piece| piece.windows(5)) {
        steps.0[usize::from(window[4].wrapping_sub(window[0]))] += 1;
    }
    bits(phases.kernel, &steps) / (steps.total() as f32)
        < WORTHWHILE * bytes_bits / phases.plane(1, 0).total() as f32
}

/// About how many bits all of `sample` takes in this layout.
fn trial(kernel: Kernel, layout: Layout, sample: &[u8]) -> f32 {
    let (count, end) = layout.extent(sample.len());
    let planes = &mut [0; SAMPLE][..end - layout.head];
    kernel.split(layout.width, layout.transform, &sample[layout.head..end], planes);
    planes.chunks(count).map(|plane| bits(kernel, &kernel.count(plane))).sum::<f32>() * sample.len() as f32
        / planes.len() as f32
}

/// About how many bits a string takes. A small sample looks more orderly than its source by about
/// one bit for each different symbol, which is added back.
fn bits(kernel: Kernel, counts: &Counts) -> f32 {
    kernel.run(
        #[inline(always)]
        || {
            let (total, commonest) = (counts.total(), counts.0.into_iter().fold(0, u32::max));
            // A few stray bytes, such as those of a file's header, spoil only their own section of a run.
            if total - commonest <= total / STRAY_PARTS {
                return 0.0;
            }
            (counts.estimated_bits() + counts.distinct() as f32).min(8.0 * total as f32)
        },
    )
}

/// A sample's counts for each place modulo 8.
struct Phases {
    kernel: Kernel,
    counts: [Counts; 8],
}

impl Phases {
    fn of<'a>(kernel: Kernel, pieces: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut phases = Self { kernel, counts: Default::default() };
        for group in pieces.flat_map(|piece| piece.as_chunks::<8>().0) {
            phases.counts.iter_mut().zip(group).for_each(|(counts, &byte)| counts.0[usize::from(byte)] += 1);
        }
        phases
    }

    fn plane(&self, width: usize, place: usize) -> Counts {
        let mut sum = Counts::default();
        self.counts.iter().skip(place).step_by(width).for_each(|counts| sum += counts);
        sum
    }

    fn bits(&self, width: usize) -> f32 {
        (0..width).map(|place| bits(self.kernel, &self.plane(width, place))).sum()
    }

    /// Where elements may start. An element's last byte is its most orderly, so one guess is where
    /// order drops most; but low bytes may be all zero, so the other is after the most orderly byte
    /// that varies. Where all places are alike, any will do as well.
    fn heads(&self, width: usize) -> Vec<usize> {
        let costs: Vec<f32> = (0..width).map(|place| bits(self.kernel, &self.plane(width, place))).collect();
        let before = |head: usize| costs[(head + width - 1) % width];
        let steepest = (0..width).max_by(|&a, &b| (costs[a] - before(a)).total_cmp(&(costs[b] - before(b))));
        let calmest =
            (0..width).filter(|&head| before(head) > 0.0).min_by(|&a, &b| before(a).total_cmp(&before(b)));
        if steepest.is_some_and(|head| before(head) > ALIKE * costs[head]) {
            return (0..width).collect();
        }
        let mut heads: Vec<usize> = steepest.into_iter().chain(calmest).collect();
        heads.dedup();
        heads
    }
}
