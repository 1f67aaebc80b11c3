//! What integers will cost, judged from a sample and without coding anything.

use std::ops::Range;

use super::super::classes::{class, extra_bits, finest};
use super::super::predict::{Mode, Past, each_mode};
use crate::code::log2;
use crate::kernel::Kernel;

/// Fewer classes than this cannot pay for a tree of their own, and go to the pool.
pub const OWN_CLASSES: usize = 48;
/// All classes in the pool have this precision, so that they mean alike.
const POOL_PRECISION: u32 = 1;
/// A sample is an eighth of a column within these bounds: windows, spread evenly, of this many integers.
const LEAST_WINDOWS: usize = 3;
const WINDOWS: usize = 16;
const WINDOW: usize = 64;
/// A precision is chosen on about this many residuals.
const PRECISION_SAMPLE: usize = 4 << 10;
/// From this many residuals on, a tree with a leaf for each costs too little to weigh.
const LONG_COLUMN: usize = 16 << 10;
/// About what a class adds to the header of a section, in bits.
const LEAF_BITS: f32 = 4.0;
/// By about how many bits for each class a sample's entropy falls short: 1 / (2 ln 2).
const SAMPLE_BIAS: f32 = 0.72;
/// Extra bits take time, so the first precision that has any must bring the size down to this.
const WORTH_EXTRA_BITS: f32 = 0.99;
/// Once the size has grown by this factor, coarser classes only make it worse.
const PAST_THE_BEST: f32 = 1.05;

fn windows(len: usize) -> impl Iterator<Item = Range<usize>> {
    let count = (len / (8 * WINDOW)).clamp(LEAST_WINDOWS, WINDOWS);
    let (count, size) = if len <= count * WINDOW { (1, len) } else { (count, WINDOW) };
    (1..=count).map(move |window| len / count * window - size..len / count * window)
}

/// How many of some integers have each class.
struct Histogram {
    counts: [u32; 256],
    classes: usize,
    precision: u32,
    total: usize,
}

impl Histogram {
    #[inline(always)]
    fn new<'a>(kernel: Kernel, windows: impl Iterator<Item = &'a [u64]>, max: u64, precision: u32) -> Self {
        let mut counts = [0; 256];
        let mut total = 0;
        kernel.run(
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
        let log_total = log2(self.total as f32);
        let (mut bits, mut leaves) = (0.0, 0.0);
        for (class, &times) in self.counts[..self.classes].iter().enumerate() {
            if times > 0 {
                bits += times as f32
                    * (log_total - log2(times as f32) + extra_bits(class, self.precision) as f32);
                leaves += 1.0;
            }
        }
        let scale = count as f32 / self.total as f32;
        bits * scale + leaves * (LEAF_BITS + SAMPLE_BIAS * (scale - 1.0))
    }

    /// Lowers the precision by one.
    fn coarsen(&mut self) {
        let exact = 1 << self.precision;
        self.precision -= 1;
        for class in exact..self.classes {
            let times = std::mem::take(&mut self.counts[class]);
            self.counts[class / 2 + exact / 2] += times;
        }
        self.classes = self.classes.min((self.classes - 1) / 2 + exact / 2 + 1);
    }
}

/// The precision at which `residuals` take least, and whether it leaves any extra bits.
pub fn precision(kernel: Kernel, residuals: &[u64]) -> (u32, bool) {
    let any = kernel.run(
        #[inline(always)]
        || residuals.iter().fold(0, |any, residual| any | residual),
    );
    let best = if residuals.len() < OWN_CLASSES {
        POOL_PRECISION
    } else if any < 256 && residuals.len() >= LONG_COLUMN {
        finest(any)
    } else {
        sampled_precision(kernel, residuals, any)
    };
    (best, class(any, best).1 > 0)
}

/// `any` has each bit that one of the `residuals` has.
fn sampled_precision(kernel: Kernel, residuals: &[u64], any: u64) -> u32 {
    let sample = residuals.chunks(WINDOW).step_by(residuals.len().div_ceil(PRECISION_SAMPLE));
    let mut histogram = Histogram::new(kernel, sample, any, finest(any).min((any | 1).ilog2()));
    let mut best = histogram.precision;
    let mut least_bits = histogram.bits(residuals.len());
    while histogram.precision > 0 {
        histogram.coarsen();
        let bits = histogram.bits(residuals.len());
        let margin = if class(any, best).1 > 0 { 1.0 } else { WORTH_EXTRA_BITS };
        if bits < least_bits * margin {
            (best, least_bits) = (histogram.precision, bits);
        } else if bits > least_bits * PAST_THE_BEST {
            break;
        }
    }
    best
}

/// Some of a column's integers, each with what is known before it.
pub struct Sample {
    kernel: Kernel,
    items: Vec<(u64, Past)>,
    residuals: Vec<u64>,
    count: usize,
}

impl Sample {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, items: Vec::new(), residuals: Vec::new(), count: 0 }
    }

    /// Samples `values`, each of which has the one before as its prediction.
    pub fn take<T: Copy + Ord + Default + Into<u64>>(&mut self, values: &[T]) {
        self.items.clear();
        self.count = values.len();
        let (mut seen, mut top) = (0, 0);
        for window in windows(values.len()) {
            let skipped = &values[seen..window.start];
            if !skipped.is_empty() {
                let highest = self.kernel.run(
                    #[inline(always)]
                    || skipped.iter().fold(T::default(), |highest, &value| value.max(highest)),
                );
                top = u64::max(top, highest.into() + 1);
            }
            seen = window.end;
            let mut previous = window.start.checked_sub(1).map_or(0, |before| values[before].into());
            for value in values[window].iter().map(|&value| value.into()) {
                self.items.push((value, Past { prediction: previous, previous, top }));
                previous = value;
                top = top.max(value + 1);
            }
        }
    }

    /// Gives the sampled values other predictions. `predictions` has one for every value.
    pub fn predict(&mut self, predictions: &[u64]) {
        for ((_, past), place) in self.items.iter_mut().zip(windows(self.count).flatten()) {
            past.prediction = predictions[place];
        }
    }

    /// About how many bits all the values take in `mode`, if each is first replaced by its entry in `ranks`.
    pub fn bits(&mut self, mode: Mode, ranks: Option<&[u32]>) -> f32 {
        self.residuals.clear();
        let items = self.items.iter();
        each_mode!(mode, MODE => match ranks {
            None => self.residuals.extend(items.map(|&(value, past)| MODE.residual(value, past))),
            Some(ranks) => self.residuals.extend(items.map(|&(value, past)| {
                let rank = |value: u64| u64::from(ranks[value as usize]);
                let past = Past { prediction: rank(past.prediction), previous: rank(past.previous), top: u64::MAX };
                MODE.residual(rank(value), past)
            })),
        });
        if self.count < OWN_CLASSES {
            return self.residuals.iter().map(|&residual| pooled_bits(residual)).sum();
        }
        let any = self.residuals.iter().fold(0, |any, residual| any | residual);
        let precision = finest(any).min((self.count.ilog2() - 3) / 2);
        Histogram::new(self.kernel, std::iter::once(&self.residuals[..]), any, precision).bits(self.count)
    }
}

/// About what a residual takes among those of many columns.
pub fn pooled_bits(residual: u64) -> f32 {
    residual.checked_ilog2().map_or(1.0, |log| 3.5 + log as f32)
}
