//! Counts the symbols of a stream of any length.

use std::io::{self, Read, Seek, Write};

use super::Analysis;
use crate::code::Codebook;
use crate::error::damage;
use crate::formats::course::{self, Error, Header, Layout, Result};
use crate::model::classic::{Alphabet, Census, Code, End, Symbol};
use crate::model::tokens::tokens;

const CHUNK: usize = 256 << 10;
/// The most different symbols.
pub const MAX_SYMBOLS: usize = 1 << 20;
/// The most bytes in all different words together.
pub const MAX_VOCABULARY: usize = 32 << 20;

/// Builds one code for all of `input`.
pub fn count(mut input: impl Read, alphabet: Alphabet, end: End) -> Result<Analysis> {
    let (mut census, mut pending) = (Census::default(), Vec::new());
    let (mut input_len, mut vocabulary, mut ended) = (0, 0, false);
    while !ended {
        // Reading at least as much as is held back keeps the time linear when one word goes on and on.
        let wanted = CHUNK.max(pending.len());
        let len = input.by_ref().take(wanted as u64).read_to_end(&mut pending).map_err(Error::Read)?;
        (input_len, ended) = (input_len + len as u64, len < wanted);
        let whole = if ended { pending.len() } else { whole_symbols(alphabet, &pending) };

        // Symbols that borrow from the chunk are counted apart, so that few need to be copied.
        let mut chunk = Census::default();
        alphabet.split(&pending[..whole], |symbol| chunk.add(symbol, 1));
        for (symbol, count) in chunk.entries() {
            if let (Symbol::Word(word), None) = (symbol, census.place(symbol)) {
                vocabulary += word.len();
            }
            census.add(symbol.clone().into_owned(), *count);
        }
        pending.drain(..whole);
        if census.entries().len() > MAX_SYMBOLS {
            return Err(
                damage!("it has more than {MAX_SYMBOLS} different symbols; try a smaller alphabet").into()
            );
        }
        if vocabulary + pending.len() > MAX_VOCABULARY {
            return Err(damage!("its different words take more than {MAX_VOCABULARY} bytes").into());
        }
    }
    if end == End::Eof {
        census.add(Symbol::End, 1);
    }
    Ok(Analysis::new(census.code(), alphabet, end, 0, Some(input_len)))
}

/// How much of `bytes` is cut into the same symbols whatever follows.
fn whole_symbols(alphabet: Alphabet, bytes: &[u8]) -> usize {
    let last_lead = (bytes.len().saturating_sub(3)..bytes.len()).rfind(|&at| bytes[at] >= 0xC0);
    let chars = &bytes[..last_lead.unwrap_or(bytes.len())];
    match alphabet {
        Alphabet::Bytes => bytes.len(),
        Alphabet::Bits(width) => bytes.len() - bytes.len() % usize::from(width),
        Alphabet::Utf8 => chars.len(),
        Alphabet::Words => chars.len() - tokens(chars).last().map_or(0, |token| token.bytes.len()),
    }
}

/// Decodes a file of a course layout, to weigh the tree that it stores.
pub fn count_layout(layout: Layout, mut input: impl Read + Seek) -> Result<(Header, Analysis)> {
    let header = course::describe(layout, &mut input)?;
    input.seek_relative(-(header.header_len as i64)).map_err(Error::Read)?;
    let mut counter = ByteCounter([0; 256]);
    course::decompress(layout, input, &mut counter)?;
    let code = Code {
        tree: header.tree.clone().map(Symbol::Byte),
        book: Codebook::new(&header.tree),
        weights: header.tree.symbols().iter().map(|&byte| counter.0[usize::from(byte)]).collect(),
        by_appearance: (0..).take(header.tree.symbols().len()).collect(),
    };
    let analysis = Analysis::new(code, Alphabet::Bytes, End::Count, 0, Some(header.original_len));
    Ok((header, analysis))
}

struct ByteCounter([u64; 256]);

impl Write for ByteCounter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        bytes.iter().for_each(|&byte| self.0[usize::from(byte)] += 1);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_symbol_is_cut_where_a_chunk_ends() {
        let text = "語り — naïve 🦫x ".repeat(CHUNK / 8);
        for alphabet in [Alphabet::Bits(13), Alphabet::Utf8, Alphabet::Words] {
            for start in [0, 1, 5, 9, 12, 13, 20] {
                let (input, mut census) = (&text.as_bytes()[start..], Census::default());
                alphabet.split(input, |symbol| census.add(symbol, 1));
                let found = count(input, alphabet, End::Count).unwrap();
                assert_eq!(found.figure.tree, census.code().tree.map(|symbol| Some(symbol.into_owned())));
            }
        }
    }

    #[test]
    fn an_endless_word_is_refused() {
        let error = count(io::repeat(b'a'), Alphabet::Words, End::Count).err().unwrap();
        assert_eq!(error.to_string(), "its different words take more than 33554432 bytes");
    }
}
