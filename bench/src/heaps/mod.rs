//! `heaps`: Huffman's algorithm on a large alphabet, with three priority queues and with none.

mod four_way;
mod pairing;

use std::num::NonZeroU32;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use huff::internals::{NodeId, Tree};

use crate::table::Table;
use four_way::FourWayHeap;
use pairing::PairingHeap;

#[derive(clap::Args)]
pub struct Args {
    /// The size of the alphabet
    #[arg(short, long, value_name = "N", default_value_t = 1_000_000)]
    #[arg(value_parser = clap::value_parser!(u32).range(2..=100_000_000))]
    symbols: u32,
    /// How often each tree is built
    #[arg(short, long, value_name = "N", default_value = "5")]
    repeats: NonZeroU32,
}

/// A tree, as the children of its interior nodes from oldest to youngest.
type Merges = Vec<[NodeId; 2]>;
type Build = fn(&[u64]) -> Merges;

const BUILDERS: [(&str, Build); 4] = [
    ("binary heap (`BinaryHeap`)", |weights| Tree::build(anonymous(weights)).merges().to_vec()),
    ("cache-aligned 4-way heap", merge_lightest::<FourWayHeap>),
    ("pairing heap", merge_lightest::<PairingHeap>),
    ("sorting and two queues", |weights| Tree::build_large(anonymous(weights)).merges().to_vec()),
];

pub fn run(args: &Args) -> Result<()> {
    let weights = random_weights(args.symbols, u32::MAX / args.symbols);
    let expected = BUILDERS[0].1(&weights);
    let mut best = [Duration::MAX; BUILDERS.len()];
    for _ in 0..args.repeats.get() {
        for ((name, build), best) in BUILDERS.iter().zip(&mut best) {
            let start = Instant::now();
            let merges = build(&weights);
            *best = start.elapsed().min(*best);
            ensure!(merges == expected, "{name} gives another tree");
        }
    }
    let mut table = Table::new(["queue", "ms", "speed against the first"]);
    for ((name, _), time) in BUILDERS.iter().zip(best) {
        let (millis, speed) = (time.as_secs_f64() * 1e3, best[0].div_duration_f64(time));
        table.push([name.to_string(), format!("{millis:.1}"), format!("{speed:.2}")]);
    }
    println!(
        "{} symbols of random weight, the best of {} runs. All give the same tree.\n",
        args.symbols, args.repeats
    );
    print!("{table}");
    Ok(())
}

fn anonymous(weights: &[u64]) -> impl Iterator<Item = ((), u64)> {
    weights.iter().map(|&weight| ((), weight))
}

/// Weights from 1 to `heaviest`, the same on every run.
fn random_weights(symbols: u32, heaviest: u32) -> Vec<u64> {
    let step = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    let states = std::iter::successors(Some(1), step).take(symbols as usize);
    states.map(|state| 1 + (state >> 32) % u64::from(heaviest)).collect()
}

/// Gives up its smallest key first.
trait Queue {
    fn new(keys: Vec<u64>) -> Self;
    fn pop(&mut self) -> Option<u64>;
    /// Called only after a `pop`, so the queue never grows.
    fn push(&mut self, key: u64);
}

/// The loop of `Tree::build`, with the same one-word keys. The weights sum to less than 2³².
fn merge_lightest<Q: Queue>(weights: &[u64]) -> Merges {
    let key = |weight: u64, id: usize| weight << 32 | id as u64;
    let mut queue = Q::new(weights.iter().zip(0..).map(|(&weight, id)| key(weight, id)).collect());
    let mut merges = Vec::with_capacity(weights.len());
    while let (Some(left), Some(right)) = (queue.pop(), queue.pop()) {
        queue.push(key((left >> 32) + (right >> 32), weights.len() + merges.len()));
        merges.push([left as NodeId, right as NodeId]);
    }
    merges
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_builders_give_one_tree_with_many_ties_and_with_few() {
        for (symbols, heaviest) in
            (1..100).chain([5000]).flat_map(|symbols| [(symbols, 3), (symbols, 99_999)])
        {
            let weights = random_weights(symbols, heaviest);
            let [expected, others @ ..] = BUILDERS.map(|(_, build)| build(&weights));
            assert_eq!(expected.len(), weights.len() - 1);
            assert!(others.iter().all(|merges| *merges == expected), "{symbols} symbols");
        }
    }
}
