//! Counting symbols, and the Huffman code that the counts give.

use std::collections::HashMap;

use super::Symbol;
use crate::code::{Codebook, NodeId, Tree};

/// The weights of the symbols of one alphabet, in order of first appearance.
pub struct Census<'a> {
    entries: Vec<(Symbol<'a>, u64)>,
    /// Where in `entries` each symbol is. Small symbols are common enough to be spared the hashing.
    small: [Option<u32>; 256],
    others: HashMap<Symbol<'a>, u32>,
}

impl Default for Census<'_> {
    fn default() -> Self {
        Self { entries: Vec::new(), small: [None; 256], others: HashMap::new() }
    }
}

impl<'a> Census<'a> {
    #[inline]
    pub fn add(&mut self, symbol: Symbol<'a>, weight: u64) {
        match self.place(&symbol) {
            Some(place) => self.entries[place].1 += weight,
            None => self.introduce(symbol, weight),
        }
    }

    fn introduce(&mut self, symbol: Symbol<'a>, weight: u64) {
        let place = self.entries.len() as u32;
        match small_number(&symbol) {
            Some(number) => self.small[number] = Some(place),
            None => _ = self.others.insert(symbol.clone(), place),
        }
        self.entries.push((symbol, weight));
    }

    /// How many other symbols appeared before this one first did.
    #[inline]
    pub fn place(&self, symbol: &Symbol<'a>) -> Option<usize> {
        let place = small_number(symbol).map_or_else(|| self.others.get(symbol).copied(), |n| self.small[n]);
        place.map(|place| place as usize)
    }

    #[cfg(feature = "cli")]
    pub fn entries(&self) -> &[(Symbol<'a>, u64)] {
        &self.entries
    }

    /// Runs Huffman's algorithm.
    pub fn code(&self) -> Code<'a> {
        let mut places: Vec<usize> = (0..self.entries.len()).collect();
        places.sort_unstable_by_key(|&place| &self.entries[place].0);
        let mut by_appearance = vec![0; places.len()];
        (0..).zip(&places).for_each(|(leaf, &place)| by_appearance[place] = leaf);
        let tree = Tree::build_large(places.iter().map(|&place| self.entries[place].clone()));
        let weights = places.iter().map(|&place| self.entries[place].1).collect();
        Code { book: Codebook::new(&tree), tree, weights, by_appearance }
    }
}

/// A number below 256 that no other symbol of the same alphabet has.
#[inline]
fn small_number(symbol: &Symbol) -> Option<usize> {
    match *symbol {
        Symbol::Byte(byte) => Some(byte.into()),
        Symbol::Char(char @ ..'\u{80}') => Some(char as usize),
        Symbol::Bits { value: value @ ..256, .. } => Some(value as usize),
        _ => None,
    }
}

/// A Huffman tree, with all that any header says about it.
pub struct Code<'a> {
    /// Its leaves are numbered in the order of their symbols.
    pub tree: Tree<Symbol<'a>>,
    pub book: Codebook,
    /// The weight of each leaf.
    pub weights: Vec<u64>,
    /// The leaves in the order in which their symbols first appeared.
    pub by_appearance: Vec<NodeId>,
}
