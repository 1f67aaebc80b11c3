//! The tree header f(T): a preorder walk with `0` for an interior node, and `1` and the symbol for a leaf.
//!
//! Between two leaves the walk only passes interior nodes on its way down and to the left. So f(T)
//! is, leaf by leaf, the number of steps down in unary, then the symbol. It needs no length: it ends
//! when no right child is waiting, which is when ones outnumber zeros.

use super::Leaf;
use crate::bits::{BitReader, BitWriter};
use crate::error::{Damage, damage};

/// Where a preorder walk stands: the depths of the subtrees that are still to come. The deepest is next.
struct Walk {
    /// A bit for each depth below [`Self::SHALLOW`]. Most trees need no more, and so no loop.
    shallow: u64,
    deep: Vec<u32>,
}

impl Walk {
    const SHALLOW: u32 = 63;

    fn new() -> Self {
        Self { shallow: 1, deep: Vec::new() }
    }

    /// The depth of the next subtree.
    #[inline]
    fn next(&mut self) -> Option<u32> {
        self.deep.pop().or_else(|| {
            let depth = self.shallow.checked_ilog2()?;
            self.shallow ^= 1 << depth;
            Some(depth)
        })
    }

    /// Goes down the left side of the subtree at depth `top` to a leaf at `depth`, passing a right
    /// child at each step.
    #[inline]
    fn descend(&mut self, top: u32, depth: u32) {
        let up_to = |depth: u32| 2_u64 << depth.min(Self::SHALLOW - 1);
        self.shallow |= up_to(depth) - up_to(top);
        if depth >= Self::SHALLOW {
            self.deep.extend((top + 1).max(Self::SHALLOW)..=depth);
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
        let top = walk.next().expect("the leaves of a full tree");
        out.write_unary(u64::from(depth - top) + 1);
        write_symbol(out, symbol);
        walk.descend(top, depth);
    }
}

/// Reads f(T), refusing leaves deeper than `max_depth`. At each leaf, from left to right,
/// `read_leaf` gets its depth and reads its symbol.
#[inline(always)]
pub fn read<'a>(
    input: &mut BitReader<'a>,
    max_depth: u32,
    mut read_leaf: impl FnMut(&mut BitReader<'a>, u32) -> Result<(), Damage>,
) -> Result<(), Damage> {
    let mut walk = Walk::new();
    while let Some(top) = walk.next() {
        let depth = u64::from(top) + input.read_unary()? - 1;
        if depth > max_depth.into() {
            return Err(damage!("a leaf is {depth} deep, over the limit of {max_depth}"));
        }
        read_leaf(input, depth as u32)?;
        walk.descend(top, depth as u32);
    }
    Ok(())
}
