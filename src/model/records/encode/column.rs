//! What a column is, and the cheapest way to write it under a given guess.

use super::super::cell::Cell;
use super::super::guess::{Guess, Mode, zigzag};
use super::super::list::List;
use super::cost::{Sample, pooled_bits};
use super::forms::NONE;
use super::intern::Interner;
use super::numbers::{Numbers, Scale};
use super::sink::{OWN_CLASSES, Text};
use crate::code::log2;
use crate::kernel::records::scan::padded;

pub enum Contents {
    Text,
    /// With the integers as [`Numbers::reduce`] leaves them.
    Numbers(Numbers, List<u64>, Scale),
    Dictionary(Dictionary),
}

/// The different values of a column, in the order in which they appear.
pub struct Dictionary {
    pub entries: Vec<Cell>,
    pub numbers: Option<Numbers>,
    /// About how many bits those numbers take in this order, or 0 without them.
    bits: f32,
    /// Other orders that may be worth it.
    pub sorted: Option<Order>,
    pub frequent: Option<Order>,
}

pub struct Order {
    /// The rank of each entry, and the entry of each rank.
    pub ranks: Vec<u32>,
    pub entries: Vec<u32>,
    /// How many more bits the entries take in this order.
    bits: f32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ranking {
    Appearance,
    Sorted,
    Frequent,
}

/// A way to write a column's integers, and about how many bits it takes.
#[derive(Debug, Clone)]
pub struct Way {
    pub guess: Guess,
    pub ranking: Ranking,
    pub bits: f32,
}

pub struct Column {
    pub contents: Contents,
    pub way: Way,
}

impl Column {
    pub fn text() -> Self {
        let way = Way { guess: Guess::keyless(Mode::Plain), ranking: Ranking::Appearance, bits: 0.0 };
        Self { contents: Contents::Text, way }
    }

    /// Looks at a column by itself. A dictionary leaves the number of each value's entry in `ids`.
    pub fn new(
        text: Text,
        cells: &[Cell],
        ids: &mut [u32],
        interner: &mut Interner,
        sample: &mut Sample,
    ) -> Self {
        let Some(entries) = interner.intern(text, cells, ids) else {
            return Numbers::parse(text, cells)
                .map_or_else(Self::text, |numbers| Self::numbers(numbers, sample));
        };
        if entries.len() == 1 {
            let dictionary = Dictionary { entries, numbers: None, bits: 0.0, sorted: None, frequent: None };
            return Self { contents: Contents::Dictionary(dictionary), ..Self::text() };
        }
        let dictionary = Dictionary::new(text, entries, ids);
        sample.take(ids);
        let way = dictionary.best(Guess::keyless(Mode::Plain), sample);
        if let Some(numbers) = &dictionary.numbers
            && 8 * dictionary.entries.len() > ids.len()
        {
            let (numbers, by_dictionary) = (numbers.select(ids), way.bits + dictionary.bits);
            let forms = if numbers.spellings.len() > 1 {
                sample.take(&numbers.forms);
                let share = dictionary.entries.len() as f32 / ids.len() as f32;
                sample.bits(Mode::Rank, None) * (1.0 - share)
            } else {
                0.0
            };
            let direct = Self::numbers(numbers, sample);
            if direct.way.bits + forms < by_dictionary {
                return direct;
            }
        }
        Self { contents: Contents::Dictionary(dictionary), way }
    }

    fn numbers(numbers: Numbers, sample: &mut Sample) -> Self {
        let mut integers = List::default();
        let scale = numbers.reduce(&mut integers);
        sample.take(&integers);
        let way = best_for_numbers(Guess::keyless(Mode::Plain), sample);
        Self { contents: Contents::Numbers(numbers, integers, scale), way }
    }

    /// The cheapest way with the keys of `guess`, whose guesses `sample` has.
    pub fn best(&self, guess: Guess, sample: &mut Sample) -> Way {
        match &self.contents {
            Contents::Dictionary(dictionary) => dictionary.best(guess, sample),
            _ => best_for_numbers(guess, sample),
        }
    }
}

fn best_for_numbers(guess: Guess, sample: &mut Sample) -> Way {
    let modes: &[Mode] = if guess.keys.is_empty() {
        &[Mode::Plain, Mode::Difference]
    } else {
        &[Mode::Difference, Mode::Step, Mode::Rank]
    };
    best_mode(guess, modes, sample)
}

/// The cheapest of `modes` for the integers as they are.
pub fn best_mode(guess: Guess, modes: &[Mode], sample: &mut Sample) -> Way {
    cheapest(guess, modes.iter().map(|&mode| (sample.bits(mode, None), mode, Ranking::Appearance)))
}

fn cheapest(guess: Guess, ways: impl Iterator<Item = (f32, Mode, Ranking)>) -> Way {
    let (bits, mode, ranking) = ways.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a mode");
    Way { guess: Guess { mode, ..guess }, ranking, bits }
}

impl Dictionary {
    fn new(text: Text, entries: Vec<Cell>, ids: &[u32]) -> Self {
        let (len, numbers) = (entries.len(), Numbers::parse(text, &entries));
        let bits = numbers.as_ref().map_or(0.0, |numbers| integer_bits(&numbers.integers, 0..));
        let order = |entries: Vec<u32>| {
            let mut ranks = vec![0; len];
            (0..).zip(&entries).for_each(|(rank, &entry)| ranks[entry as usize] = rank);
            let places = entries.iter().map(|&entry| entry as usize);
            let ordered = numbers.as_ref().map_or(0.0, |numbers| integer_bits(&numbers.integers, places));
            Order { bits: ordered - bits, ranks, entries }
        };
        let sorted = (len > 2 && ids.len() >= OWN_CLASSES && 3 * len <= ids.len()).then(|| {
            let entries_by = |key: &dyn Fn(usize) -> i64| {
                let mut keyed: Vec<(i64, u32)> = (0..len).map(|entry| (key(entry), entry as u32)).collect();
                keyed.sort_unstable();
                keyed.into_iter().map(|(_, entry)| entry).collect()
            };
            let sorted = match &numbers {
                // Names such as `N14228` have many forms, and those say more than their digits.
                Some(numbers) if numbers.spellings.len() <= 16 => {
                    entries_by(&|entry| numbers.integers[entry])
                }
                _ => entries_by(&|entry| i64::from_be_bytes(padded(text.of(entries[entry]), 0))),
            };
            order(sorted)
        });
        // Fewer entries get a class each in any order.
        let frequent = sorted.as_ref().filter(|_| len > 128 && 8 * len <= ids.len()).map(|sorted| {
            let mut counts = vec![0_u32; len];
            ids.iter().for_each(|&id| counts[id as usize] += 1);
            let mut by_count = sorted.entries.clone();
            // Entries of about the same count stay sorted, which keeps them cheap.
            by_count.sort_by_cached_key(|&entry| -((2.0 * log2(counts[entry as usize] as f32)) as i32));
            order(by_count)
        });
        Self { entries, numbers, bits, sorted, frequent }
    }

    pub fn order(&self, ranking: Ranking) -> Option<&Order> {
        match ranking {
            Ranking::Appearance => None,
            Ranking::Sorted => self.sorted.as_ref(),
            Ranking::Frequent => self.frequent.as_ref(),
        }
    }

    fn best(&self, guess: Guess, sample: &mut Sample) -> Way {
        use {Mode::*, Ranking::*};
        let ways: &[_] = if guess.keys.is_empty() {
            &[
                (Plain, Frequent),
                (Plain, Sorted),
                (Difference, Sorted),
                (Rank, Frequent),
                (Rank, Appearance),
                (Recent, Appearance),
            ]
        } else {
            &[
                (Difference, Sorted),
                (Step, Sorted),
                (Rank, Frequent),
                (Rank, Appearance),
                (Recent, Appearance),
            ]
        };
        let ways = ways.iter().filter_map(|&(mode, ranking)| match self.order(ranking) {
            Some(order) => Some((sample.bits(mode, Some(&order.ranks)) + order.bits, mode, ranking)),
            None => (ranking == Appearance).then(|| (sample.bits(mode, None), mode, ranking)),
        });
        cheapest(guess, ways)
    }
}

/// About how many bits `integers` take in the order of `places`: as differences, or as they are.
fn integer_bits(integers: &[i64], places: impl Iterator<Item = usize>) -> f32 {
    let (mut bits, mut last, mut low, mut high) = (0.0, None, i64::MAX, i64::MIN);
    for integer in places.take(integers.len()).map(|place| integers[place]).filter(|&integer| integer != NONE)
    {
        bits += last.map_or(0.0, |last| pooled_bits(zigzag((integer - last) as u64)) - 1.5);
        (last, low, high) = (Some(integer), low.min(integer), high.max(integer));
    }
    bits.min(integers.len() as f32 * log2(high.abs_diff(low) as f32 + 1.0))
}
