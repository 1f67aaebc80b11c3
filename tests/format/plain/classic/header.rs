//! "Headers": the six ways to describe a tree.

use std::collections::BTreeMap;

use super::super::{Damage, Decoder, Feature, Input, Result, Tree, require};
use super::symbol::{Alphabet, Symbol, Symbols, digit};

/// Symbols with their codewords, whose bits are each 0 or 1.
type Codewords = Vec<(Symbol, Vec<u8>)>;

impl Decoder {
    pub(super) fn header(&mut self, input: &mut Input, kind: u64, symbols: Symbols) -> Result<Tree<Symbol>> {
        match kind {
            0 => Tree::preorder(input, |input| symbols.in_bits(input)),
            1 => preorder_split(input, symbols),
            2 => postorder(input, symbols),
            3 if input.clone().bits(4)? == 0b1010 => tree_of(named_codewords(input, symbols)?, 0),
            3 => {
                self.meet(Feature::FullCodewords);
                tree_of(full_codewords(input, symbols)?, 0)
            }
            4 => counts(input, symbols),
            _ => tree_of(table(input, symbols)?, 0),
        }
    }
}

fn preorder_split(input: &mut Input, symbols: Symbols) -> Result<Tree<Symbol>> {
    // The shape is read twice: once to find where the symbols start, then in step with them.
    let mut shape = input.clone();
    Tree::preorder(input, |_| Ok(()))?;
    Tree::preorder(&mut shape, |_| symbols.in_bits(input))
}

fn postorder(input: &mut Input, symbols: Symbols) -> Result<Tree<Symbol>> {
    let mut stack = Vec::new();
    loop {
        if input.bit()? == 1 {
            stack.push(Tree::Leaf(symbols.in_bits(input)?));
            continue;
        }
        let top = stack.pop().ok_or(Damage::Rule("a tree has no leaf"))?;
        match stack.pop() {
            Some(left) => stack.push(Tree::parent(left, top)),
            None => return Ok(top),
        }
    }
}

fn named_codewords(input: &mut Input, symbols: Symbols) -> Result<Codewords> {
    input.bits(4)?;
    match input.gamma()? {
        1 => Ok(vec![(symbols.in_bits(input)?, Vec::new())]),
        leaves => (0..leaves).map(|_| Ok((symbols.in_bits(input)?, entry(input)?))).collect(),
    }
}

fn full_codewords(input: &mut Input, symbols: Symbols) -> Result<Codewords> {
    let k = match symbols.alphabet {
        Alphabet::Bytes => 8,
        Alphabet::Bits(k) => k,
        _ => return Err(Damage::Rule("this alphabet has no full form")),
    };
    let all = (0..1 << k).map(|value| Symbol::Group { value, k }).chain(symbols.eof.then_some(Symbol::End));
    all.map(|symbol| Ok((symbol, entry(input)?))).collect()
}

fn entry(input: &mut Input) -> Result<Vec<u8>> {
    let length = input.gamma()?;
    input.bit_string(length)
}

fn counts(input: &mut Input, symbols: Symbols) -> Result<Tree<Symbol>> {
    let mut leaves = Vec::new();
    for _ in 0..decimal(input)? {
        input.expect(b" ")?;
        let (symbol, weight) = (symbols.in_text(input)?, decimal(input)?);
        require((1..=4_294_967_295).contains(&weight), "a weight is out of range")?;
        leaves.push((symbol, weight));
    }
    input.expect(b"\n")?;

    // Trees are numbered, leaves first and in the order of their symbols, and the number breaks ties.
    leaves.sort();
    let mut numbers = 0..;
    let mut queue = BTreeMap::new();
    for (symbol, weight) in leaves {
        queue.insert((weight, numbers.next()), Tree::Leaf(symbol));
    }
    loop {
        let ((weight, _), first) = queue.pop_first().ok_or(Damage::Rule("a tree has no leaf"))?;
        let Some(((more, _), second)) = queue.pop_first() else { return Ok(first) };
        queue.insert((weight + more, numbers.next()), Tree::parent(first, second));
    }
}

fn decimal(input: &mut Input) -> Result<u64> {
    let mut number = digit(input, 10)?;
    while digit(&mut input.clone(), 10).is_ok() {
        let longer = u128::from(number) * 10 + u128::from(digit(input, 10)?);
        number = longer.try_into().or(Err(Damage::Rule("a decimal is too large")))?;
    }
    Ok(number)
}

fn table(input: &mut Input, symbols: Symbols) -> Result<Codewords> {
    let mut codewords = Vec::new();
    while !input.skip(b"\n") {
        let symbol = symbols.in_text(input)?;
        input.expect(b" = ")?;
        let mut codeword = Vec::new();
        while !input.skip(b"\n") {
            codeword.push(digit(input, 2)? as u8);
        }
        codewords.push((symbol, codeword));
    }
    Ok(codewords)
}

/// The subtree of codewords whose first `depth` bits are the same.
fn tree_of(mut codewords: Codewords, depth: usize) -> Result<Tree<Symbol>> {
    require(!codewords.is_empty(), "a part of the tree is unused")?;
    if codewords.iter().any(|(_, codeword)| codeword.len() == depth) {
        require(codewords.len() == 1, "a codeword starts with another")?;
        return Ok(Tree::Leaf(codewords.remove(0).0));
    }
    let (left, right) = codewords.into_iter().partition(|(_, codeword)| codeword[depth] == 0);
    Ok(Tree::parent(tree_of(left, depth + 1)?, tree_of(right, depth + 1)?))
}
