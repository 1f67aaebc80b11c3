//! How much of a stretch repeats from afar, found without searching it.
//!
//! *Landmarks* are places that their own bytes single out, so they fall alike in each copy of a repeat.
//! Only they are hashed.

use crate::kernel::matches::window::{hash, word};

/// About how many landmarks a stretch gets. The share of repeats is then known to a few percent.
const LANDMARKS: usize = 1024;
const SLOTS: usize = 4 * LANDMARKS;
/// A key that comes more often than this, or that has come twice in a short space, is common enough for a sample to know its kind.
const MOST_REPEATS: u16 = 8;
/// The scan looks at this many places at once, and takes at most one of them.
const GROUP: usize = 64;
/// How many bytes from a place on single it out.
const SPAN: usize = 6;
/// How many marks there are: so many that even in noise each is rare enough.
const MARKS: usize = 1 << 12;

#[derive(Default)]
pub struct Landmarks {
    seen: Vec<Seen>,
}

/// What is known of the key that was last hashed to a slot.
#[derive(Clone, Copy, Default)]
struct Seen {
    /// More bits of its hash, and never 0.
    check: u16,
    far_repeats: u16,
    at: u32,
}

impl Landmarks {
    /// Of the strings of `key` bytes that `sample` would take for new, the share that are new indeed.
    #[inline(always)]
    pub fn new_share(&mut self, stretch: &[u8], sample: &[u8], key: usize) -> f32 {
        let mark = Self::rare_mark(sample, stretch.len());
        let near = sample.len() / 2;
        self.seen.clear();
        self.seen.resize(SLOTS, Seen::default());
        let (mut new, mut far) = (1, 0);
        for start in (0..stretch.len().saturating_sub(GROUP + key)).step_by(GROUP) {
            let Some(offset) = landmark(&stretch[start..], mark) else { continue };
            let at = start + offset;
            let mixed = hash_of(stretch, at, key);
            let seen = &mut self.seen[(mixed >> 48) as usize % SLOTS];
            let check = (mixed >> 32) as u16 | 1;
            if seen.check != check {
                new += 1;
                *seen = Seen { check, ..Seen::default() };
            } else if at - seen.at as usize <= near {
                seen.far_repeats = MOST_REPEATS;
            } else if seen.far_repeats < MOST_REPEATS {
                far += 1;
                seen.far_repeats += 1;
            }
            seen.at = at as u32;
        }
        new as f32 / (new + far) as f32
    }

    /// The mark whose share of the sample promises about [`LANDMARKS`] in a stretch of `len` bytes.
    #[inline(always)]
    fn rare_mark(sample: &[u8], len: usize) -> Mark {
        let mut counts = [0_u16; MARKS];
        for Mark(low, high) in
            sample.windows(SPAN).filter_map(|span| span.first_chunk().copied()).map(Mark::of)
        {
            counts[usize::from(u16::from_le_bytes([low, high]))] += 1;
        }
        let wanted = (LANDMARKS * sample.len() / len) as u16;
        let miss = |count: u16| if count == 0 { u16::MAX } else { count.abs_diff(wanted) };
        let least = counts.iter().map(|&count| miss(count)).min();
        let best = counts.iter().position(|&count| Some(miss(count)) == least).unwrap_or(0);
        Mark(best as u8, (best >> 8) as u8)
    }
}

/// A hash of [`SPAN`] bytes, as its low and its high byte, which vectors compute at little cost.
#[derive(Clone, Copy)]
struct Mark(u8, u8);

impl Mark {
    #[inline(always)]
    fn of([first, second, third, fourth, _, sixth]: [u8; SPAN]) -> Self {
        let low = (first.wrapping_mul(2) ^ second).wrapping_add(fourth);
        Self(low, (third ^ sixth) % (MARKS >> 8) as u8)
    }
}

/// The first of the [`GROUP`] places at the start of `bytes` that has this `mark`.
#[inline(always)]
fn landmark(bytes: &[u8], mark: Mark) -> Option<usize> {
    // Arrays of one length need no bounds checks, and without those the loop is a few vector instructions.
    let from =
        |offset: usize| bytes[offset..].first_chunk::<GROUP>().expect("a whole group and its last span");
    let [a, b, c, d, e, f] = [from(0), from(1), from(2), from(3), from(4), from(5)];
    let mut misses = [0; GROUP];
    for at in 0..GROUP {
        let Mark(low, high) = Mark::of([a[at], b[at], c[at], d[at], e[at], f[at]]);
        misses[at] = (low ^ mark.0) | (high ^ mark.1);
    }
    let least = misses.iter().fold(u8::MAX, |least, &miss| least.min(miss));
    if least == 0 { misses.iter().position(|&miss| miss == 0) } else { None }
}

/// A hash of the `len` bytes at `at`, of which there are at least eight.
#[inline(always)]
fn hash_of(bytes: &[u8], at: usize, len: usize) -> u64 {
    let words = (0..len).step_by(8).map(|offset| word(bytes, at + offset.min(len - 8)));
    words.fold(0, |mixed: u64, word| hash(mixed.rotate_left(29) ^ word, 8))
}
