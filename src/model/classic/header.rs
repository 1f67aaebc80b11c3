//! The six ways to store a tree. Each works for every alphabet and ending, by way of [`spelling`].

use std::collections::HashSet;

use super::spelling::{self, SymbolReader, expect, read_digit};
use super::{Census, Choices, Code, End, Header, Symbol};
use crate::bits::{BitReader, BitWriter, Bits, spell};
use crate::code::postorder::{self, Marks};
use crate::code::{Clash, Leaf, Tree, Trie, preorder};
use crate::error::{Damage, damage};

type Read = Result<Tree<Symbol<'static>>, Damage>;

/// Starts a `codewords` header that names its symbols, because some of the alphabet's are absent.
/// The full form never starts so: it would give the codeword `0` to two symbols.
const SOME_ABSENT: u64 = 0b1010;

/// Writes the header of `code`. An empty tree has none.
pub fn write(out: &mut BitWriter, choices: Choices, code: &Code) {
    let tree = &code.tree;
    let binary = |out: &mut BitWriter, symbol: &Symbol| spelling::write_binary(out, choices, symbol);
    match choices.header {
        _ if tree.root().is_none() => {}
        Header::Preorder => preorder::write(out, tree.leaves(), binary),
        Header::PreorderSplit => {
            preorder::write(out, tree.leaves(), |_, _| {});
            tree.leaves().for_each(|leaf| binary(out, leaf.symbol));
        }
        Header::Postorder => postorder::write(out, tree, Marks::Bits, binary),
        Header::Codewords => write_codewords(out, choices, code),
        Header::Counts => write_counts(out, code),
        Header::Table => write_table(out, code),
    }
}

/// Reads the header of a block of `len` bytes. The tree has at least one leaf, and no symbol twice.
pub fn read(input: &mut BitReader, choices: Choices, len: usize) -> Read {
    let symbols = &mut SymbolReader::new(choices, len);
    let tree = match choices.header {
        Header::Preorder => {
            read_preorder(input, symbols.max_leaves, |input| symbols.binary(input)).map(Tree::from_leaves)
        }
        Header::PreorderSplit => read_preorder_split(input, symbols),
        Header::Postorder => postorder::read(input, Marks::Bits, |input| symbols.binary(input)),
        Header::Codewords => read_codewords(input, symbols),
        Header::Counts => read_counts(input, symbols),
        Header::Table => read_table(input, symbols),
    }?;
    let different: HashSet<&Symbol> = tree.symbols().iter().collect();
    if different.is_empty() {
        Err(damage!("the tree is empty"))
    } else if different.len() < tree.symbols().len() {
        Err(listed_twice())
    } else if choices.end == End::Eof && !different.contains(&Symbol::End) {
        Err(damage!("the tree has no end symbol"))
    } else {
        Ok(tree)
    }
}

fn listed_twice() -> Damage {
    damage!("the header lists a symbol twice")
}

fn read_preorder<S>(
    input: &mut BitReader,
    max_leaves: usize,
    mut read_symbol: impl FnMut(&mut BitReader) -> Result<S, Damage>,
) -> Result<Vec<Leaf<S>>, Damage> {
    let mut leaves = Vec::new();
    preorder::read(input, max_leaves.saturating_sub(1) as u32, |input, depth| {
        leaves.push(Leaf { symbol: read_symbol(input)?, depth });
        Ok(())
    })?;
    Ok(leaves)
}

fn read_preorder_split(input: &mut BitReader, symbols: &mut SymbolReader) -> Read {
    let mut count = 0;
    let shape = read_preorder(input, symbols.max_leaves, |_| {
        count += 1;
        symbols.check_leaves(count)
    })?;
    let leaves = shape.iter().map(|leaf| Ok(Leaf { symbol: symbols.binary(input)?, depth: leaf.depth }));
    leaves.collect::<Result<Vec<_>, _>>().map(Tree::from_leaves)
}

fn write_codewords(out: &mut BitWriter, choices: Choices, code: &Code) {
    let symbols = code.tree.symbols();
    let present = symbols.len() as u64 - u64::from(choices.end == End::Eof);
    let some_absent = choices.alphabet.width().is_none_or(|width| present < 1 << width);
    if some_absent {
        out.write(SOME_ABSENT, 4);
        out.write_gamma(symbols.len() as u64);
    }
    for (leaf, symbol) in (0..).zip(symbols) {
        if some_absent {
            spelling::write_binary(out, choices, symbol);
        }
        // Elias-gamma has no zero, and a lone symbol's empty codeword goes without saying.
        if symbols.len() > 1 {
            out.write_gamma(code.book.len(leaf).into());
            code.book.write(out, leaf);
        }
    }
}

fn read_codewords(input: &mut BitReader, symbols: &mut SymbolReader) -> Read {
    let Choices { alphabet, end, .. } = symbols.choices;
    let mut list = CodewordList::new(symbols);
    let mut add = |symbol, input: &mut BitReader, lone: bool| {
        let len = if lone { 0 } else { input.read_gamma()? };
        list.add(symbol, (0..len).map(|_| input.read_bit()))
    };
    if input.peek() >> 60 == SOME_ABSENT {
        input.skip(4)?;
        let entries = input.read_gamma()?;
        for _ in 0..entries {
            add(symbols.binary(input)?, input, entries == 1)?;
        }
    } else {
        let width = alphabet.width().ok_or_else(|| damage!("the header does not name its symbols"))?;
        let all = (0..=u32::MAX >> (32 - width)).map(|value| alphabet.numbered(value));
        for symbol in all.chain((end == End::Eof).then_some(Symbol::End)) {
            add(symbol, input, false)?;
        }
    }
    list.finish()
}

fn write_counts(out: &mut BitWriter, code: &Code) {
    out.write_bytes(code.weights.len().to_string().as_bytes());
    for &leaf in &code.by_appearance {
        out.write_bytes(b" ");
        spelling::write_text(out, &code.tree.symbols()[leaf as usize]);
        out.write_bytes(code.weights[leaf as usize].to_string().as_bytes());
    }
    out.write_bytes(b"\n");
}

fn read_counts(input: &mut BitReader, symbols: &mut SymbolReader) -> Read {
    let mut census = Census::default();
    for _ in 0..input.read_decimal()? {
        expect(input, " ")?;
        let (symbol, count) = (symbols.text(input)?, input.read_decimal()?);
        if !(1..=u32::MAX.into()).contains(&count) {
            return Err(damage!("a count is {count}, not from 1 to {}", u32::MAX));
        }
        if census.place(&symbol).is_some() {
            return Err(listed_twice());
        }
        census.add(symbol, count);
    }
    expect(input, "\n")?;
    Ok(census.code().tree)
}

fn write_table(out: &mut BitWriter, code: &Code) {
    for (leaf, symbol) in (0..).zip(code.tree.symbols()) {
        spelling::write_text(out, symbol);
        out.write_bytes(format!(" = {}\n", spell(&code.book.codeword(leaf))).as_bytes());
    }
    out.write_bytes(b"\n");
}

fn read_table(input: &mut BitReader, symbols: &mut SymbolReader) -> Read {
    let mut list = CodewordList::new(symbols);
    while !input.accept(b"\n") {
        let symbol = symbols.text(input)?;
        expect(input, " = ")?;
        let bit = || (!input.accept(b"\n")).then(|| Ok(read_digit(input, 2)? == 1));
        list.add(symbol, std::iter::from_fn(bit))?;
    }
    list.finish()
}

/// The tree of a header that spells out its codewords.
struct CodewordList(Trie<Symbol<'static>>);

impl CodewordList {
    fn new(symbols: &SymbolReader) -> Self {
        Self(Trie::new(symbols.max_leaves.saturating_sub(1)))
    }

    fn add(
        &mut self,
        symbol: Symbol<'static>,
        codeword: impl Iterator<Item = Result<bool, Damage>>,
    ) -> Result<(), Damage> {
        // Collecting would reserve room for as many bits as the header claims, before reading one.
        let mut bits = Bits::new();
        for bit in codeword {
            bits.push(bit?);
        }
        self.0.insert(symbol, bits).map_err(|clash| match clash {
            Clash::TooLarge => damage!("the codewords need a larger tree than the block can use"),
            _ => damage!("one codeword starts with another"),
        })
    }

    fn finish(self) -> Read {
        let tree = self.0.finish();
        if tree.symbols().contains(&None) {
            return Err(damage!("the codewords leave part of the tree unused"));
        }
        Ok(tree.map(|symbol| symbol.expect("no leaf is unused")))
    }
}
