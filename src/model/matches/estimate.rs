//! The one estimate of what `matches` makes of a stretch.
//!
//! A sample is coded, which shows what near repeats save. It cannot show far ones. So the whole
//! stretch is scanned for *landmarks*, places that their own bytes single out, which fall alike in each
//! copy of a repeat. The share of them that repeat only from afar is taken off the sample's size.

use super::Search;
use crate::buffer::Buffer;
use crate::code::Counts;
use crate::kernel::matches::window::{hash, word};
use crate::model::sample::{self, LEAST_SAMPLED};
use crate::model::{Coders, Estimate};

/// About how many landmarks a stretch gets. The share of repeats is then known to a few percent.
const LANDMARKS: usize = 2048;
const SLOTS: usize = 4 * LANDMARKS;
/// Where matches cover all of the sample, a repeat counts if it would take this many bytes there: shorter
/// ones are no better than the matches that the sample has. Where they cover nothing, any repeat counts.
const LEAST_REPEAT: f32 = 14.0;
/// The shortest repeat that the quick searches find from afar, and the longest that is worth hashing.
const SHORTEST_KEY: usize = 8;
const LONGEST_KEY: usize = 512;
/// The scan looks at this many places at once, and takes at most one of them.
const GROUP: usize = 64;
/// How many bytes from a place on single it out.
const SPAN: usize = 4;
/// With all of a stretch to look back on, matches get longer: to about this share of the sample's size.
const LONG_MEMORY: f32 = 0.8;
/// The doubt where matches cover nothing, and what is added where they cover all.
const LEAST_DOUBT: f32 = 0.02;
const DOUBT: f32 = 0.1;

#[derive(Default)]
pub struct Estimator {
    sample: Vec<u8>,
    body: Buffer,
    /// For each hash of a key, its other bits and where it was seen last.
    seen: Vec<(u32, u32)>,
}

impl Estimator {
    pub fn estimate(&mut self, coders: &mut Coders, stretch: &[u8]) -> Estimate {
        let settings = coders.level.search.settings();
        if stretch.len() <= LEAST_SAMPLED {
            return Estimate::unsampled(stretch.len(), settings.cycles_per_byte);
        }
        sample::gather(stretch, &mut self.sample);
        self.body.clear();
        coders.matcher.encode(&mut coders.writer, Search::QUICK, &self.sample, &mut self.body);
        let ratio = self.body.len() as f32 / self.sample.len() as f32;
        let covered = 1.0 - coders.matcher.literals() as f32 / self.sample.len() as f32;

        let key = ((covered * LEAST_REPEAT / ratio) as usize).clamp(SHORTEST_KEY, LONGEST_KEY);
        let new_share = coders.writer.kernel.run(
            #[inline(always)]
            || self.new_share(stretch, key),
        );
        // A longer memory and a deeper search help only where there are matches at all.
        let gain = 1.0 - covered * (1.0 - LONG_MEMORY * settings.size);
        let size = ratio * new_share * gain * stretch.len() as f32;
        Estimate::new(size, stretch.len(), LEAST_DOUBT + covered * DOUBT, settings.cycles_per_byte)
    }

    /// Of the strings of `key` bytes that a sample would take for new, the share that are new indeed.
    #[inline(always)]
    fn new_share(&mut self, stretch: &[u8], key: usize) -> f32 {
        let mark = self.rare_mark(stretch.len());
        let near = self.sample.len() / 2;
        self.seen.clear();
        self.seen.resize(SLOTS, (0, 0));
        let (mut new, mut far) = (1, 0);
        for start in (0..stretch.len().saturating_sub(GROUP + key)).step_by(GROUP) {
            let Some(offset) = landmark(&stretch[start..], mark) else { continue };
            let at = start + offset;
            let mixed = hash_of(stretch, at, key);
            let place = (mixed >> 48) as usize % SLOTS;
            let check = (mixed >> 16) as u32 | 1;
            let (earlier_check, earlier) = self.seen[place];
            self.seen[place] = (check, at as u32);
            if earlier_check != check {
                new += 1;
            } else if at - earlier as usize > near {
                far += 1;
            }
        }
        new as f32 / (new + far) as f32
    }

    /// The mark whose share of the sample promises about [`LANDMARKS`] in a stretch of `len` bytes.
    #[inline(always)]
    fn rare_mark(&self, len: usize) -> u8 {
        let mut counts = Counts::default();
        self.sample.windows(SPAN).for_each(|bytes| counts.0[usize::from(mark_of(bytes))] += 1);
        let wanted = (LANDMARKS * self.sample.len() / len) as u64;
        counts.present().min_by_key(|&(_, count)| count.abs_diff(wanted)).map_or(0, |(mark, _)| mark)
    }
}

/// A hash of [`SPAN`] bytes that vectors compute at little cost.
#[inline(always)]
fn mark_of(bytes: &[u8]) -> u8 {
    (bytes[0].wrapping_mul(2) ^ bytes[1]).wrapping_mul(2).wrapping_add(bytes[3])
}

/// The first of the [`GROUP`] places at the start of `bytes` that has this `mark`.
#[inline(always)]
fn landmark(bytes: &[u8], mark: u8) -> Option<usize> {
    let bytes = &bytes[..GROUP + SPAN];
    let is_marked = |at: usize| mark_of(&bytes[at..]) == mark;
    // This test has no branch, so it becomes a few vector instructions.
    let any = (0..GROUP).fold(false, |any, at| any | is_marked(at));
    if any { (0..GROUP).find(|&at| is_marked(at)) } else { None }
}

/// A hash of the `len` bytes at `at`, of which there are at least eight.
#[inline(always)]
fn hash_of(bytes: &[u8], at: usize, len: usize) -> u64 {
    let words = (0..len).step_by(8).map(|offset| word(bytes, at + offset.min(len - 8)));
    words.fold(0, |mixed: u64, word| hash(mixed.rotate_left(29) ^ word, 8))
}
