//! The tree as an SVG picture. A small tree hangs from its root; a large one lies on its side, a
//! leaf to a row, so that it stays as narrow as a page.
//!
//! The picture brings its own background, so it reads the same on a dark page as on a light one.

use unicode_width::UnicodeWidthStr;

use super::Figure;
use crate::code::{Node, NodeId};

/// The most leaves that stand side by side.
const MAX_UPRIGHT: usize = 20;
const MARGIN: i32 = 20;
/// The width of a character, rounded up, and the height of a node.
const CHAR: i32 = 9;
const NODE: i32 = 26;
/// The height of a line of text.
const LINE: i32 = 17;

const INK: &str = "#1f2937";
const FAINT: &str = "#6b7280";
/// The colours of the edges 0 and 1, told apart with any colour vision.
const EDGES: [&str; 2] = ["#1d4ed8", "#c2410c"];

#[derive(Clone, Copy, Default)]
struct Point {
    x: i32,
    y: i32,
}

pub fn svg(figure: &Figure) -> String {
    let mut picture = Picture::new(figure);
    let nodes: Vec<NodeId> = figure.tree.walk().map(|(node, _)| node).collect();
    // Edges first, so that the nodes cover their ends.
    nodes.iter().for_each(|&node| picture.draw_edges(node));
    nodes.iter().for_each(|&node| picture.draw_node(node));
    let (width, height) = (picture.corner.x + MARGIN, picture.corner.y + MARGIN);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" font-size=\"14\" text-anchor=\"middle\" \
         font-family=\"ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace\">\n\
         <title>A Huffman tree</title>\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"10\" fill=\"#fff\"/>\n{}</svg>\n",
        picture.elements
    )
}

struct Picture<'a> {
    figure: &'a Figure,
    upright: bool,
    /// By [`NodeId`].
    centres: Vec<Point>,
    elements: String,
    /// The lower right corner of all that has been drawn.
    corner: Point,
}

impl<'a> Picture<'a> {
    /// Gives each leaf a slot of its own, and puts each parent midway between its children.
    fn new(figure: &'a Figure) -> Self {
        let (tree, leaves) = (&figure.tree, figure.tree.symbols().len());
        let upright = leaves <= MAX_UPRIGHT;
        let mut across = vec![0; leaves];
        let mut edge = MARGIN;
        for (leaf, _) in tree.walk().filter(|&(node, _)| (node as usize) < leaves) {
            let notes = figure.notes(leaf).map(|note| width(&note)).max().unwrap_or(0);
            let slot = if upright { node_width(figure, leaf).max(notes).max(44) + 16 } else { NODE + 4 };
            across[leaf as usize] = edge + slot / 2;
            edge += slot;
        }
        for &[left, right] in tree.merges() {
            across.push(across[left as usize].midpoint(across[right as usize]));
        }

        // On its side, each level is as wide as its widest interior node. Leaves reach out to the right.
        let depths = tree.depths();
        let mut widths = vec![NODE; depths.iter().max().map_or(0, |&deepest| deepest as usize + 1)];
        for (node, &depth) in (0..).zip(&depths).skip(leaves) {
            widths[depth as usize] = widths[depth as usize].max(node_width(figure, node));
        }
        let centres = (0..).zip(across).zip(depths).map(|((node, across), depth)| match upright {
            true => Point { x: across, y: MARGIN + NODE / 2 + 66 * depth as i32 },
            false => {
                let left: i32 = widths[..depth as usize].iter().map(|width| width + 32).sum();
                Point { x: MARGIN + left + node_width(figure, node) / 2, y: across }
            }
        });
        let corner = Point { x: MARGIN, y: MARGIN };
        Self { figure, upright, centres: centres.collect(), elements: String::new(), corner }
    }

    fn draw_edges(&mut self, parent: NodeId) {
        let Node::Interior(children) = self.figure.tree.node(parent) else { return };
        let from = self.centres[parent as usize];
        for (bit, child) in children.into_iter().enumerate() {
            let to = self.centres[child as usize];
            let (path, label) = if self.upright {
                let aside = if bit == 0 { -9 } else { 9 };
                (format!("L{} {}", to.x, to.y), Point { x: from.x.midpoint(to.x) + aside, y: from.y + 24 })
            } else {
                let x = to.x - node_width(self.figure, child) / 2 - 10;
                (format!("V{}H{}", to.y, to.x), Point { x, y: to.y + if bit == 0 { -9 } else { 9 } })
            };
            let stroke = format!("fill=\"none\" stroke=\"{}\" stroke-width=\"1.5\"", EDGES[bit]);
            self.elements += &format!("<path d=\"M{} {}{path}\" {stroke}/>\n", from.x, from.y);
            self.draw_text(label, EDGES[bit], &bit.to_string());
        }
    }

    fn draw_node(&mut self, node: NodeId) {
        let (centre, box_width) = (self.centres[node as usize], node_width(self.figure, node));
        let style = match self.figure.tree.node(node) {
            Node::Interior(_) => format!("rx=\"13\" fill=\"#f3f4f6\" stroke=\"{FAINT}\""),
            Node::Leaf(Some(_)) => format!("rx=\"4\" fill=\"#fef3c7\" stroke=\"{INK}\""),
            Node::Leaf(None) => format!("rx=\"4\" fill=\"#fff\" stroke=\"{FAINT}\" stroke-dasharray=\"3\""),
        };
        let (x, y) = (centre.x - box_width / 2, centre.y - NODE / 2);
        self.elements +=
            &format!("<rect x=\"{x}\" y=\"{y}\" width=\"{box_width}\" height=\"{NODE}\" {style}/>\n");
        self.corner = Point { x: self.corner.x.max(x + box_width), y: self.corner.y.max(y + NODE) };
        self.draw_text(centre, INK, &caption(self.figure, node));

        let mut next = Point { x: x + box_width + CHAR, y: y + NODE + LINE * 2 / 3 };
        for (note, colour) in self.figure.notes(node).zip([INK, FAINT]) {
            let at = if self.upright {
                Point { x: centre.x, ..next }
            } else {
                Point { x: next.x + width(&note) / 2, ..centre }
            };
            self.draw_text(at, colour, &note);
            next = Point { x: next.x + width(&note) + CHAR, y: next.y + LINE };
        }
    }

    fn draw_text(&mut self, centre: Point, colour: &str, text: &str) {
        let (x, baseline) = (centre.x, centre.y + 5);
        self.corner = Point { x: self.corner.x.max(x + width(text) / 2), y: self.corner.y.max(baseline) };
        // Spaces in a word must not collapse into one.
        let text =
            text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(' ', "&#160;");
        self.elements += &format!("<text x=\"{x}\" y=\"{baseline}\" fill=\"{colour}\">{text}</text>\n");
    }
}

/// What stands inside a node: a leaf's symbol, or an interior node's weight.
fn caption(figure: &Figure, node: NodeId) -> String {
    match figure.tree.node(node) {
        Node::Leaf(_) => figure.label(node),
        Node::Interior(_) => figure.weight(node).map(|weight| weight.to_string()).unwrap_or_default(),
    }
}

fn node_width(figure: &Figure, node: NodeId) -> i32 {
    NODE.max(width(&caption(figure, node)) + 12)
}

fn width(text: &str) -> i32 {
    CHAR * text.width() as i32
}
