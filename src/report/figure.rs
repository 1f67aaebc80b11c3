//! A tree made ready for showing, whether it was built from counts, stored in a file or typed.

use std::cmp::Reverse;

use super::label;
use crate::bits::spell;
use crate::code::{Codebook, NodeId, Tree};
use crate::error::{Damage, damage};
use crate::model::classic::Symbol;

/// The most leaves in a picture.
const MAX_DRAWN: usize = 1024;

/// A number with a fixed number of decimals, so that typed weights such as 0.1 add up exactly.
#[derive(Debug, Clone, Copy)]
pub struct Decimal {
    pub units: u128,
    pub decimals: u32,
}

impl Decimal {
    pub fn to_f64(self) -> f64 {
        self.units as f64 / 10_f64.powi(self.decimals as i32)
    }
}

impl std::fmt::Display for Decimal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let one = 10_u128.pow(self.decimals);
        let text = format!("{}.{:02$}", self.units / one, self.units % one, self.decimals as usize);
        f.pad(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

pub struct Figure {
    /// `None` is where no codeword leads.
    pub tree: Tree<Option<Symbol<'static>>>,
    pub book: Codebook,
    /// By [`NodeId`], in units of the last decimal. Empty where only the tree is known.
    weights: Vec<u64>,
    decimals: u32,
}

impl Figure {
    pub fn new(tree: Tree<Option<Symbol<'static>>>) -> Self {
        Self { book: Codebook::new(&tree), tree, weights: Vec::new(), decimals: 0 }
    }

    /// Adds the weight of each leaf.
    pub fn weighted(self, mut weights: Vec<u64>, decimals: u32) -> Self {
        for &[left, right] in self.tree.merges() {
            weights.push(weights[left as usize] + weights[right as usize]);
        }
        Self { weights, decimals, ..self }
    }

    pub fn weight(&self, node: NodeId) -> Option<Decimal> {
        self.weights.get(node as usize).map(|&units| Decimal { units: units.into(), decimals: self.decimals })
    }

    /// A node's part of the whole weight, from 0 to 1.
    pub fn share(&self, node: NodeId) -> Option<f64> {
        Some(*self.weights.get(node as usize)? as f64 / *self.weights.last()?.max(&1) as f64)
    }

    pub fn codeword(&self, node: NodeId) -> String {
        spell(&self.book.codeword(node))
    }

    /// The symbol of a leaf that is in use.
    pub fn symbol(&self, node: NodeId) -> Option<&Symbol<'static>> {
        self.tree.symbols().get(node as usize)?.as_ref()
    }

    /// What a leaf is called.
    pub fn label(&self, leaf: NodeId) -> String {
        self.symbol(leaf).map_or_else(|| "<unused>".into(), label::short)
    }

    /// What a picture says about a symbol beside its label: its codeword, then its weight.
    pub fn notes(&self, node: NodeId) -> impl Iterator<Item = String> + use<> {
        let weight = self.weight(node).map(|weight| format!("×{weight}"));
        let notes = self.symbol(node).map(|_| [self.codeword(node)].into_iter().chain(weight));
        notes.into_iter().flatten()
    }

    /// The leaves that are in use, heaviest first; without weights, shortest codeword first.
    pub fn ranking(&self) -> Vec<NodeId> {
        let in_order = self.tree.walk().map(|(node, _)| node);
        let mut leaves: Vec<NodeId> = in_order.filter(|&node| self.symbol(node).is_some()).collect();
        leaves.sort_by_key(|&leaf| (Reverse(self.weights.get(leaf as usize)), self.book.len(leaf)));
        leaves
    }

    /// Refuses a tree that is too large for a picture.
    pub fn check_drawable(&self) -> Result<(), Damage> {
        match self.tree.symbols().len() {
            ..=MAX_DRAWN => Ok(()),
            leaves => Err(damage!("the tree has {leaves} leaves, and at most {MAX_DRAWN} are drawn")),
        }
    }
}
