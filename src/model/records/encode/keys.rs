//! Finding, for each column, the other columns that guess it best.
//!
//! Every neighbour gets a short, rough trial, and only the most promising are priced.

use super::super::guess::{Guess, Guesser, Key, MAX_KEY_EXCESS, Mode, zigzag};
use super::super::hot;
use super::super::layout::Layout;
use super::super::list::List;
use super::column::{Column, Contents, Way};
use super::cost::Sample;
use crate::model;

/// A shorter column cannot teach a table anything.
const LEAST_VALUES: usize = 192;
/// How many values a trial takes. A key has to come round again within them.
const TRIAL: usize = 4096;

/// How hard a level tries.
struct Effort {
    /// How many values may go through trials, for each value of a column.
    trials: usize,
    priced: usize,
    pairs: bool,
    any_key: bool,
    /// A column with a smaller share of all the bits is left alone.
    least_share: f32,
}

impl Effort {
    fn of(level: model::Effort) -> Self {
        match level {
            model::Effort::Quick => {
                Self { trials: 2, priced: 1, pairs: false, any_key: false, least_share: 0.004 }
            }
            model::Effort::Careful => {
                Self { trials: 4, priced: 2, pairs: true, any_key: true, least_share: 0.001 }
            }
            model::Effort::Thorough => {
                Self { trials: 24, priced: 4, pairs: true, any_key: true, least_share: 0.0 }
            }
        }
    }
}

pub struct Search<'a> {
    pub layout: &'a Layout<'a>,
    /// For each value of a dictionary, the number of its entry.
    pub ids: &'a [u32],
    pub guesser: &'a mut Guesser,
    pub sample: &'a mut Sample,
    pub items: &'a mut List<u64>,
}

impl Search<'_> {
    /// Gives the columns their best keys, and returns an order in which each key comes before its users.
    pub fn run(&mut self, columns: &mut [Column], level: model::Effort) -> Vec<u32> {
        let (effort, mut offers) = (Effort::of(level), Vec::new());
        let least_bits =
            256.0 + effort.least_share * columns.iter().map(|column| column.way.bits).sum::<f32>();
        for (number, (column, (template, place))) in columns.iter().zip(self.main_slots()).enumerate() {
            let count = self.layout.span(number).len();
            if count >= LEAST_VALUES && column.way.bits > least_bits + count as f32 / 8.0 {
                let keys = self.neighbours(columns, number, template, place, &effort);
                let keys = keys.take((effort.trials * count / count.min(TRIAL)).max(4)).collect();
                let ways = self.offers(columns, number, keys, &effort);
                offers.extend(ways.into_iter().map(|way| (column.way.bits - way.bits, number, way)));
            }
        }
        // Two columns may each guess the other. The one that gains more gets to.
        offers.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut marks = vec![usize::MAX; columns.len()];
        for (mark, (_, number, way)) in offers.into_iter().enumerate() {
            if columns[number].way.guess.keys.is_empty() && !leads_to(columns, &way, number, &mut marks, mark)
            {
                columns[number].way = way;
            }
        }
        keys_first(columns)
    }

    /// For each column, the most used template that has it, and its place there.
    fn main_slots(&self) -> Vec<(u32, usize)> {
        let (mut slots, mut most) = (vec![(0, 0); self.layout.columns()], vec![0; self.layout.columns()]);
        for (template, &uses) in (0..).zip(&self.layout.uses) {
            for (place, step) in self.layout.templates.steps_of(template).iter().enumerate() {
                if uses > most[step.column as usize] {
                    (most[step.column as usize], slots[step.column as usize]) = (uses, (template, place));
                }
            }
        }
        slots
    }

    /// What might guess a column, nearest first.
    fn neighbours(
        &self,
        columns: &[Column],
        number: usize,
        template: u32,
        place: usize,
        effort: &Effort,
    ) -> impl Iterator<Item = Key> {
        let (steps, count) = (self.layout.templates.steps_of(template), self.layout.span(number).len());
        // A key that is out of step with its column takes a walk through all rows, in both directions.
        let is_common = effort.any_key || 2 * count > self.layout.rows.len();
        let may_follow = |theirs: usize| theirs == count || is_common && theirs <= MAX_KEY_EXCESS * count;
        let is_key = |column: usize| match &columns[column].contents {
            Contents::Dictionary(dictionary) => {
                dictionary.entries.len() > 1 && may_follow(self.layout.span(column).len())
            }
            _ => false,
        };
        let around = (1..steps.len().min(64)).flat_map(move |far| [place.wrapping_sub(far), place + far]);
        let others = around.filter_map(|place| steps.get(place)).map(|step| step.column);
        let others: Vec<u32> =
            others.filter(|&other| other as usize != number && is_key(other as usize)).collect();
        let varied = 16 * self.layout.uses[template as usize] as usize <= 15 * count;
        let firsts = [(varied && is_common).then_some(Key::Template), is_key(number).then_some(Key::Own)];
        firsts.into_iter().flatten().chain(others.into_iter().map(Key::Column))
    }

    /// The ways with keys that beat the one without.
    fn offers(&mut self, columns: &[Column], number: usize, keys: Vec<Key>, effort: &Effort) -> Vec<Way> {
        let (column, span) = (&columns[number], self.layout.span(number));
        let (ids, count) = (&self.ids[span.clone()], span.len());
        let tried: Vec<u64> = match &column.contents {
            Contents::Dictionary(dictionary) => {
                let rank =
                    |id: u32| dictionary.sorted.as_ref().map_or(id, |sorted| sorted.ranks[id as usize]);
                ids.iter().take(TRIAL).map(|&id| rank(id).into()).collect()
            }
            Contents::Numbers(_, integers, _) => integers.iter().take(TRIAL).copied().collect(),
            Contents::Text => return Vec::new(),
        };
        let without = self.trial(number, &Guess::keyless(Mode::Plain), &tried);
        let mut promising = |all: &mut dyn Iterator<Item = Vec<Key>>, bar: u32| {
            let guesses = all.map(|keys| guess(columns, number, keys, count));
            let mut scored: Vec<_> =
                guesses.map(|guess| (self.trial(number, &guess, &tried), guess)).collect();
            scored.retain(|(score, _)| *score < bar - bar / 32);
            scored.sort_by_key(|(score, _)| *score);
            scored.truncate(effort.priced + 1);
            scored
        };
        let mut guesses = promising(&mut keys.iter().map(|&key| vec![key]), without);
        if let Some((score, best)) =
            guesses.first().filter(|(score, _)| effort.pairs && *score as usize > tried.len() / 8)
        {
            let mut pairs =
                keys.iter().filter(|&key| *key != best.keys[0]).map(|&key| vec![best.keys[0], key]);
            let pairs = promising(&mut pairs, *score);
            guesses.extend(pairs.into_iter().take(effort.priced / 2));
        }
        match &column.contents {
            _ if guesses.is_empty() => {}
            Contents::Numbers(_, integers, _) => self.sample.take(integers),
            _ => self.sample.take(ids),
        }
        let price = |(_, guess): (u32, Guess)| {
            match &column.contents {
                Contents::Numbers(_, integers, _) => self.items.assign(integers.iter().copied()),
                _ => self.items.assign(ids.iter().map(|&id| u64::from(id))),
            }
            self.guesser.prepare(&guess.keys, count, number, self.layout, self.ids);
            self.guesser.run(&guess, self.items, |value, past| (value, past.guess));
            self.sample.guess(self.items);
            column.best(guess, self.sample)
        };
        // A key takes time to follow, so it must be worth a little.
        guesses
            .into_iter()
            .map(price)
            .filter(|way| way.bits + 64.0 + count as f32 / 16.0 < column.way.bits)
            .collect()
    }

    /// Roughly the bits of the misses among `values`, leaving out the first, while the table fills.
    fn trial(&mut self, number: usize, guess: &Guess, values: &[u64]) -> u32 {
        self.items.assign(values.iter().copied());
        self.guesser.prepare(&guess.keys, values.len(), number, self.layout, self.ids);
        let guess = Guess { table_log: guess.table_log.min(13), ..guess.clone() };
        self.guesser.run(&guess, self.items, |value, past| (value, zigzag(value.wrapping_sub(past.guess))));
        hot(
            #[inline(always)]
            || {
                let mut bits = 0;
                for &miss in &self.items[values.len() / 3..] {
                    bits += (miss << 2 | 1).ilog2();
                }
                bits
            },
        )
    }
}

/// A guess by `keys`, with a table that has room for all that they can be.
fn guess(columns: &[Column], number: usize, keys: Vec<Key>, count: usize) -> Guess {
    let entries = |column: usize| match &columns[column].contents {
        Contents::Dictionary(dictionary) => dictionary.entries.len(),
        _ => count,
    };
    let places = keys.iter().fold(4_usize, |places, key| {
        places.saturating_mul(match *key {
            Key::Own => entries(number),
            Key::Template => 1024,
            Key::Column(other) => entries(other as usize),
        })
    });
    Guess { mode: Mode::Plain, keys, table_log: (places.ilog2() + 1).min(Guess::max_table_log(count)) }
}

fn keys_of(way: &Way) -> impl Iterator<Item = usize> {
    way.guess
        .keys
        .iter()
        .filter_map(|key| if let Key::Column(column) = key { Some(*column as usize) } else { None })
}

/// Whether following keys from `way` reaches `goal`. A chain that is too long to follow counts as doing so.
fn leads_to(columns: &[Column], way: &Way, goal: usize, marks: &mut [usize], mark: usize) -> bool {
    let (mut waiting, mut visits): (Vec<usize>, usize) = (keys_of(way).collect(), 0);
    while let Some(column) = waiting.pop() {
        visits += 1;
        if column == goal || visits > 256 {
            return true;
        }
        if std::mem::replace(&mut marks[column], mark) != mark {
            waiting.extend(keys_of(&columns[column].way));
        }
    }
    false
}

fn keys_first(columns: &[Column]) -> Vec<u32> {
    let (mut order, mut placed) = (Vec::new(), vec![false; columns.len()]);
    let mut waiting: Vec<usize> = (0..columns.len()).rev().collect();
    while let Some(&column) = waiting.last() {
        if let Some(key) = keys_of(&columns[column].way).find(|&key| !placed[key]) {
            waiting.push(key);
            continue;
        }
        waiting.pop();
        if !std::mem::replace(&mut placed[column], true) {
            order.push(column as u32);
        }
    }
    order
}
