//! `docs/format-classic.md`: "Layout", and the rules that hold for every header.

mod header;
mod symbol;

use std::collections::BTreeSet;

use super::{Decoder, Feature, Input, Result, Tree, require};
use symbol::{Alphabet, Symbol, Symbols};

impl Decoder {
    pub(super) fn classic(&mut self, body: &mut Input, size: u64) -> Result<Vec<u8>> {
        require(size <= 1_048_576, "a classic block is too large")?;
        let (alphabet, header, ending) = (body.byte()?, body.byte()?, body.byte()?);
        require(header <= 5 && ending <= 1, "a classic choice is unknown")?;
        let symbols = Symbols { alphabet: Alphabet::numbered(alphabet)?, eof: ending == 1 };
        self.meet(Feature::Alphabet(alphabet));
        self.meet(Feature::Classic { alphabet: symbols.alphabet.name(), header, ending });

        let (m, l) = match symbols.alphabet {
            Alphabet::Bits(k) => (8 * size / k, 8 * size % k),
            _ => (size, 0),
        };
        let count = if symbols.eof { None } else { Some(body.varint()?) };
        require(count.is_none_or(|count| count <= m), "there are too many symbols")?;
        let tree = if count == Some(0) { None } else { Some(self.header(body, header, symbols)?) };
        let leftover = body.bit_string(l)?;
        body.padding()?;

        let mut bits = Vec::new();
        if let Some(tree) = tree {
            self.check_leaves(&tree, symbols, m, size)?;
            for _ in 0..count.unwrap_or(u64::MAX) {
                match tree.symbol(body)? {
                    Symbol::End => break,
                    symbol => bits.extend(symbol.stands_for()),
                }
                require(bits.len() as u64 <= 8 * size, "a symbol goes past the end of the block")?;
            }
        } else {
            self.meet(Feature::NoHeader);
        }
        body.padding()?;

        bits.extend(leftover);
        require(bits.len().is_multiple_of(8), "the symbols end within a byte")?;
        Ok(bits.chunks(8).map(|bits| bits.iter().fold(0, |byte, bit| byte * 2 + bit)).collect())
    }

    fn check_leaves(&mut self, tree: &Tree<Symbol>, symbols: Symbols, m: u64, size: u64) -> Result<()> {
        let mut leaves = BTreeSet::new();
        let mut word_bytes = 0;
        for (depth, symbol) in tree.leaves() {
            require(leaves.insert(symbol), "two leaves have one symbol")?;
            match symbol {
                Symbol::Word(word) => word_bytes += word.len() as u64,
                Symbol::Stray(_) => self.meet(Feature::StrayByte),
                _ => {}
            }
            if depth == 0 {
                self.meet(Feature::LoneLeaf);
            }
        }
        require(leaves.remove(&Symbol::End) == symbols.eof, "the end symbol and the ending disagree")?;
        require(leaves.len() as u64 <= m, "there are too many leaves")?;
        require(word_bytes <= size, "the words are larger than their block")
    }
}
