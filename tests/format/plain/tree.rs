//! Code trees: the preorder form that sections and `classic` share, and the walk that reads one codeword.

use super::{Input, Result};

pub enum Tree<S> {
    Leaf(S),
    Interior(Box<[Tree<S>; 2]>),
}

impl<S> Tree<S> {
    pub fn parent(left: Self, right: Self) -> Self {
        Tree::Interior(Box::new([left, right]))
    }

    /// Reads `0` and two subtrees, or `1` and whatever `symbol` reads. A loop, because depth has no limit.
    pub fn preorder(input: &mut Input, mut symbol: impl FnMut(&mut Input) -> Result<S>) -> Result<Self> {
        // The interior nodes above the next one, each with its left subtree once that is whole.
        let mut path: Vec<Option<Self>> = Vec::new();
        loop {
            while input.bit()? == 0 {
                path.push(None);
            }
            let mut tree = Tree::Leaf(symbol(input)?);
            while let Some(left) = path.last_mut().and_then(Option::take) {
                path.pop();
                tree = Tree::parent(left, tree);
            }
            match path.last_mut() {
                Some(left) => *left = Some(tree),
                None => return Ok(tree),
            }
        }
    }

    /// The depth and the symbol of each leaf, from left to right.
    pub fn leaves(&self) -> Vec<(u64, &S)> {
        let mut leaves = Vec::new();
        let mut waiting = vec![(0, self)];
        while let Some((depth, tree)) = waiting.pop() {
            match tree {
                Tree::Leaf(symbol) => leaves.push((depth, symbol)),
                Tree::Interior(children) => waiting.extend(children.iter().rev().map(|c| (depth + 1, c))),
            }
        }
        leaves
    }

    /// The symbol of the next codeword.
    pub fn symbol(&self, input: &mut Input) -> Result<&S> {
        match self {
            Tree::Leaf(symbol) => Ok(symbol),
            Tree::Interior(children) => children[input.bit()? as usize].symbol(input),
        }
    }
}
