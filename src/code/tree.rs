//! The Huffman tree, and Huffman's algorithm for building it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Names a node. Leaves come first, then interior nodes from oldest to youngest; the last is the root.
///
/// So comparing `(weight, id)` is the whole tie order: lower weight, then leaves before interior
/// nodes, leaves by symbol, interior nodes by age.
pub type NodeId = u32;

/// A full binary tree with a symbol at each leaf. A lone leaf is a tree, and so is nothing at all.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Tree<S> {
    symbols: Vec<S>,
    /// The left (bit 0) and right (bit 1) child of each interior node. Children are older than parents.
    merges: Vec<[NodeId; 2]>,
}

/// What a [`NodeId`] stands for.
#[derive(Debug, PartialEq, Eq)]
pub enum Node<'a, S> {
    Leaf(&'a S),
    Interior([NodeId; 2]),
}

/// A leaf's symbol and the length of its codeword. The leaves from left to right fix the whole tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Leaf<S> {
    pub symbol: S,
    pub depth: u32,
}

impl<S> Tree<S> {
    /// Huffman's algorithm. The symbols come in ascending order, and their weights sum to less than 2⁶⁴.
    pub fn build(weighted: impl IntoIterator<Item = (S, u64)>) -> Self {
        let (symbols, weights): (Vec<S>, Vec<u64>) = weighted.into_iter().unzip();
        // One machine word compares fastest, so weight and id share one where they fit.
        let merges = if weights.iter().sum::<u64>() >> NodeId::BITS == 0 {
            merge_lightest(
                &weights,
                |weight, id| weight << 32 | u64::from(id),
                |key| (key >> 32, key as NodeId),
            )
        } else {
            merge_lightest(&weights, |weight, id| (weight, id), |key| key)
        };
        Self { symbols, merges }
    }

    /// The same tree as [`Self::build`], sooner when the symbols are many.
    ///
    /// No heap is needed once the leaves are sorted: merged trees come into being in order of
    /// weight, so the first tree of all is at the front of one of two plain queues.
    pub fn build_large(weighted: impl IntoIterator<Item = (S, u64)>) -> Self {
        let (symbols, mut leaves): (Vec<S>, Vec<(u64, NodeId)>) =
            weighted.into_iter().zip(0..).map(|((symbol, weight), id)| (symbol, (weight, id))).unzip();
        leaves.sort_by_key(|&(weight, _)| weight);
        let (mut leaves, mut merged) = (VecDeque::from(leaves), VecDeque::new());
        let mut merges = Vec::with_capacity(symbols.len());
        loop {
            let mut first = || match (leaves.front(), merged.front()) {
                (Some(leaf), Some(tree)) if tree < leaf => merged.pop_front(),
                _ => leaves.pop_front().or_else(|| merged.pop_front()),
            };
            let (Some(left), Some(right)) = (first(), first()) else { return Self { symbols, merges } };
            merged.push_back((left.0 + right.0, (symbols.len() + merges.len()) as NodeId));
            merges.push([left.1, right.1]);
        }
    }

    pub(super) fn from_parts(symbols: Vec<S>, merges: Vec<[NodeId; 2]>) -> Self {
        debug_assert_eq!(merges.len(), symbols.len().saturating_sub(1));
        Self { symbols, merges }
    }

    /// The same shape with other symbols.
    pub fn map<T>(self, change: impl FnMut(S) -> T) -> Tree<T> {
        Tree { symbols: self.symbols.into_iter().map(change).collect(), merges: self.merges }
    }

    /// The symbols, by [`NodeId`].
    pub fn symbols(&self) -> &[S] {
        &self.symbols
    }

    /// The children of each interior node, in the order in which they were merged.
    pub fn merges(&self) -> &[[NodeId; 2]] {
        &self.merges
    }

    pub fn root(&self) -> Option<NodeId> {
        (self.symbols.len() + self.merges.len()).checked_sub(1).map(|id| id as NodeId)
    }

    pub fn node(&self, id: NodeId) -> Node<'_, S> {
        match self.symbols.get(id as usize) {
            Some(symbol) => Node::Leaf(symbol),
            None => Node::Interior(self.merges[id as usize - self.symbols.len()]),
        }
    }

    /// The depth of every node, by [`NodeId`].
    pub fn depths(&self) -> Vec<u32> {
        let mut depths = vec![0; self.symbols.len() + self.merges.len()];
        for (age, children) in self.merges.iter().enumerate().rev() {
            let depth = depths[self.symbols.len() + age] + 1;
            children.iter().for_each(|&child| depths[child as usize] = depth);
        }
        depths
    }

    /// Every node and its depth, in preorder.
    pub fn walk(&self) -> impl Iterator<Item = (NodeId, u32)> {
        let mut stack: Vec<(NodeId, u32)> = self.root().map(|root| (root, 0)).into_iter().collect();
        std::iter::from_fn(move || {
            let (id, depth) = stack.pop()?;
            if let Node::Interior([left, right]) = self.node(id) {
                stack.extend([(right, depth + 1), (left, depth + 1)]);
            }
            Some((id, depth))
        })
    }

    /// The leaves from left to right.
    pub fn leaves(&self) -> impl Iterator<Item = Leaf<&S>> {
        self.walk().filter_map(|(id, depth)| Some(Leaf { symbol: self.symbols.get(id as usize)?, depth }))
    }
}

/// Merges the two first trees of the queue until one is left. `pack` must keep the order of `(weight, id)`.
fn merge_lightest<K: Ord + Copy>(
    weights: &[u64],
    pack: impl Fn(u64, NodeId) -> K,
    unpack: impl Fn(K) -> (u64, NodeId),
) -> Vec<[NodeId; 2]> {
    let mut queue: BinaryHeap<Reverse<K>> =
        weights.iter().enumerate().map(|(id, &weight)| Reverse(pack(weight, id as NodeId))).collect();
    let mut merges = Vec::with_capacity(weights.len());
    while let (Some(Reverse(first)), Some(mut second)) = (queue.pop(), queue.peek_mut()) {
        let ((left_weight, left), (right_weight, right)) = (unpack(first), unpack(second.0));
        // The merged tree takes the second one's place, and sinks from there.
        *second = Reverse(pack(left_weight + right_weight, (weights.len() + merges.len()) as NodeId));
        merges.push([left, right]);
    }
    merges
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::Counts;

    #[test]
    fn ties_break_as_in_the_textbook() {
        let mut counts = Counts::default();
        counts.add(b"go go gophers");
        for scale in [1, 1 << 40] {
            let tree = Tree::build(counts.present().map(|(symbol, weight)| (symbol, weight * scale)));
            let (symbols, depths): (Vec<u8>, Vec<u32>) = tree.leaves().map(|l| (*l.symbol, l.depth)).unzip();
            assert_eq!(symbols, b"gos ehpr");
            assert_eq!(depths, [2, 2, 3, 3, 4, 4, 4, 4]);
        }
    }

    #[test]
    fn two_queues_build_the_same_tree_as_the_heap() {
        for n in 0..200_u64 {
            let weighted = || (0..n).map(|symbol| (symbol, symbol * symbol * n % 13));
            assert_eq!(Tree::build_large(weighted()), Tree::build(weighted()));
        }
    }

    #[test]
    fn no_symbol_and_one_symbol_make_trees() {
        assert_eq!(Tree::<u8>::build([]).root(), None);
        assert_eq!(Tree::build([('a', 3)]).leaves().collect::<Vec<_>>(), [Leaf { symbol: &'a', depth: 0 }]);
    }
}
