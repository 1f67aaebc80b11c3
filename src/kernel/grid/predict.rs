//! From values to residuals and back, a segment at a time.
//!
//! A predictor takes away a *base*, which comes from earlier rows, and then takes differences along
//! the row. Both steps are linear, so a decoder undoes them with running sums and one addition, and
//! never waits for one value before it can start on the next.

use super::vectors::running_sum;
use super::{Element, LANES};
use crate::kernel::Kernel;

/// How many runs of [`LANES`] values share a predictor, and how many values that is.
pub const RUNS: usize = 8;
pub const SEGMENT: usize = RUNS * LANES;
/// How often a predictor may take differences.
pub const MAX_ORDER: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Base {
    Zero,
    /// The value above.
    Above,
    /// The three values above, weighted 1, 2, 1, which averages their noise away.
    Smooth,
    /// The value above, and half of the step that led down to it.
    Slope,
    /// The value above, and the step down from there in the layer before.
    Layer,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Predictor {
    pub base: Base,
    pub order: usize,
}

/// How many values make a row, at least 2, and a layer of several rows. Either is 0 if the grid has none.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Strides {
    pub row: usize,
    pub layer: usize,
}

impl Strides {
    /// How many values before a segment its predictor may read.
    pub fn reach(self) -> usize {
        self.row + self.layer.max(self.row) + MAX_ORDER
    }

    pub fn have(self, base: Base) -> bool {
        match base {
            Base::Zero => true,
            Base::Above | Base::Smooth | Base::Slope => self.row > 0,
            Base::Layer => self.layer > 0,
        }
    }
}

/// Fills `to` with `operation` of each of `from` and its base. They stand for `values` from `at` on.
#[inline(always)]
fn with_base<T: Element>(
    base: Base,
    Strides { row, layer }: Strides,
    values: &[T],
    at: usize,
    from: &[T],
    to: &mut [T],
    operation: impl Fn(T, T) -> T,
) {
    let len = to.len();
    let (from, back) = (&from[..len], |distance: usize| &values[at - distance..][..len]);
    match base {
        Base::Zero => to.copy_from_slice(from),
        Base::Above => {
            let above = back(row);
            (0..len).for_each(|k| to[k] = operation(from[k], above[k]));
        }
        Base::Smooth => {
            let (left, above, right) = (back(row + 1), back(row), back(row - 1));
            for k in 0..len {
                let bend = left[k].minus(above[k]).plus(right[k].minus(above[k]));
                to[k] = operation(from[k], above[k].plus(bend.plus(T::truncate(2)).signed_shift(2)));
            }
        }
        Base::Slope => {
            let (above, higher) = (back(row), back(2 * row));
            for k in 0..len {
                to[k] = operation(from[k], above[k].plus(above[k].minus(higher[k]).signed_shift(1)));
            }
        }
        Base::Layer => {
            let (above, behind, behind_above) = (back(row), back(layer), back(layer + row));
            for k in 0..len {
                to[k] = operation(from[k], above[k].plus(behind[k].minus(behind_above[k])));
            }
        }
    }
}

/// A segment less its base, after the [`MAX_ORDER`] values that come before it.
pub struct Rebased<T>([T; MAX_ORDER + SEGMENT]);

impl<T: Element> Rebased<T> {
    pub fn new() -> Self {
        Self([T::default(); MAX_ORDER + SEGMENT])
    }

    /// Takes the segment of `values` that starts at `at`.
    #[inline(always)]
    pub fn load(&mut self, base: Base, strides: Strides, values: &[T], at: usize) {
        let first = at - MAX_ORDER;
        with_base(base, strides, values, first, &values[first..], &mut self.0, T::minus);
    }

    /// The sum of the lengths in bits of every `step`th run of residuals, by which predictors are compared.
    #[inline(always)]
    pub fn cost(&self, order: usize, step: usize) -> u32 {
        let mut sums = [T::default(); LANES];
        for at in (0..SEGMENT).step_by(step * LANES) {
            let residuals = self.run(order, at);
            (0..LANES).for_each(|lane| sums[lane] = sums[lane].plus(residuals[lane].bit_len()));
        }
        sums.iter().map(|&sum| sum.into() as u32).sum()
    }

    /// The residuals from `at` on, in zigzag order.
    #[inline(always)]
    pub fn run(&self, order: usize, at: usize) -> [T; LANES] {
        let window = self.0[at..].first_chunk().expect("a run of the segment");
        match order {
            0 => differences::<T, 0>(window),
            1 => differences::<T, 1>(window),
            2 => differences::<T, 2>(window),
            3 => differences::<T, 3>(window),
            _ => differences::<T, MAX_ORDER>(window),
        }
    }
}

#[inline(always)]
fn differences<T: Element, const ORDER: usize>(window: &[T; MAX_ORDER + LANES]) -> [T; LANES] {
    let mut residuals = [T::default(); LANES];
    for (lane, residual) in residuals.iter_mut().enumerate() {
        let back = |steps: usize| window[MAX_ORDER + lane - steps];
        let first = |steps: usize| back(steps).minus(back(steps + 1));
        let second = |steps: usize| first(steps).minus(first(steps + 1));
        let third = |steps: usize| second(steps).minus(second(steps + 1));
        let difference = match ORDER {
            0 => back(0),
            1 => first(0),
            2 => second(0),
            3 => third(0),
            _ => third(0).minus(third(1)),
        };
        *residual = difference.zigzag();
    }
    residuals
}

/// Fills the segment of `values` that starts at `at` from its `residuals`, which are out of zigzag order
/// and are used up. The grid must [have](Strides::have) the base.
#[inline(always)]
pub fn restore<T: Element>(
    kernel: Kernel,
    Predictor { base, order }: Predictor,
    strides: Strides,
    residuals: &mut [T; SEGMENT],
    values: &mut [T],
    at: usize,
) {
    // The last entry of `before` becomes the difference of each order just before the segment.
    let (mut before, mut starts) = ([T::default(); MAX_ORDER], [T::default(); MAX_ORDER]);
    let first = at - MAX_ORDER;
    with_base(base, strides, values, first, &values[first..], &mut before, T::minus);
    for start in &mut starts {
        *start = before[MAX_ORDER - 1];
        (1..MAX_ORDER).rev().for_each(|k| before[k] = before[k].minus(before[k - 1]));
    }
    for &start in starts[..order].iter().rev() {
        running_sum(kernel, start, residuals);
    }
    // A short row is the base of a later part of the same segment.
    let part_len = if base == Base::Zero { SEGMENT } else { strides.row - 1 };
    let mut at = at;
    for part in residuals.chunks(part_len) {
        let (known, unknown) = values.split_at_mut(at);
        with_base(base, strides, known, at, part, &mut unknown[..part.len()], T::plus);
        at += part.len();
    }
}
