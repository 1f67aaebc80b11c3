//! Huffman's algorithm replayed: the queue at the start, and after each merge.

use std::collections::BTreeSet;

use unicode_width::UnicodeWidthStr;

use super::{Ink, Paint, WIDTH};
use crate::code::NodeId;
use crate::report::Figure;

/// A tree is named after its leaves while they fit this many columns, and then after its step.
const MAX_NAME: usize = 24;
const INDENT: &str = "      ";

/// `figure` has weights, and its tree was built from them.
pub fn steps(figure: &Figure, paint: Paint) -> String {
    let leaves = figure.tree.symbols().len() as NodeId;
    let key = |node| (figure.weight(node).map(|weight| weight.units), node);
    let item = |node, name: &str| format!("{name}:{}", figure.weight(node).expect("the figure has weights"));
    let mut queue: BTreeSet<_> = (0..leaves).map(key).collect();
    // Each node's leaves in order, as long as they are few, and how the queue shows it.
    let mut members: Vec<Option<String>> = (0..leaves).map(|leaf| Some(figure.label(leaf))).collect();
    let mut items: Vec<String> = (0..leaves).map(|leaf| item(leaf, &figure.label(leaf))).collect();

    let mut text = paint.with(Ink::Faint, "the queue, lightest first") + "\n";
    text += &queue_line(queue.iter().map(|&(_, node)| &items[node as usize]), None, paint);
    for (step, &children) in (1..).zip(figure.tree.merges()) {
        let (node, [left, right]) = (leaves + step - 1, children.map(|child| child as usize));
        let both = members[left]
            .as_ref()
            .zip(members[right].as_ref())
            .map(|(left, right)| format!("{left} {right}"));
        let both = both.filter(|both| both.width() <= MAX_NAME);
        items.push(item(
            node,
            &both.as_ref().map_or_else(|| format!("[step {step}]"), |both| format!("[{both}]")),
        ));
        members.push(both);
        children.iter().for_each(|&child| _ = queue.remove(&key(child)));
        queue.insert(key(node));

        let merged = &items[node as usize];
        let merge = format!("{step:>4}. {} + {} = {merged}", items[left], items[right]);
        text += &format!("{}\n", paint.with(Ink::Strong, &merge));
        if queue.len() > 1 {
            text += &queue_line(queue.iter().map(|&(_, node)| &items[node as usize]), Some(merged), paint);
        }
    }
    text
}

/// As much of the front of the queue as fits a line, with the `newest` tree in colour.
fn queue_line<'a>(
    items: impl ExactSizeIterator<Item = &'a String>,
    newest: Option<&String>,
    paint: Paint,
) -> String {
    let (len, mut shown, mut used) = (items.len(), Vec::new(), INDENT.len());
    for item in items {
        used += item.width() + 2;
        let room = if shown.len() + 1 == len { WIDTH } else { WIDTH - "… 1000 more".width() };
        if used > room && shown.len() >= 2 {
            shown.push(format!("… {} more", len - shown.len()));
            break;
        }
        shown.push(paint.with(if Some(item) == newest { Ink::Codeword } else { Ink::Plain }, item));
    }
    format!("{INDENT}{}", shown.join("  ")).trim_end().to_owned() + "\n"
}
