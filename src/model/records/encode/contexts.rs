//! Finding, for each column, the contexts that predict it best.
//!
//! Every neighbour gets a short, rough trial, and only the most promising are priced.

use super::super::layout::Layout;
use super::super::list::List;
use super::super::predict::{Context, History, MAX_CONTEXT_EXCESS, Mode, Predictor, Surroundings, zigzag};
use super::column::{Column, Contents};
use super::cost::Sample;
use super::method::Ranking;
use super::order::Gain;
use crate::kernel::Kernel;
use crate::model::Effort;

/// A shorter column cannot teach a table anything.
const LEAST_VALUES: usize = 192;
/// How many values a trial takes, and the size of its table. A context has to come round again within them.
const TRIAL: usize = 4096;
const TRIAL_TABLE_LOG: u32 = 13;
/// Even a short column tries this many contexts.
const LEAST_TRIALS: usize = 4;
/// No slot further away than this is tried.
const REACH: usize = 64;
/// A column is left alone if it takes fewer bits than this, and this many for each value.
const CHEAP_COLUMN: f32 = 256.0;
const CHEAP_VALUE: f32 = 1.0 / 8.0;
/// A context takes time to follow, so it must save this many bits, and this many for each value.
const LEAST_GAIN: f32 = 64.0;
const LEAST_GAIN_PER_VALUE: f32 = 1.0 / 16.0;
/// A trial is promising if it saves one part in this many.
const PROMISE_PARTS: u32 = 32;
/// A table has room for this many templates.
const USUAL_TEMPLATES: usize = 1024;

/// How much work a column gets.
struct Budget {
    /// How many values may go through trials, for each value of the column.
    trials: usize,
    priced: usize,
    /// Whether to try pairs of contexts, and contexts that are out of step with a rare column.
    is_wide: bool,
    /// A column with a smaller share of all the bits is left alone.
    least_share: f32,
}

impl Budget {
    fn of(effort: Effort) -> Self {
        match effort {
            Effort::Quick => Self { trials: 2, priced: 2, is_wide: false, least_share: 0.004 },
            Effort::Careful => Self { trials: 4, priced: 3, is_wide: true, least_share: 0.001 },
            Effort::Thorough => Self { trials: 24, priced: 5, is_wide: true, least_share: 0.0 },
        }
    }
}

/// The most used template that has a column, and the column's place in it.
#[derive(Clone, Copy, Default)]
struct MainSlot {
    template: u32,
    place: usize,
    uses: u32,
}

pub struct Search<'a> {
    pub kernel: Kernel,
    pub layout: &'a Layout<'a>,
    /// For each value of a dictionary, the number of its entry.
    pub ids: &'a [u32],
    pub history: &'a mut History,
    pub sample: &'a mut Sample,
    pub items: &'a mut List<u64>,
}

impl Search<'_> {
    /// The methods with contexts that beat those which the `columns` have.
    pub fn run(&mut self, columns: &[Column], effort: Effort) -> Vec<Gain> {
        let budget = Budget::of(effort);
        let all_bits: f32 = columns.iter().map(|column| column.method.bits).sum();
        let cheap = CHEAP_COLUMN + budget.least_share * all_bits;
        let mut gains = Vec::new();
        for (number, slot) in self.main_slots().into_iter().enumerate() {
            let count = self.layout.span(number).len();
            if count < LEAST_VALUES || columns[number].method.bits <= cheap + CHEAP_VALUE * count as f32 {
                continue;
            }
            let mut contexts = self.neighbours(columns, number, slot, &budget);
            contexts.truncate((budget.trials * count / count.min(TRIAL)).max(LEAST_TRIALS));
            let predictors = self.shortlist(columns, number, &contexts, &budget);
            self.price(&columns[number], number, predictors, &mut gains);
        }
        gains
    }

    fn main_slots(&self) -> Vec<MainSlot> {
        let mut slots = vec![MainSlot::default(); self.layout.columns()];
        for (template, &uses) in (0..).zip(&self.layout.uses) {
            for (place, step) in self.layout.templates.steps_of(template).iter().enumerate() {
                let slot = &mut slots[step.column as usize];
                if uses > slot.uses {
                    *slot = MainSlot { template, place, uses };
                }
            }
        }
        slots
    }

    /// What might predict a column, nearest first.
    fn neighbours(&self, columns: &[Column], number: usize, slot: MainSlot, budget: &Budget) -> Vec<Context> {
        let count = self.layout.span(number).len();
        // A context that is out of step with its column takes a walk through all rows, in both directions.
        let may_walk = budget.is_wide || 2 * count > self.layout.rows.len();
        let may_follow =
            |theirs: usize| theirs == count || (may_walk && theirs <= MAX_CONTEXT_EXCESS * count);
        let is_usable = |column: usize| match &columns[column].contents {
            Contents::Dictionary(dictionary) => {
                dictionary.entries.len() > 1 && may_follow(self.layout.span(column).len())
            }
            _ => false,
        };
        let mut contexts = Vec::new();
        let templates_vary = 16 * slot.uses as usize <= 15 * count;
        if templates_vary && may_walk {
            contexts.push(Context::Template);
        }
        if is_usable(number) {
            contexts.push(Context::Previous);
        }
        let steps = self.layout.templates.steps_of(slot.template);
        let places =
            (1..steps.len().min(REACH)).flat_map(|far| [slot.place.wrapping_sub(far), slot.place + far]);
        let others = places.filter_map(|place| steps.get(place)).map(|step| step.column);
        let others = others.filter(|&other| other as usize != number && is_usable(other as usize));
        contexts.extend(others.map(Context::Column));
        contexts
    }

    /// The predictors, of one or two of the `contexts`, that do best in a trial.
    fn shortlist(
        &mut self,
        columns: &[Column],
        number: usize,
        contexts: &[Context],
        budget: &Budget,
    ) -> Vec<Predictor> {
        let values: Vec<u64> = match &columns[number].contents {
            Contents::Dictionary(dictionary) => {
                let sorted = dictionary.order(Ranking::Sorted);
                let rank = |id: u32| sorted.map_or(id, |sorted| sorted.ranks[id as usize]);
                self.ids[self.layout.span(number)].iter().take(TRIAL).map(|&id| rank(id).into()).collect()
            }
            Contents::Numbers(scaled) => scaled.multiples.iter().take(TRIAL).copied().collect(),
            Contents::Text => return Vec::new(),
        };
        let count = self.layout.span(number).len();
        let without = self.trial(number, &Predictor::simple(Mode::Plain), &values);
        let mut promising = |lists: Vec<Vec<Context>>, bar: u32, most: usize| {
            let predictors = lists.into_iter().map(|contexts| predictor(columns, number, contexts, count));
            let mut scored: Vec<_> =
                predictors.map(|tried| (self.trial(number, &tried, &values), tried)).collect();
            scored.retain(|(score, _)| *score < bar - bar / PROMISE_PARTS);
            scored.sort_by_key(|(score, _)| *score);
            scored.truncate(most);
            scored
        };
        let mut scored =
            promising(contexts.iter().map(|&context| vec![context]).collect(), without, budget.priced);
        if let Some((score, best)) = scored.first()
            && budget.is_wide
            && *score as f32 > CHEAP_VALUE * values.len() as f32
        {
            let first = best.contexts[0];
            let pairs = contexts.iter().filter(|&&second| second != first).map(|&second| vec![first, second]);
            let pairs = promising(pairs.collect(), *score, budget.priced / 2);
            scored.extend(pairs);
        }
        scored.into_iter().map(|(_, predictor)| predictor).collect()
    }

    /// Roughly the bits of the misses among `values`, leaving out the first, while the table fills.
    fn trial(&mut self, column: usize, predictor: &Predictor, values: &[u64]) -> u32 {
        self.items.assign(values.iter().copied());
        self.prepare(column, predictor);
        let predictor =
            Predictor { table_log: predictor.table_log.min(TRIAL_TABLE_LOG), ..predictor.clone() };
        self.history.run(self.kernel, &predictor, self.items, |value, past| {
            (value, zigzag(value.wrapping_sub(past.prediction)))
        });
        let misses = &self.items[values.len() / 3..];
        self.kernel.run(
            #[inline(always)]
            || {
                let mut bits = 0;
                for &miss in misses {
                    bits += (miss << 2 | 1).ilog2();
                }
                bits
            },
        )
    }

    /// Adds to `gains` those of the `predictors` that are worth following on the whole `column`.
    fn price(&mut self, column: &Column, number: usize, predictors: Vec<Predictor>, gains: &mut Vec<Gain>) {
        let ids = &self.ids[self.layout.span(number)];
        match &column.contents {
            _ if predictors.is_empty() => {}
            Contents::Numbers(scaled) => self.sample.take(&scaled.multiples),
            _ => self.sample.take(ids),
        }
        for predictor in predictors {
            match &column.contents {
                Contents::Numbers(scaled) => self.items.assign(scaled.multiples.iter().copied()),
                _ => self.items.assign(ids.iter().map(|&id| u64::from(id))),
            }
            self.prepare(number, &predictor);
            self.history.run(self.kernel, &predictor, self.items, |value, past| (value, past.prediction));
            self.sample.predict(self.items);
            let method = column.best(predictor, self.sample);
            let bits = column.method.bits - method.bits;
            if bits > LEAST_GAIN + LEAST_GAIN_PER_VALUE * ids.len() as f32 {
                gains.push(Gain { column: number, method, bits });
            }
        }
    }

    /// Prepares the history for the items, which are the first values of `column`.
    fn prepare(&mut self, column: usize, predictor: &Predictor) {
        let around = Surroundings { layout: self.layout, column, ranks: self.ids };
        self.history.prepare(self.kernel, &predictor.contexts, self.items.len(), Some(around));
    }
}

/// A predictor of `count` values by `contexts`, with a table that has room for all that those can be.
fn predictor(columns: &[Column], number: usize, contexts: Vec<Context>, count: usize) -> Predictor {
    let entries = |column: usize| match &columns[column].contents {
        Contents::Dictionary(dictionary) => dictionary.entries.len(),
        _ => count,
    };
    let places = contexts.iter().fold(4_usize, |places, context| {
        places.saturating_mul(match *context {
            Context::Previous => entries(number),
            Context::Template => USUAL_TEMPLATES,
            Context::Column(other) => entries(other as usize),
        })
    });
    Predictor {
        mode: Mode::Plain,
        contexts,
        table_log: (places.ilog2() + 1).min(Predictor::max_table_log(count)),
    }
}
