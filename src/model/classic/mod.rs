//! The `classic` model: one exact tree over a chosen alphabet, with a chosen header and ending.
//!
//! `docs/format-classic.md` specifies the body: the choices, the header, then the codewords.

mod alphabet;
mod census;
mod choices;
mod header;
mod spelling;
#[cfg(test)]
mod tests;

pub use alphabet::Symbol;
pub use census::{Census, Code};
pub use choices::{Alphabet, Choices, End, Header};

use crate::bits::{BitReader, BitWriter, Cursor};
use crate::buffer::Buffer;
use crate::code::{Lookup, Tree};
use crate::error::{Damage, damage};

/// How much input the writer puts in a block, and the most that a classic block may hold.
pub const BLOCK_SIZE: usize = 1 << 20;

/// The largest body that a block of `len` bytes may have.
///
/// The `table` header is the largest. A block has at most 2²³ + 1 symbols, too few for a codeword of
/// over 32 bits, so a line takes at most 44 bytes for each byte that its symbol stands for. The
/// codewords add at most 3 more. Symbols shorter than a byte have at most 129 lines in all.
pub fn max_body(len: usize) -> usize {
    48 * len.min(BLOCK_SIZE) + 8192
}

/// Appends the body of a block, which is not empty, to `out`.
pub fn encode(choices: Choices, block: &[u8], out: &mut Buffer) {
    let Choices { alphabet, end, .. } = choices;
    let end_symbol = (end == End::Eof).then_some(Symbol::End);

    let mut census = Census::default();
    alphabet.split(block, |symbol| census.add(symbol, 1));
    end_symbol.iter().for_each(|symbol| census.add(symbol.clone(), 1));
    let code = census.code();

    out.extend_from_slice(&choices.to_bytes());
    if end == End::Count {
        out.push_varint(code.weights.iter().sum());
    }
    let mut bits = BitWriter::with_capacity(block.len());
    header::write(&mut bits, choices, &code);
    let leftover = alphabet.leftover_bits(block.len() as u64);
    if leftover > 0 {
        let last_bits = BitReader::window(block, block.len() as u64 * 8 - u64::from(leftover));
        bits.write(last_bits >> (64 - leftover), leftover);
    }
    bits.align();

    let mut write_codeword = |symbol| {
        let place = census.place(&symbol).expect("every symbol was counted");
        code.book.write(&mut bits, code.by_appearance[place]);
    };
    alphabet.split(block, &mut write_codeword);
    end_symbol.into_iter().for_each(write_codeword);
    out.extend_from_slice(&bits.finish());
}

/// Fills all of `out` from `body`.
pub fn decode(body: &[u8], out: &mut [u8]) -> Result<(), Damage> {
    let Body { choices, tree, count, leftover, payload } = Body::parse(body, out.len())?;
    let leftover_bits = choices.alphabet.leftover_bits(out.len() as u64);
    let due = out.len() as u64 * 8 - u64::from(leftover_bits);

    let (mut input, mut restored) = (BitReader::new(payload), BitWriter::with_capacity(out.len()));
    if let Some(lookup) = Lookup::new(&tree) {
        // Every symbol but the end adds to `restored`, so this stops even if codewords are empty.
        for _ in 0..count.unwrap_or(usize::MAX) {
            match lookup.read(&mut input)? {
                Symbol::End => break,
                symbol => symbol.write_plain(&mut restored),
            }
            if restored.bit_len() > due {
                return Err(damage!("the symbols make more than the block's {due} bits"));
            }
        }
    }
    if restored.bit_len() < due {
        return Err(damage!("the symbols make {} bits, not {due}", restored.bit_len()));
    }
    Cursor::new(&payload[input.align()?..]).finish()?;
    restored.write(leftover, leftover_bits);
    out.copy_from_slice(&restored.finish());
    Ok(())
}

/// How many bits the header of `code` takes.
#[cfg(any(test, feature = "cli"))]
pub fn header_bits(choices: Choices, code: &Code) -> u64 {
    let mut out = BitWriter::new();
    header::write(&mut out, choices, code);
    out.bit_len()
}

/// A block's body, read up to its codewords.
pub struct Body<'a> {
    pub choices: Choices,
    pub tree: Tree<Symbol<'static>>,
    /// The number of symbols, unless an end symbol follows them.
    count: Option<usize>,
    /// The block's last bits, which did not fill a symbol.
    leftover: u64,
    pub payload: &'a [u8],
}

impl<'a> Body<'a> {
    /// Takes apart the `body` of a block of `len` bytes.
    pub fn parse(body: &'a [u8], len: usize) -> Result<Self, Damage> {
        if len > BLOCK_SIZE {
            return Err(damage!("a classic block has {len} bytes, over the limit of {BLOCK_SIZE}"));
        }
        let mut input = Cursor::new(body);
        let choices = Choices::from_bytes([input.byte()?, input.byte()?, input.byte()?])?;
        let count = match choices.end {
            End::Count => Some(input.size("the number of symbols", choices.alphabet.max_symbols(len))?),
            End::Eof => None,
        };
        let mut bits = BitReader::new(input.rest());
        let tree = if count == Some(0) { Tree::build([]) } else { header::read(&mut bits, choices, len)? };
        let leftover = bits.read(choices.alphabet.leftover_bits(len as u64))?;
        input.take(bits.align()?)?;
        Ok(Self { choices, tree, count, leftover, payload: input.rest() })
    }
}
