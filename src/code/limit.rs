//! A quick repair for a Huffman tree that is deeper than a decoder's tables allow.
//!
//! Think of the code space as 2^limit slots, of which a codeword of length `l` takes 2^(limit - l).
//! Cutting the long codewords to the limit overdraws that space. The debt is paid by lengthening
//! the codewords that free a slot for the fewest bits, and any change goes to those that gain most.

use super::{Leaf, Node, Tree};

/// The leaves, from left to right, of a tree like `tree` that is at most `limit` deep (below 32).
///
/// Heavier symbols come first, so leaves never get shallower. `tree` must come from [`Tree::build`]
/// with these weights, and have at least 2 and at most 2^limit symbols.
pub fn leaves<S: Copy>(tree: &Tree<S>, weight: impl Fn(S) -> u64, limit: u32) -> Vec<Leaf<S>> {
    // The queue gave up the leaves lightest first, so the merges hold them sorted.
    let depths = tree.depths();
    let mut leaves = Vec::with_capacity(tree.symbols().len());
    for &id in tree.merges().as_flattened().iter().rev() {
        if let Node::Leaf(&symbol) = tree.node(id) {
            leaves.push(Leaf { symbol, depth: depths[id as usize].min(limit) });
        }
    }
    let slots = |depth: u32| 1_i64 << (limit - depth);
    let mut debt = leaves.iter().map(|leaf| slots(leaf.depth)).sum::<i64>() - slots(0);
    if debt == 0 {
        return leaves;
    }

    // The leaves of depth `d` are `leaves[ends[d - 1]..ends[d]]`.
    let mut ends: Vec<usize> = (0..=limit).map(|d| leaves.partition_point(|leaf| leaf.depth <= d)).collect();
    while debt > 0 {
        // Each depth offers its lightest leaf. Slots freed beyond the debt are worth nothing.
        let offers = (1..limit as usize).filter(|&d| ends[d] > ends[d - 1]).map(|d| {
            (d, u128::from(weight(leaves[ends[d] - 1].symbol)), slots(d as u32 + 1).min(debt) as u128)
        });
        let (depth, ..) = offers.min_by(|a, b| (a.1 * b.2).cmp(&(b.1 * a.2))).expect("few enough symbols");
        ends[depth] -= 1;
        leaves[ends[depth]].depth += 1;
        debt -= slots(depth as u32 + 1);
    }
    while debt < 0 {
        // The deepest leaf always fits, since every codeword takes a multiple of its slots.
        let fitting = (2..=limit as usize).filter(|&d| ends[d] > ends[d - 1] && slots(d as u32) <= -debt);
        let gain = |&d: &usize| u128::from(weight(leaves[ends[d - 1]].symbol)) << d;
        let depth = fitting.max_by_key(gain).expect("the deepest leaf fits");
        leaves[ends[depth - 1]].depth -= 1;
        ends[depth - 1] += 1;
        debt += slots(depth as u32);
    }
    leaves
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
            assert!((1.0..1.01).contains(&excess), "{symbols} symbols: {excess}");
        }
    }
}
