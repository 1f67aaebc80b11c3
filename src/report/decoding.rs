//! Reads typed bits with a code, one step down the tree for each, as one would by hand.

use super::{Figure, label};
use crate::code::{Node, NodeId};
use crate::error::{Damage, damage};
use crate::model::classic::Symbol;

pub struct Decoding<'a> {
    pub figure: &'a Figure,
    /// The leaf that each codeword led to.
    pub leaves: Vec<NodeId>,
}

impl<'a> Decoding<'a> {
    /// `bits` has only zeros and ones.
    pub fn new(figure: &'a Figure, bits: &str) -> Result<Self, Damage> {
        let Some(root) = figure.tree.root() else { return Err(damage!("the code has no codewords")) };
        let (mut leaves, mut node, mut start) = (Vec::new(), root, 0);
        for (at, bit) in bits.char_indices() {
            let Node::Interior(children) = figure.tree.node(node) else {
                return Err(damage!("the code has one symbol, whose codeword is empty"));
            };
            node = children[usize::from(bit == '1')];
            match figure.tree.node(node) {
                Node::Interior(_) => {}
                Node::Leaf(None) => {
                    return Err(damage!(
                        "no codeword starts with {}, at bit {}",
                        &bits[start..=at],
                        start + 1
                    ));
                }
                Node::Leaf(Some(_)) => {
                    leaves.push(node);
                    (node, start) = (root, at + 1);
                }
            }
        }
        if start < bits.len() {
            return Err(damage!("the last bits, {}, are only the start of a codeword", &bits[start..]));
        }
        Ok(Self { figure, leaves })
    }

    /// The message. Symbols that would run into each other, such as numbers, get spaces between them.
    pub fn text(&self) -> Vec<u8> {
        let all = || self.figure.tree.symbols().iter().flatten();
        let has_names = all().any(|symbol| matches!(symbol, Symbol::Word(_) | Symbol::Bits { .. }));
        let spaced = has_names && !all().any(|symbol| label::text(symbol).contains(char::is_whitespace));
        let symbols = self.leaves.iter().filter_map(|&leaf| self.figure.symbol(leaf));
        let pieces: Vec<Vec<u8>> = symbols
            .map(|symbol| match symbol {
                &Symbol::Byte(byte) => vec![byte],
                _ => label::text(symbol).into_bytes(),
            })
            .collect();
        pieces.join(if spaced { &b" "[..] } else { b"" })
    }
}
