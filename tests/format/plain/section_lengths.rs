//! "Built-in codes" and "Coded lengths". The tables are read from the document itself.

use super::super::{Damage, Input, Result, Tree, require};

const DOCUMENT: &str = include_str!("../../../docs/format-sections.md");

/// What follows `label` on the line that starts with it.
fn line(label: &str) -> &'static str {
    DOCUMENT.lines().find_map(|line| line.strip_prefix(label)).expect("a line of the document")
}

fn text_order(name: &str) -> Vec<u8> {
    let listed = line(&format!("{name} order: "));
    let order =
        listed.replace('␠', " ").replace('␉', "\t").replace('␊', "\n").replace('␍', "\r").into_bytes();
    let others: Vec<u8> = (0..=255).filter(|byte| !order.contains(byte)).collect();
    [order, others].concat()
}

/// The tree that has these depths and symbols from left to right, if they fill one.
fn tree(leaves: impl IntoIterator<Item = (i64, u8)>) -> Result<Tree<u8>> {
    let mut open: Vec<(i64, Tree<u8>)> = Vec::new();
    for (mut depth, symbol) in leaves {
        let mut tree = Tree::Leaf(symbol);
        while let Some((_, left)) = open.pop_if(|(left_depth, _)| *left_depth == depth) {
            (depth, tree) = (depth - 1, Tree::parent(left, tree));
        }
        open.push((depth, tree));
    }
    match (open.pop(), open.len()) {
        (Some((0, tree)), 0) => Ok(tree),
        _ => Err(Damage::Rule("the leaves do not fill a tree")),
    }
}

/// The code of a section in `form`.
pub fn code(input: &mut Input, form: u64, earlier: Option<&Tree<u8>>) -> Result<Tree<u8>> {
    let in_order = || (0..=255).collect();
    match form {
        3 => built_in("prose"),
        4 => built_in("data"),
        5 => coded_lengths(input, in_order(), None),
        6 => coded_lengths(input, text_order("prose"), None),
        7 => coded_lengths(input, text_order("data"), None),
        8 => coded_lengths(input, in_order(), Some(earlier.ok_or(Damage::Rule("there is no earlier code"))?)),
        _ => Err(Damage::Rule("a section's form is unknown")),
    }
}

fn built_in(name: &str) -> Result<Tree<u8>> {
    let counts = line(&format!("{name} counts: ")).split(' ').map(|count| count.parse().unwrap());
    let depths = counts.zip(1..).flat_map(|(count, depth)| [depth].repeat(count));
    tree(depths.zip(text_order(name)))
}

fn token(input: &mut Input, column: usize, row: i64) -> Result<i64> {
    let digits = line(&format!("{}    ", row.clamp(0, 7))).split_whitespace().nth(column).unwrap();
    let mut leaves: Vec<(i64, u8)> = digits.bytes().map(|digit| i64::from(digit - b'0')).zip(0..).collect();
    leaves.retain(|&(depth, _)| depth > 0);
    leaves.sort();
    Ok((*tree(leaves)?.symbol(input)?).into())
}

fn coded_lengths(input: &mut Input, order: Vec<u8>, earlier: Option<&Tree<u8>>) -> Result<Tree<u8>> {
    let mut bases = [if earlier.is_some() { -1 } else { 0 }; 256];
    let earlier_leaves = earlier.map_or(Vec::new(), Tree::leaves);
    for &(depth, &byte) in &earlier_leaves {
        bases[usize::from(byte)] = (earlier_leaves[earlier_leaves.len() - 1].0 - depth) as i64;
    }
    let (mut drift, rate) = if earlier.is_some() { (0_i64, 8) } else { (32, 2) };
    let d = input.bits(4)? as i64;
    require((1..=11).contains(&d), "a code's depth is out of range")?;
    let (mut leaves, mut filled, mut place, mut since_gap) = (Vec::new(), 0, 0_u64, 0);
    while filled < 1 << d {
        let byte = |place: u64| {
            order.get(place as usize).filter(|_| place < 256).ok_or(Damage::Rule("the bytes run out"))
        };
        let row = |byte: &u8| bases[usize::from(*byte)] + (drift + 8).div_euclid(16);
        let column = if earlier.is_some() { 3 } else { 1 + usize::from(since_gap >= 3) };
        let mut t = token(input, column, row(byte(place)?))?;
        since_gap += 1;
        if t == 0 {
            place = place.saturating_add(input.gamma()?);
            (t, since_gap) = (token(input, 0, row(byte(place)?))?, 0);
        }
        let (h, &byte) = (t - 1, byte(place)?);
        require(h < d, "a leaf is too high")?;
        leaves.push((d - h, byte));
        drift += (16 * (h - bases[usize::from(byte)]) - drift).div_euclid(rate);
        (filled, place) = (filled + (1 << h), place + 1);
    }
    leaves.sort();
    tree(leaves)
}
