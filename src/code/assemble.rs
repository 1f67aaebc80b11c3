//! Puts a stored tree together again, from the bottom up.

use super::{Leaf, NodeId, Tree};

/// Marks an interior node's age. Its real id is known only when all leaves have been counted.
const INTERIOR: NodeId = 1 << 31;

/// A stack of subtrees on their way to becoming one tree.
pub struct Assembly<S> {
    symbols: Vec<S>,
    merges: Vec<[NodeId; 2]>,
    stack: Vec<NodeId>,
}

impl<S> Assembly<S> {
    pub fn new() -> Self {
        Self { symbols: Vec::new(), merges: Vec::new(), stack: Vec::new() }
    }

    pub fn push_leaf(&mut self, symbol: S) {
        self.stack.push(self.symbols.len() as NodeId);
        self.symbols.push(symbol);
    }

    /// Gives the top two subtrees a parent, or returns `false` if there are no two.
    pub fn join(&mut self) -> bool {
        let [.., left, right] = self.stack[..] else { return false };
        self.stack.truncate(self.stack.len() - 2);
        self.stack.push(INTERIOR | self.merges.len() as NodeId);
        self.merges.push([left, right]);
        true
    }

    /// The tree, once nothing is left to join.
    pub fn finish(mut self) -> Tree<S> {
        for child in self.merges.as_flattened_mut().iter_mut().filter(|child| **child >= INTERIOR) {
            *child = *child - INTERIOR + self.symbols.len() as NodeId;
        }
        Tree::from_parts(self.symbols, self.merges)
    }
}

/// Follows the leaves of a tree from left to right, and tells how many subtrees each one completes.
#[derive(Default)]
pub struct Siblings {
    /// The depths of the finished left children whose right siblings are still growing.
    waiting: Vec<u32>,
}

impl Siblings {
    /// How many interior nodes have the next leaf, which is at `depth`, as their last.
    pub fn completed_by(&mut self, depth: u32) -> u32 {
        let mut top = depth;
        while self.waiting.pop_if(|left| *left == top).is_some() {
            top -= 1;
        }
        self.waiting.push(top);
        depth - top
    }
}

impl<S> Tree<S> {
    /// The inverse of [`Tree::leaves`].
    pub fn from_leaves(leaves: impl IntoIterator<Item = Leaf<S>>) -> Self {
        let (mut assembly, mut siblings) = (Assembly::new(), Siblings::default());
        for Leaf { symbol, depth } in leaves {
            assembly.push_leaf(symbol);
            for _ in 0..siblings.completed_by(depth) {
                assembly.join();
            }
        }
        assembly.finish()
    }
}
