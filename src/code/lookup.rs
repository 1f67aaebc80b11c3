//! Decoding: a table takes the first steps down the tree at once, and only rare codewords walk on.

use super::{Node, NodeId, Tree};
use crate::bits::BitReader;
use crate::error::Damage;

/// A table has at most 2²¹ entries.
const MAX_WIDTH: u32 = 21;

/// Where the next few bits lead: a node, and how many of the bits it takes to get there.
#[derive(Debug, Clone, Copy)]
struct Entry(u32);

impl Entry {
    fn new(node: NodeId, len: u32) -> Self {
        assert!(node < 1 << 26, "every reader limits its trees to far fewer nodes");
        Self(node << 6 | len)
    }

    fn node(self) -> NodeId {
        self.0 >> 6
    }

    fn len(self) -> u32 {
        self.0 & 63
    }
}

/// Turns codewords into the leaves that they lead to.
pub struct Lookup<'a, S> {
    tree: &'a Tree<S>,
    /// Has an entry for every string of `width` bits.
    table: Vec<Entry>,
    width: u32,
    longest: u32,
}

impl<'a, S> Lookup<'a, S> {
    /// There is nothing to decode with an empty tree.
    pub fn new(tree: &'a Tree<S>) -> Option<Self> {
        let longest = tree.leaves().map(|leaf| leaf.depth).max()?;
        // With 16 or more entries a leaf, the codewords that do not fit are rare even all together.
        let width = (tree.symbols().len().ilog2() + 5).min(longest).clamp(1, MAX_WIDTH);
        let mut table = Vec::with_capacity(1 << width);
        for (node, depth) in tree.walk() {
            if depth == width || (depth < width && matches!(tree.node(node), Node::Leaf(_))) {
                table.extend(std::iter::repeat_n(Entry::new(node, depth), 1 << (width - depth)));
            }
        }
        Some(Self { tree, table, width, longest })
    }

    /// The length of the longest codeword.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the course layouts need it"))]
    pub fn longest(&self) -> u32 {
        self.longest
    }

    /// Reads one codeword.
    #[inline]
    pub fn read(&self, input: &mut BitReader) -> Result<&'a S, Damage> {
        let entry = self.entry(input.peek());
        input.skip(entry.len())?;
        let mut node = entry.node();
        loop {
            match self.tree.node(node) {
                Node::Leaf(symbol) => return Ok(symbol),
                Node::Interior(children) => node = children[usize::from(input.read_bit()?)],
            }
        }
    }

    /// Fills `out` as [`Self::read`] would, but gets several codewords out of each look at the input.
    #[cfg(any(test, feature = "cli"))]
    pub fn read_many(&self, input: &mut BitReader, out: &mut [S]) -> Result<(), Damage>
    where
        S: Copy,
    {
        let symbols = self.tree.symbols();
        for group in out.chunks_mut((BitReader::PEEK_BITS / self.width) as usize) {
            let (mut window, mut used) = (input.peek(), 0);
            for slot in group {
                let entry = self.entry(window);
                if let Some(&symbol) = symbols.get(entry.node() as usize) {
                    *slot = symbol;
                    (window, used) = (window << entry.len(), used + entry.len());
                } else {
                    input.skip(used)?;
                    *slot = *self.read(input)?;
                    (window, used) = (input.peek(), 0);
                }
            }
            input.skip(used)?;
        }
        Ok(())
    }

    #[inline]
    fn entry(&self, window: u64) -> Entry {
        self.table[(window >> (64 - self.width)) as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::{BitWriter, spell};
    use crate::code::{Codebook, Leaf};

    /// The deepest tree with `n` leaves: leaf k has k ones and a zero, and the last has only ones.
    fn vine(n: u32) -> Tree<u32> {
        Tree::from_leaves((0..n).map(|symbol| Leaf { symbol, depth: (symbol + 1).min(n - 1) }))
    }

    #[test]
    fn codewords_of_any_length_read_back() {
        for n in [1, 2, 33, 34, 66, 300] {
            let tree = vine(n);
            let (book, mut out) = (Codebook::new(&tree), BitWriter::new());
            let message: Vec<u32> = (0..n).flat_map(|leaf| [leaf, 0, n - 1 - leaf]).collect();
            message.iter().for_each(|&leaf| book.write(&mut out, leaf));
            let (bytes, mut found) = (out.finish(), vec![0; message.len()]);
            let mut input = BitReader::new(&bytes);
            assert_eq!(Lookup::new(&tree).unwrap().read_many(&mut input, &mut found), Ok(()));
            assert_eq!((found, input.align()), (message, Ok(bytes.len())));
        }
    }

    #[test]
    fn a_very_deep_tree_needs_no_stack() {
        let tree = vine(200_000);
        let codeword = Codebook::new(&tree).codeword(199_998);
        assert_eq!(spell(&codeword), "1".repeat(199_998) + "0");
        assert_eq!(
            Lookup::new(&tree).unwrap().read(&mut BitReader::new(codeword.as_raw_slice())),
            Ok(&199_998)
        );
    }
}
