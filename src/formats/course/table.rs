//! Builds a tree from the lines of a typed code table, and names the lines that do not fit together.

use std::hash::Hash;

use foldhash::HashMap;

use super::typed::{on_line, quote};
use crate::code::{Clash, Tree, Trie};
use crate::error::Damage;

/// The most symbols in a table.
pub const MAX_ENTRIES: usize = 2_000_000;
/// The longest codeword in a table.
const MAX_LEN: usize = 255;
/// The most interior nodes. A complete code has fewer than it has entries; others need more.
const MAX_BRANCHES: usize = 2 * MAX_ENTRIES;

/// A code table that is being read.
pub struct TableBuilder<S> {
    /// Each leaf holds the number of its line.
    trie: Trie<u64>,
    /// Each symbol's line.
    lines: HashMap<S, u64>,
}

impl<S: Eq + Hash> TableBuilder<S> {
    pub fn new() -> Self {
        Self { trie: Trie::new(MAX_BRANCHES), lines: HashMap::default() }
    }

    /// Adds the entry of line number `line`. Lines come in order.
    pub fn add(&mut self, line: u64, symbol: S, codeword: &str) -> Result<(), Damage> {
        self.insert(line, symbol, codeword).map_err(|cause| on_line(line, cause))
    }

    fn insert(&mut self, line: u64, symbol: S, codeword: &str) -> Result<(), String> {
        if codeword.is_empty() || !codeword.bytes().all(|digit| matches!(digit, b'0' | b'1')) {
            return Err(format!("{} is not a codeword of zeros and ones", quote(codeword)));
        }
        if codeword.len() > MAX_LEN {
            return Err(format!("the codeword has {} bits, over the limit of {MAX_LEN}", codeword.len()));
        }
        if let Some(other) = self.lines.insert(symbol, line) {
            return Err(format!("its symbol already has a codeword, on line {other}"));
        }
        if self.lines.len() > MAX_ENTRIES {
            return Err(format!("the table has more than {MAX_ENTRIES} entries"));
        }
        self.trie.insert(line, codeword.bytes().map(|digit| digit == b'1')).map_err(|clash| match clash {
            Clash::Same(other) => format!("codeword {codeword} is also on line {other}"),
            Clash::Extends(other) => format!("the codeword on line {other} is a prefix of {codeword}"),
            Clash::PrefixOf(other) => format!("codeword {codeword} is a prefix of the one on line {other}"),
            Clash::TooLarge => format!("the tree has more than {MAX_BRANCHES} interior nodes"),
        })
    }

    /// The tree, with `None` where no codeword leads. Its first leaves are the table's entries in order.
    pub fn finish(self) -> Tree<Option<S>> {
        let mut entries: Vec<(S, u64)> = self.lines.into_iter().collect();
        entries.sort_unstable_by_key(|&(_, line)| line);
        let mut symbols = entries.into_iter().map(|(symbol, _)| symbol);
        self.trie.finish().map(|line| line.and_then(|_| symbols.next()))
    }
}
