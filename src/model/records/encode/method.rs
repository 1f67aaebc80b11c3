//! The ways to write a column's integers, and the choice of the cheapest.

use super::super::predict::{Mode, Predictor};
use super::cost::Sample;

/// The order of a dictionary's entries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ranking {
    Appearance,
    Sorted,
    Frequent,
}

/// A way to write a column's integers, and about how many bits it takes.
#[derive(Debug, Clone)]
pub struct Method {
    pub predictor: Predictor,
    pub ranking: Ranking,
    pub bits: f32,
}

impl Method {
    /// For a column that has no integers.
    pub fn none() -> Self {
        Self { predictor: Predictor::simple(Mode::Plain), ranking: Ranking::Appearance, bits: 0.0 }
    }

    /// The cheapest of `modes` with the contexts of `predictor`, whose predictions `sample` has.
    pub fn best_mode(predictor: Predictor, modes: &[Mode], sample: &mut Sample) -> Self {
        Self::cheapest(
            predictor,
            modes.iter().map(|&mode| (sample.bits(mode, None), mode, Ranking::Appearance)),
        )
    }

    /// The same among the modes that suit numbers.
    pub fn for_numbers(predictor: Predictor, sample: &mut Sample) -> Self {
        let modes: &[Mode] = if predictor.contexts.is_empty() {
            &[Mode::Plain, Mode::Difference]
        } else {
            &[Mode::Difference, Mode::Step, Mode::Rank]
        };
        Self::best_mode(predictor, modes, sample)
    }

    /// The first of the cheapest among `priced`, each of which starts with its bits.
    pub fn cheapest(predictor: Predictor, priced: impl Iterator<Item = (f32, Mode, Ranking)>) -> Self {
        let (bits, mode, ranking) = priced.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a mode");
        Self { predictor: Predictor { mode, ..predictor }, ranking, bits }
    }
}
