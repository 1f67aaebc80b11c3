//! A quick repair for a Huffman tree that is deeper than a decoder's tables allow.
//!
//! Think of the code space as 2^limit slots, of which a codeword of length `l` takes 2^(limit - l).
//! Cutting the long codewords to the limit overdraws that space. The debt is paid by lengthening
//! the codewords that free a slot for the fewest bits, and any change goes to those that gain most.

use super::{Leaf, Tree};

/// The highest limit that can be asked for.
pub(super) const DEEPEST: usize = 15;

/// The leaves, from left to right, of a tree like `tree` that is at most `limit` deep (15 or less).
///
/// Heavier symbols come first, so leaves never get shallower. `tree` must come from [`Tree::build`]
/// with these weights, each below 2⁴⁴, and have at least 2 and at most 2^limit symbols.
pub fn leaves<S: Copy>(tree: &Tree<S>, weight: impl Fn(S) -> u64, limit: u32) -> Vec<Leaf<S>> {
    // The queue gave up the leaves lightest first, so the merges hold them sorted.
    let symbols = tree.symbols();
    let depths = tree.depths();
    let (mut ids, mut count) = (vec![0; symbols.len() + 1], 0);
    for &id in tree.merges().as_flattened().iter().rev() {
        // Leaves and trees alternate at random, which a branch would pay for.
        ids[count] = id as usize;
        count += usize::from((id as usize) < symbols.len());
    }
    let mut leaves: Vec<_> =
        ids[..count].iter().map(|&id| Leaf { symbol: symbols[id], depth: depths[id].min(limit) }).collect();
    let debt = leaves.iter().map(|leaf| 1 << (limit - leaf.depth)).sum::<i64>() - (1 << limit);
    if debt > 0 {
        let ends = std::array::from_fn(|depth| leaves.partition_point(|leaf| leaf.depth as usize <= depth));
        let ends = repair(ends, |rank| weight(leaves[rank].symbol) as i64, limit);
        for depth in 1..=limit as usize {
            leaves[ends[depth - 1]..ends[depth]].iter_mut().for_each(|leaf| leaf.depth = depth as u32);
        }
    }
    leaves
}

/// Mends a code whose long codewords were cut to `limit`. Leaves are known by rank, heaviest first,
/// and those of depth `d` have the ranks `ends[d - 1]..ends[d]`.
pub(super) fn repair(
    ends: [usize; DEEPEST + 1],
    weight: impl Fn(usize) -> i64 + Copy,
    limit: u32,
) -> [usize; DEEPEST + 1] {
    let limit = limit as usize;
    let taken: usize = (1..=limit).map(|depth| (ends[depth] - ends[depth - 1]) << (limit - depth)).sum();
    Ledger { limit, ends, debt: taken as i64 - (1 << limit), extra_bits: 0 }.settle(weight).ends
}

/// A repair under way.
#[derive(Clone, Copy)]
struct Ledger {
    limit: usize,
    ends: [usize; DEEPEST + 1],
    /// In slots.
    debt: i64,
    /// What the changes so far add to the payload.
    extra_bits: i64,
}

impl Ledger {
    /// Pays in steps that fit the debt, at the best rate first. A step with a still better rate that
    /// overpays is tried on the side, and the cheapest way of all wins.
    fn settle(mut self, weight: impl Fn(usize) -> i64 + Copy) -> Self {
        let mut best = Self { extra_bits: i64::MAX, ..self };
        // For each depth: the price of a slot there, with the depth in the low bits. A step changes two.
        let offer = |ledger: &Self, depth: usize| match depth {
            1.. if depth < ledger.limit && ledger.has_leaves(depth) => {
                (weight(ledger.ends[depth] - 1) as u64) << depth << 4 | depth as u64
            }
            _ => u64::MAX,
        };
        let mut offers: [u64; DEEPEST + 1] = std::array::from_fn(|depth| offer(&self, depth));
        let lowest = |offers: &[u64]| offers.iter().fold(u64::MAX, |lowest, &offer| offer.min(lowest));
        while self.debt > 0 {
            let first_fitting = (self.limit - 1).saturating_sub(self.debt.ilog2() as usize);
            let (overpaying, fitting) =
                (lowest(&offers[..first_fitting]), lowest(&offers[first_fitting..self.limit]));
            if overpaying < fitting {
                let other = self.lengthen(overpaying as usize % 16, weight).spend_change(weight);
                best = if other.extra_bits < best.extra_bits { other } else { best };
            }
            if fitting == u64::MAX {
                return best;
            }
            let depth = fitting as usize % 16;
            self = self.lengthen(depth, weight);
            (offers[depth], offers[depth + 1]) = (offer(&self, depth), offer(&self, depth + 1));
        }
        if self.extra_bits < best.extra_bits { self } else { best }
    }

    /// Moves the lightest leaf of `depth` one level down.
    fn lengthen(mut self, depth: usize, weight: impl Fn(usize) -> i64) -> Self {
        self.ends[depth] -= 1;
        self.extra_bits += weight(self.ends[depth]);
        self.debt -= self.slots(depth + 1);
        self
    }

    /// Moves leaves up until no slot is free.
    fn spend_change(mut self, weight: impl Fn(usize) -> i64) -> Self {
        while self.debt < 0 {
            let fitting = (2..=self.limit).filter(|&d| self.has_leaves(d) && self.slots(d) <= -self.debt);
            let depth = fitting.max_by_key(|&d| weight(self.ends[d - 1]) << d);
            let depth = depth.expect("every codeword takes a multiple of the deepest leaf's slots");
            self.extra_bits -= weight(self.ends[depth - 1]);
            self.ends[depth - 1] += 1;
            self.debt += self.slots(depth);
        }
        self
    }

    fn has_leaves(&self, depth: usize) -> bool {
        self.ends[depth] > self.ends[depth - 1]
    }

    fn slots(&self, depth: usize) -> i64 {
        1 << (self.limit - depth)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::{Counts, MAX_LEN};

    /// The least possible payload, by package-merge.
    fn optimal_bits(weights: &[u64]) -> u64 {
        let mut row: Vec<u64> = Vec::new();
        for _ in 0..MAX_LEN {
            row = row.chunks_exact(2).map(|pair| pair[0] + pair[1]).chain(weights.iter().copied()).collect();
            row.sort_unstable();
        }
        row[..2 * weights.len() - 2].iter().sum()
    }

    /// The repair's payload as a multiple of the optimal one.
    fn excess(weights: &[u64]) -> f64 {
        let tree = Tree::build(weights.iter().copied().enumerate());
        assert!(tree.leaves().any(|leaf| leaf.depth > MAX_LEN), "the sample needs no repair");
        let leaves = leaves(&tree, |symbol| weights[symbol], MAX_LEN);
        assert!(leaves.is_sorted_by_key(|leaf| leaf.depth));
        assert_eq!(leaves.iter().map(|leaf| 1 << (MAX_LEN - leaf.depth)).sum::<u32>(), 1 << MAX_LEN);
        let bits: u64 = leaves.iter().map(|leaf| weights[leaf.symbol] * u64::from(leaf.depth)).sum();
        bits as f64 / optimal_bits(weights) as f64
    }

    #[test]
    fn the_repair_is_within_a_thousandth_of_package_merge_on_real_data() {
        let program = std::fs::read(std::env::current_exe().unwrap()).unwrap();
        let texts: [&[u8]; 2] = [include_bytes!("limit.rs"), include_bytes!("../../Cargo.lock")];
        let mut repaired = 0;
        for sample in program.chunks(128 << 10).take(40).chain(texts) {
            let mut counts = Counts::default();
            counts.add(sample);
            if Tree::build(counts.present()).leaves().any(|leaf| leaf.depth > MAX_LEN) {
                let excess = excess(&counts.present().map(|(_, weight)| weight).collect::<Vec<_>>());
                assert!((1.0..1.001).contains(&excess), "{excess}");
                repaired += 1;
            }
        }
        assert!(repaired >= 2);
    }

    #[test]
    fn the_repair_is_near_package_merge_on_fibonacci_counts() {
        let mut weights = vec![1, 1];
        while weights.len() < 60 {
            weights.push(weights[weights.len() - 1] + weights[weights.len() - 2]);
        }
        for symbols in 14..=weights.len() {
            let excess = excess(&weights[..symbols]);
            assert!((1.0..1.005).contains(&excess), "{symbols} symbols: {excess}");
        }
    }
}
