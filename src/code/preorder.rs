//! The tree header f(T): a preorder walk with `0` for an interior node, and `1` and the symbol for a leaf.
//!
//! Between two leaves the walk only passes interior nodes on its way down and to the left. So f(T)
//! is, leaf by leaf, the number of steps down in unary, then the symbol. It needs no length: it ends
//! when no right child is waiting, which is when ones outnumber zeros.

use super::Leaf;
use crate::bits::{BitReader, BitWriter};
use crate::error::{Damage, damage};

/// Where a preorder walk stands.
struct Walk {
    /// The depths of the subtrees that are still to come, the next one last.
    waiting: Vec<u32>,
}

impl Walk {
    fn new() -> Self {
        let mut waiting = Vec::with_capacity(32);
        waiting.push(0);
        Self { waiting }
    }

    /// Goes down the left side of the subtree at depth `top` to a leaf at `depth`.
    fn descend(&mut self, top: u32, depth: u32) {
        for right_child in top..depth {
            self.waiting.push(right_child + 1);
        }
    }
}

/// Writes f(T) for the tree that has these `leaves` from left to right.
pub fn write<S>(
    out: &mut BitWriter,
    leaves: impl IntoIterator<Item = Leaf<S>>,
    mut write_symbol: impl FnMut(&mut BitWriter, S),
) {
    let mut walk = Walk::new();
    for Leaf { symbol, depth } in leaves {
        let top = walk.waiting.pop().expect("the leaves of a full tree");
        out.write_unary(u64::from(depth - top) + 1);
        write_symbol(out, symbol);
        walk.descend(top, depth);
    }
}

/// Reads f(T), refusing leaves deeper than `max_depth`. At each leaf, from left to right,
/// `read_leaf` gets its depth and reads its symbol.
#[inline]
pub fn read<'a>(
    input: &mut BitReader<'a>,
    max_depth: u32,
    mut read_leaf: impl FnMut(&mut BitReader<'a>, u32) -> Result<(), Damage>,
) -> Result<(), Damage> {
    let mut walk = Walk::new();
    while let Some(top) = walk.waiting.pop() {
        let depth = u64::from(top) + input.read_unary()? - 1;
        if depth > max_depth.into() {
            return Err(damage!("a leaf is {depth} deep, over the limit of {max_depth}"));
        }
        read_leaf(input, depth as u32)?;
        walk.descend(top, depth as u32);
    }
    Ok(())
}
