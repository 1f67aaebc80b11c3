//! The one rule that trades size against time: each doubling of the time must save a share of the
//! size, which is the level's price of time.

use crate::code::log2;
use crate::model::{Estimate, Level};

/// A sample that is easier than its stretch is so for every model, by up to this factor. A larger
/// surprise is more likely one model's own.
const SHARED_ERROR: f32 = 1.1;

#[derive(Clone, Copy)]
pub struct Rule {
    price_of_time: f32,
}

/// What other estimates are held against, once the offer with this `estimate` has come to `size`.
/// They share its sample's error, so as far as that goes they are held against the estimate.
pub fn size_to_beat(estimate: &Estimate, size: f32) -> f32 {
    if estimate.is_sampled() { estimate.size.max(size / SHARED_ERROR) } else { size }
}

impl Rule {
    pub fn of(level: &Level) -> Self {
        Self { price_of_time: level.price_of_time }
    }

    /// What is to be least, as a logarithm.
    fn cost(self, size: f32, cycles: f32) -> f32 {
        log2(size + 1.0) + log2(1.0 + self.price_of_time) * log2(cycles + 1.0)
    }

    /// The offer for which this is least is coded first.
    pub fn expected_cost(self, estimate: &Estimate) -> f32 {
        self.cost(estimate.size, estimate.cycles)
    }

    /// Whether an offer may do better than `size`, for which `spent` cycles have gone already.
    pub fn is_worth_trying(self, estimate: &Estimate, size: f32, spent: f32) -> bool {
        self.cost(estimate.least, spent + estimate.cycles) < self.cost(size, spent)
    }
}
