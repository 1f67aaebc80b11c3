//! Choosing a predictor for each segment.

use std::cmp::Reverse;

use crate::kernel::Kernel;
use crate::kernel::grid::Element;
use crate::kernel::grid::predict::{Rebased, SEGMENT, Strides};
use crate::model::Effort;
use crate::model::grid::PREDICTORS;

/// A quick encoder tries all predictors on one segment in so many, and only the most successful on the rest.
const TRIAL_EVERY: usize = 23;
const SHORTLIST: usize = 4;
/// A predictor that wins less than one trial in so many is not worth its time.
const RARELY: usize = 16;
/// A channel with fewer trials than this is quick to code anyway.
const LEAST_TRIALS: usize = 8;

pub struct Selection<T> {
    kernel: Kernel,
    strides: Strides,
    /// The numbers of the predictors to try, in order.
    candidates: Vec<u8>,
    /// They are compared on one run in so many.
    step: usize,
    /// The segment less the base of the best so far, and less the one being tried.
    rebased: [Rebased<T>; 2],
    best: usize,
}

impl<T: Element> Selection<T> {
    /// For the segments of `plane` from `start` on.
    pub fn new(kernel: Kernel, strides: Strides, effort: Effort, plane: &[T], start: usize) -> Self {
        let numbers = (0..).zip(PREDICTORS).filter(|(_, predictor)| strides.have(predictor.base));
        let candidates = numbers.map(|(number, _)| number).collect();
        let step = if effort == Effort::Quick { 2 } else { 1 };
        let rebased = [Rebased::new(), Rebased::new()];
        let mut selection = Self { kernel, strides, candidates, step, rebased, best: 0 };
        let trials = (start..plane.len()).step_by(TRIAL_EVERY * SEGMENT);
        if effort == Effort::Quick && trials.len() >= LEAST_TRIALS {
            selection.shorten(plane, trials);
        }
        selection
    }

    fn shorten(&mut self, plane: &[T], trials: impl Iterator<Item = usize>) {
        let mut wins = [0; PREDICTORS.len()];
        // Any predictor will do for a segment that is all one value.
        let is_varied = |&at: &usize| plane[at..at + SEGMENT].iter().any(|&value| value != plane[at]);
        trials.filter(is_varied).for_each(|at| wins[usize::from(self.best(plane, at))] += 1);
        let total: usize = wins.iter().sum();
        self.candidates.sort_by_key(|&number| Reverse(wins[usize::from(number)]));
        self.candidates.truncate(SHORTLIST);
        self.candidates.retain(|&number| wins[usize::from(number)] * RARELY >= total);
        self.candidates.sort_unstable();
    }

    /// The number of the best predictor for the segment at `at`.
    pub fn best(&mut self, plane: &[T], at: usize) -> u8 {
        let predictor = |number: u8| PREDICTORS[usize::from(number)];
        let mut best = (u32::MAX, 0);
        self.kernel.run(
            #[inline(always)]
            || {
                for numbers in self.candidates.chunk_by(|&a, &b| predictor(a).base == predictor(b).base) {
                    let spare = 1 - self.best;
                    self.rebased[spare].load(predictor(numbers[0]).base, self.strides, plane, at);
                    for &number in numbers {
                        let cost = self.rebased[spare].cost(predictor(number).order, self.step);
                        if cost < best.0 {
                            (best, self.best) = ((cost, number), spare);
                        }
                    }
                }
            },
        );
        best.1
    }

    /// The segment that was last given to [`Self::best`], less the base of its predictor.
    #[inline(always)]
    pub fn rebased(&self) -> &Rebased<T> {
        &self.rebased[self.best]
    }
}
