//! A two-pass pairing heap, with its nodes in one array.

use super::Queue;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    key: u64,
    first_child: u32,
    next_sibling: u32,
}

impl Node {
    fn new(key: u64) -> Self {
        Self { key, first_child: NONE, next_sibling: NONE }
    }
}

pub struct PairingHeap {
    nodes: Vec<Node>,
    root: u32,
    /// The node that was popped last, which the next push takes.
    vacant: u32,
}

impl PairingHeap {
    fn node(&mut self, id: u32) -> &mut Node {
        &mut self.nodes[id as usize]
    }

    /// Makes the larger of two roots the first child of the smaller, which it returns. `b` may be none.
    fn meld(&mut self, a: u32, b: u32) -> u32 {
        if b == NONE {
            return a;
        }
        let (parent, child) = if self.node(a).key < self.node(b).key { (a, b) } else { (b, a) };
        self.node(child).next_sibling = std::mem::replace(&mut self.node(parent).first_child, child);
        parent
    }
}

impl Queue for PairingHeap {
    fn new(keys: Vec<u64>) -> Self {
        let mut heap = Self { nodes: keys.into_iter().map(Node::new).collect(), root: NONE, vacant: NONE };
        heap.root = (0..heap.nodes.len() as u32).fold(NONE, |root, id| heap.meld(id, root));
        heap
    }

    fn pop(&mut self) -> Option<u64> {
        let Node { key, first_child: mut next, .. } = *self.nodes.get(self.root as usize)?;
        // Meld the children in pairs from the left, and chain the pairs in reverse.
        let mut pairs = NONE;
        while next != NONE {
            let (a, b) = (next, self.node(next).next_sibling);
            next = if b == NONE { NONE } else { self.node(b).next_sibling };
            let pair = self.meld(a, b);
            self.node(pair).next_sibling = std::mem::replace(&mut pairs, pair);
        }
        // Then meld the pairs from the right.
        self.vacant = std::mem::replace(&mut self.root, NONE);
        while pairs != NONE {
            let pair = pairs;
            pairs = self.node(pair).next_sibling;
            self.root = self.meld(pair, self.root);
        }
        Some(key)
    }

    fn push(&mut self, key: u64) {
        *self.node(self.vacant) = Node::new(key);
        self.root = self.meld(self.vacant, self.root);
    }
}
