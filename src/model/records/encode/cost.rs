//! What integers will cost, judged from a sample and without coding anything.

use super::super::classes::{class, finest, open_bits};
use super::super::guess::{Mode, Past, each_mode};
use super::super::hot;
use super::sink::OWN_CLASSES;
use crate::code::log2;

/// A sample is an eighth of a column within these bounds: windows, spread evenly, of this many integers.
const LEAST_WINDOWS: usize = 3;
const WINDOWS: usize = 16;
const WINDOW: usize = 64;
/// About what a class adds to the header of a section, in bits.
const LEAF_BITS: f32 = 4.0;
/// All classes in the pool have this precision, so that they mean alike.
const POOL_PRECISION: u32 = 1;

fn windows(len: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let count = (len / (8 * WINDOW)).clamp(LEAST_WINDOWS, WINDOWS);
    let (count, size) = if len <= count * WINDOW { (1, len) } else { (count, WINDOW) };
    (1..=count).map(move |window| len / count * window - size..len / count * window)
}

/// How many of some integers have each class.
struct Tally {
    counts: [u32; 256],
    classes: usize,
    precision: u32,
    total: usize,
}

impl Tally {
    #[inline(always)]
    fn new<'a>(windows: impl Iterator<Item = &'a [u64]>, max: u64, precision: u32) -> Self {
        let (mut counts, mut total) = ([0; 256], 0);
        hot(
            #[inline(always)]
            || {
                for window in windows {
                    for &integer in window {
                        counts[class(integer, precision).0 & 255] += 1;
                    }
                    total += window.len();
                }
            },
        );
        Self { counts, classes: class(max, precision).0 + 1, precision, total }
    }

    /// The bits that `count` integers like these take.
    fn bits(&self, count: usize) -> f32 {
        let (all, mut bits, mut leaves) = (log2(self.total as f32), 0.0, 0.0);
        for (class, &times) in self.counts[..self.classes].iter().enumerate().filter(|(_, times)| **times > 0)
        {
            bits += times as f32 * (all - log2(times as f32) + open_bits(class, self.precision) as f32);
            leaves += 1.0;
        }
        // A sample flatters fine classes by about 0.72 bits each.
        let scale = count as f32 / self.total as f32;
        bits * scale + leaves * (LEAF_BITS + 0.72 * (scale - 1.0))
    }

    fn coarsen(&mut self) {
        let (fine, exact) = (self.precision, 1 << self.precision);
        self.precision -= 1;
        for class in exact..self.classes {
            let times = std::mem::take(&mut self.counts[class]);
            self.counts[class / 2 + (1 << fine) / 2] += times;
        }
        self.classes = self.classes.min((self.classes - 1) / 2 + exact / 2 + 1);
    }
}

/// The precision at which `residues` take least, and whether it leaves any bits open.
pub fn precision(residues: &[u64]) -> (u32, bool) {
    let any = residues.iter().fold(0, |any, residue| any | residue);
    let best = if residues.len() < OWN_CLASSES {
        POOL_PRECISION
    } else if any < 256 && residues.len() >= 16 << 10 {
        finest(any)
    } else {
        let sample = residues.chunks(WINDOW).step_by(residues.len().div_ceil(4 << 10));
        let mut tally = Tally::new(sample, any, finest(any).min((any | 1).ilog2()));
        let mut best = (tally.bits(residues.len()), tally.precision);
        let open_at_best = |precision| class(any, precision).1 > 0;
        while tally.precision > 0 {
            tally.coarsen();
            match tally.bits(residues.len()) {
                // Open bits take time, so they must save a little.
                bits if bits < best.0 * if open_at_best(best.1) { 1.0 } else { 0.99 } => {
                    best = (bits, tally.precision)
                }
                bits if bits > best.0 * 1.05 => break,
                _ => {}
            }
        }
        best.1
    };
    (best, class(any, best).1 > 0)
}

/// Some of a column's integers, each with what is known before it.
#[derive(Default)]
pub struct Sample {
    items: Vec<(u64, Past)>,
    residues: Vec<u64>,
    count: usize,
}

impl Sample {
    /// Samples `values`, each of which has the one before as its guess.
    pub fn take<T: Copy + Ord + Into<u64>>(&mut self, values: &[T]) {
        self.items.clear();
        self.count = values.len();
        let (mut seen, mut top) = (0, 0);
        for window in windows(values.len()) {
            top = values[seen..window.start].iter().copied().max().map_or(top, |max| top.max(max.into() + 1));
            seen = window.end;
            let mut previous = window.start.checked_sub(1).map_or(0, |before| values[before].into());
            for value in values[window].iter().map(|&value| value.into()) {
                self.items.push((value, Past { guess: previous, previous, top }));
                (previous, top) = (value, top.max(value + 1));
            }
        }
    }

    /// Gives the sampled values other guesses. `guesses` has one for every value.
    pub fn guess(&mut self, guesses: &[u64]) {
        for ((_, past), place) in self.items.iter_mut().zip(windows(self.count).flatten()) {
            past.guess = guesses[place];
        }
    }

    /// About how many bits all the values take in `mode`, if each is first replaced by its entry in `ranks`.
    pub fn bits(&mut self, mode: Mode, ranks: Option<&[u32]>) -> f32 {
        self.residues.clear();
        let items = self.items.iter();
        each_mode!(mode, MODE => match ranks {
            None => self.residues.extend(items.map(|&(value, past)| MODE.residue(value, past))),
            Some(ranks) => self.residues.extend(items.map(|&(value, Past { guess, previous, .. })| {
                let rank = |value: u64| u64::from(ranks[value as usize]);
                MODE.residue(rank(value), Past { guess: rank(guess), previous: rank(previous), top: u64::MAX })
            })),
        });
        if self.count < OWN_CLASSES {
            return self.residues.iter().map(|&residue| pooled_bits(residue)).sum();
        }
        let any = self.residues.iter().fold(0, |any, residue| any | residue);
        let precision = finest(any).min((self.count.ilog2() - 3) / 2);
        Tally::new(std::iter::once(&self.residues[..]), any, precision).bits(self.count)
    }
}

/// About what a residue takes among those of many columns.
pub fn pooled_bits(residue: u64) -> f32 {
    residue.checked_ilog2().map_or(1.0, |log| 3.5 + log as f32)
}
