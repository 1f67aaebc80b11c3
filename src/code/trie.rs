//! Grows a tree from a list of codewords, and finds out on the way whether they are a prefix code.

use super::{NodeId, Tree};

#[derive(Debug, Clone, Copy)]
enum Link {
    Unused,
    Leaf(u32),
    Branch(u32),
}

/// A tree that grows from the root down, one codeword at a time.
pub struct Trie<S> {
    symbols: Vec<S>,
    /// The root, then the left and right child of each branch. Parents come before their children.
    links: Vec<Link>,
    max_branches: usize,
}

/// Why a codeword does not fit.
#[derive(Debug, PartialEq, Eq)]
pub enum Clash<'a, S> {
    /// This symbol has the same codeword.
    Same(&'a S),
    /// It starts with the codeword of this symbol.
    Extends(&'a S),
    /// It is the start of this symbol's codeword.
    PrefixOf(&'a S),
    /// The tree would have more interior nodes than allowed.
    TooLarge,
}

impl<S> Trie<S> {
    pub fn new(max_branches: usize) -> Self {
        Self { symbols: Vec::new(), links: vec![Link::Unused], max_branches }
    }

    /// Adds a leaf. After a clash the trie is of no more use.
    pub fn insert(
        &mut self,
        symbol: S,
        codeword: impl IntoIterator<Item = bool>,
    ) -> Result<(), Clash<'_, S>> {
        let mut at = 0;
        for bit in codeword {
            let branch = match self.links[at] {
                Link::Branch(branch) => branch as usize,
                Link::Leaf(other) => return Err(Clash::Extends(&self.symbols[other as usize])),
                Link::Unused if self.branches() == self.max_branches => return Err(Clash::TooLarge),
                Link::Unused => {
                    self.links[at] = Link::Branch(self.branches() as u32);
                    self.links.extend([Link::Unused; 2]);
                    self.branches() - 1
                }
            };
            at = 1 + 2 * branch + usize::from(bit);
        }
        match self.links[at] {
            Link::Leaf(other) => Err(Clash::Same(&self.symbols[other as usize])),
            Link::Branch(_) => Err(Clash::PrefixOf(self.any_symbol_below(at))),
            Link::Unused => {
                self.links[at] = Link::Leaf(self.symbols.len() as u32);
                self.symbols.push(symbol);
                Ok(())
            }
        }
    }

    fn branches(&self) -> usize {
        self.links.len() / 2
    }

    fn any_symbol_below(&self, mut at: usize) -> &S {
        loop {
            at = match self.links[at] {
                Link::Leaf(leaf) => return &self.symbols[leaf as usize],
                Link::Branch(branch) => 1 + 2 * branch as usize,
                // A branch is only made on the way to a leaf, so its other child is in use.
                Link::Unused => at + 1,
            };
        }
    }

    /// The tree, with a `None` leaf wherever the codewords leave a part of it unused. The other
    /// leaves come first, in the order of their insertion.
    pub fn finish(self) -> Tree<Option<S>> {
        let branches = self.branches();
        let mut symbols: Vec<Option<S>> = self.symbols.into_iter().map(Some).collect();
        let mut id = |link| match link {
            Link::Leaf(leaf) => leaf,
            // A tree counts its interior nodes towards the root, whose id is the last of 2n + 1.
            Link::Branch(branch) => 2 * branches as NodeId - branch,
            Link::Unused => {
                symbols.push(None);
                symbols.len() as NodeId - 1
            }
        };
        // The root is nobody's child, but in a trie without codewords it too is an unused leaf.
        id(self.links[0]);
        let merges = self.links[1..].rchunks(2).map(|pair| [id(pair[0]), id(pair[1])]).collect();
        Tree::from_parts(symbols, merges)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bits(codeword: &str) -> impl Iterator<Item = bool> {
        codeword.chars().map(|digit| digit == '1')
    }

    fn sample() -> Trie<char> {
        let mut trie = Trie::new(4);
        for (symbol, codeword) in [('b', "111"), ('a', "0")] {
            assert_eq!(trie.insert(symbol, bits(codeword)), Ok(()));
        }
        trie
    }

    #[test]
    fn unused_parts_become_empty_leaves() {
        let tree = sample().finish();
        let leaves: Vec<_> = tree.leaves().map(|leaf| (*leaf.symbol, leaf.depth)).collect();
        assert_eq!(leaves, [(Some('a'), 1), (None, 2), (None, 3), (Some('b'), 3)]);
    }

    #[test]
    fn a_clash_names_the_other_symbol() {
        assert_eq!(sample().insert('c', bits("0")), Err(Clash::Same(&'a')));
        assert_eq!(sample().insert('c', bits("01")), Err(Clash::Extends(&'a')));
        assert_eq!(sample().insert('c', bits("1")), Err(Clash::PrefixOf(&'b')));
        assert_eq!(sample().insert('c', bits("1000")), Err(Clash::TooLarge));
    }
}
