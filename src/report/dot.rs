//! The tree in Graphviz's DOT language.

use super::Figure;
use crate::code::Node;

pub fn dot(figure: &Figure) -> String {
    let mut lines = vec![
        "graph [ordering=out, nodesep=0.2, ranksep=0.35]".to_string(),
        "node [fontname=monospace, shape=ellipse, width=0.4, height=0.4, margin=0.05]".into(),
        "edge [fontname=monospace, arrowhead=none]".into(),
    ];
    for (node, _) in figure.tree.walk() {
        match figure.tree.node(node) {
            Node::Interior(children) => {
                let weight = figure.weight(node).map(|weight| weight.to_string());
                lines.push(format!("n{node} [label=\"{}\"]", weight.unwrap_or_default()));
                lines.extend(
                    (0..).zip(children).map(|(bit, child)| format!("n{node} -> n{child} [label=\" {bit}\"]")),
                );
            }
            Node::Leaf(symbol) => {
                let rows = [quote(&figure.label(node))].into_iter().chain(figure.notes(node));
                let label = rows.collect::<Vec<_>>().join(r"\n");
                let style =
                    if symbol.is_some() { "\"rounded,filled\", fillcolor=\"#fef3c7\"" } else { "dashed" };
                lines.push(format!("n{node} [label=\"{label}\", shape=box, style={style}]"));
            }
        }
    }
    format!("digraph huffman {{\n  {};\n}}\n", lines.join(";\n  "))
}

/// Graphviz reads backslash escapes in a label, and HTML entities too.
fn quote(label: &str) -> String {
    label.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}
