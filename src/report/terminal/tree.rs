//! The tree, a node to a line, with bit 0 above bit 1.

use super::{Ink, Paint};
use crate::code::Node;
use crate::report::Figure;

pub fn tree(figure: &Figure, paint: Paint) -> String {
    let mut text = String::new();
    for (node, _) in figure.tree.walk() {
        let codeword = figure.codeword(node);
        // The path to a node tells which branches above it still have their bit 1 to come.
        let mut branches = String::new();
        for (at, bit) in codeword.char_indices() {
            branches += match (at + 1 == codeword.len(), bit) {
                (false, '0') => "│   ",
                (false, _) => "    ",
                (true, '0') => "├─0─",
                (true, _) => "└─1─",
            };
        }
        let weight = figure.weight(node).map(|weight| format!("({weight})"));
        let caption = match figure.tree.node(node) {
            Node::Interior(_) => {
                weight.unwrap_or_else(|| paint.with(Ink::Faint, if branches.is_empty() { "╷" } else { "┐" }))
            }
            Node::Leaf(None) => format!(" {}", paint.with(Ink::Faint, &figure.label(node))),
            Node::Leaf(Some(_)) => {
                let label = paint.with(Ink::Strong, &figure.label(node));
                let weight = weight.map_or(String::new(), |weight| format!(" {weight}"));
                format!(" {label}{weight}  {}", paint.with(Ink::Codeword, &codeword))
            }
        };
        text += &format!("{}{}\n", paint.with(Ink::Faint, &branches), caption.trim_end());
    }
    text
}
