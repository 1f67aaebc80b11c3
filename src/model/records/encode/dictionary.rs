//! A column's different values, and the orders in which they may be listed.

use super::super::cell::{Cell, Text};
use super::super::predict::{Mode, Predictor, zigzag};
use super::cost::{OWN_CLASSES, Sample, pooled_bits};
use super::forms::NONE;
use super::method::{Method, Ranking};
use super::numbers::Numbers;
use crate::code::log2;
use crate::kernel::records::scan::padded;

/// Another order can pay only if the entries are used this many times each, on average.
const USES_TO_SORT: usize = 3;
const USES_TO_COUNT: usize = 8;
/// Up to this many entries get a class each in any order, so their counts do not matter.
const FEW_ENTRIES: usize = 128;
/// With more forms, as names such as `N14228` have, the forms say more than the digits.
const FEW_FORMS: usize = 16;

/// The different values of a column, in the order in which they appear.
pub struct Dictionary {
    pub entries: Vec<Cell>,
    pub numbers: Option<Numbers>,
    /// About how many bits those numbers take in this order, or 0 without them.
    pub bits: f32,
    /// Other orders that may be worth it.
    sorted: Option<Order>,
    frequent: Option<Order>,
}

pub struct Order {
    /// The rank of each entry, and the entry of each rank.
    pub ranks: Vec<u32>,
    pub entries: Vec<u32>,
    /// How many more bits the entries take in this order.
    bits: f32,
}

impl Dictionary {
    /// `ids` has the number of each value's entry.
    pub fn new(text: Text, entries: Vec<Cell>, ids: &[u32]) -> Self {
        let len = entries.len();
        let numbers = if len > 1 { Numbers::parse(text, &entries) } else { None };
        let bits = numbers.as_ref().map_or(0.0, |numbers| integer_bits(&numbers.integers, 0..len));
        let mut dictionary = Self { entries, numbers, bits, sorted: None, frequent: None };
        if len > 2 && ids.len() >= OWN_CLASSES && USES_TO_SORT * len <= ids.len() {
            let sorted = dictionary.ordered(dictionary.by_value(text));
            if len > FEW_ENTRIES && USES_TO_COUNT * len <= ids.len() {
                dictionary.frequent = Some(dictionary.ordered(by_count(sorted.entries.clone(), ids)));
            }
            dictionary.sorted = Some(sorted);
        }
        dictionary
    }

    fn by_value(&self, text: Text) -> Vec<u32> {
        let mut keyed: Vec<(i64, u32)> = match &self.numbers {
            Some(numbers) if numbers.spellings.len() <= FEW_FORMS => {
                numbers.integers.iter().copied().zip(0..).collect()
            }
            _ => self
                .entries
                .iter()
                .map(|&cell| i64::from_be_bytes(padded(text.of(cell), 0)))
                .zip(0..)
                .collect(),
        };
        keyed.sort_unstable();
        keyed.into_iter().map(|(_, entry)| entry).collect()
    }

    fn ordered(&self, entries: Vec<u32>) -> Order {
        let mut ranks = vec![0; entries.len()];
        for (rank, &entry) in (0..).zip(&entries) {
            ranks[entry as usize] = rank;
        }
        let places = entries.iter().map(|&entry| entry as usize);
        let bits = self.numbers.as_ref().map_or(0.0, |numbers| integer_bits(&numbers.integers, places));
        Order { bits: bits - self.bits, ranks, entries }
    }

    pub fn order(&self, ranking: Ranking) -> Option<&Order> {
        match ranking {
            Ranking::Appearance => None,
            Ranking::Sorted => self.sorted.as_ref(),
            Ranking::Frequent => self.frequent.as_ref(),
        }
    }

    /// The cheapest method with the contexts of `predictor`, whose predictions `sample` has.
    pub fn best(&self, predictor: Predictor, sample: &mut Sample) -> Method {
        use {Mode::*, Ranking::*};
        let own: &[_] = if predictor.contexts.is_empty() {
            &[(Plain, Frequent), (Plain, Sorted), (Difference, Sorted)]
        } else {
            &[(Difference, Sorted), (Step, Sorted)]
        };
        let shared = [(Rank, Frequent), (Rank, Appearance), (Recent, Appearance)];
        let priced = own.iter().chain(&shared).filter_map(|&(mode, ranking)| match self.order(ranking) {
            Some(order) => Some((sample.bits(mode, Some(&order.ranks)) + order.bits, mode, ranking)),
            None => (ranking == Appearance).then(|| (sample.bits(mode, None), mode, ranking)),
        });
        Method::cheapest(predictor, priced)
    }
}

/// Puts the commonest of the `sorted` entries first. Those of about the same count stay sorted, which keeps them cheap.
fn by_count(mut sorted: Vec<u32>, ids: &[u32]) -> Vec<u32> {
    let mut counts = vec![0_u32; sorted.len()];
    for &id in ids {
        counts[id as usize] += 1;
    }
    sorted.sort_by_cached_key(|&entry| -((2.0 * log2(counts[entry as usize] as f32)) as i32));
    sorted
}

/// About how many bits `integers` take in the order of `places`: as differences, or as they are.
fn integer_bits(integers: &[i64], places: impl Iterator<Item = usize>) -> f32 {
    /// What a string of their own saves on each, against the pool.
    const OWN_TREE_BITS: f32 = 1.5;
    let (mut bits, mut last) = (0.0, None);
    let (mut low, mut high) = (i64::MAX, i64::MIN);
    for integer in places.map(|place| integers[place]).filter(|&integer| integer != NONE) {
        bits += last.map_or(0.0, |last| pooled_bits(zigzag((integer - last) as u64)) - OWN_TREE_BITS);
        last = Some(integer);
        low = low.min(integer);
        high = high.max(integer);
    }
    bits.min(integers.len() as f32 * log2(high.abs_diff(low) as f32 + 1.0))
}
