//! The lengths of [`ByteCode::new`](super::ByteCode::new) without a tree or a heap, for sections so short
//! that building those would be most of their time.
//!
//! Once the leaves are sorted, merged trees come into being in order of weight, so the lightest tree
//! is always at the front of one of two plain queues. Only the number of leaves at each depth is kept.

use super::counts::nonzero;
use super::lengths::Lens;
use super::limit::{self, DEEPEST};
use super::{Counts, MAX_LEN};

impl Counts {
    /// The length of each byte's codeword. At least two bytes occur, and all together fewer than 2²⁴ times.
    pub fn code_lens(&self) -> Lens {
        let (bytes, count) = nonzero(&self.0);
        // Behind the leaves and the trees stands a weight that is never the lightest.
        let (mut leaves, mut trees) = ([u32::MAX; 257], [u32::MAX; 256]);
        for (leaf, &byte) in leaves.iter_mut().zip(&bytes[..count]) {
            *leaf = self.0[usize::from(byte)] << 8 | u32::from(byte);
        }
        leaves[..count].sort_unstable();

        // For each tree: how many trees it and the older ones have as children.
        let (mut children, mut leaf, mut tree) = ([0_u8; 256], 0, 0);
        for new in 0..count - 1 {
            let mut lightest = || {
                let (leaf_weight, tree_weight) = (leaves[leaf] >> 8, trees[tree % 256]);
                let is_leaf = leaf_weight <= tree_weight;
                (leaf, tree) = (leaf + usize::from(is_leaf), tree + usize::from(!is_leaf));
                leaf_weight.min(tree_weight)
            };
            trees[new] = lightest() + lightest();
            children[new] = tree as u8;
        }

        // The trees of one depth are neighbours in age, and so are their children.
        let (mut ends, mut level) = ([count; DEEPEST + 1], count - 2..count - 1);
        ends[0] = 0;
        for depth in 1..MAX_LEN as usize {
            let below = level.start.checked_sub(1).map_or(0, |older| children[older].into())..level.start;
            ends[depth] = ends[depth - 1] + 2 * level.len() - below.len();
            level = below;
        }
        let by_rank = |rank: usize| leaves[count - 1 - rank];
        let ends = limit::repair(ends, |rank| (by_rank(rank) >> 8).into(), MAX_LEN);

        let mut lens = [0; 256];
        for len in 1..=MAX_LEN as usize {
            (ends[len - 1]..ends[len]).for_each(|rank| lens[by_rank(rank) as usize % 256] = len as u8);
        }
        lens
    }
}

#[cfg(test)]
mod tests {
    use crate::code::{ByteCode, Counts, Tree};
    use crate::samples::Random;

    #[test]
    fn the_lengths_are_those_of_the_tree() {
        let mut random = Random::new(7);
        for _ in 0..2000 {
            let (share, spread) = (1 + random.below(256), 1 + random.below(15));
            let mut count = |_| {
                (random.below(256) < share) as u32
                    * (1 + random.below(1 << spread) as u32 / (1 << random.below(spread)))
            };
            let mut counts = Counts(std::array::from_fn(&mut count));
            counts.add(b"ab");
            let lens = counts.code_lens();
            assert_eq!(lens, ByteCode::new(&Tree::build(counts.present()), &counts).lens());
            let code = ByteCode::from_lens(&lens);
            assert_eq!(code.lens(), lens);
            assert!(code.leaves().is_sorted_by_key(|leaf| (leaf.depth, leaf.symbol)));
        }
    }
}
