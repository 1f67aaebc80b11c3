//! How a header writes one symbol: in bits, or in text.

use super::{Alphabet, Choices, End, Symbol};
use crate::bits::{BitReader, BitWriter};
use crate::error::{Damage, damage};

/// Announces a stray byte in the `utf8` alphabet. No character starts with it.
const STRAY: u8 = 0xFF;
const END_TEXT: &[u8] = br"\$";

/// Writes `symbol` for a header of bits.
pub fn write_binary(out: &mut BitWriter, choices: Choices, symbol: &Symbol) {
    if choices.end == End::Eof {
        out.write_bit(*symbol == Symbol::End);
    }
    match symbol {
        Symbol::Byte(_) if choices.alphabet == Alphabet::Utf8 => out.write_bytes(&[STRAY]),
        Symbol::Word(bytes) => out.write_gamma(bytes.len() as u64),
        _ => {}
    }
    symbol.write_plain(out);
}

/// Writes `symbol` for a header of text.
pub fn write_text(out: &mut BitWriter, symbol: &Symbol) {
    match symbol {
        &Symbol::Char(char) if char.is_ascii() => write_escaped(out, char as u8),
        Symbol::Char(_) => symbol.write_plain(out),
        &Symbol::Byte(byte) => write_escaped(out, byte),
        &Symbol::Bits { value, width } => out.write_bytes(format!("{value:00$b}", width.into()).as_bytes()),
        Symbol::Word(bytes) => {
            out.write_bytes(b"\"");
            for &byte in bytes.iter() {
                if byte.is_ascii() { write_escaped(out, byte) } else { out.write_bytes(&[byte]) }
            }
            out.write_bytes(b"\"");
        }
        Symbol::End => out.write_bytes(END_TEXT),
    }
}

fn write_escaped(out: &mut BitWriter, byte: u8) {
    match byte {
        b'\n' => out.write_bytes(br"\n"),
        b' '..=b'~' if !br#"\""#.contains(&byte) => out.write_bytes(&[byte]),
        _ => out.write_bytes(format!(r"\x{byte:02x}").as_bytes()),
    }
}

/// Reads the symbols of a header, and refuses more of them than the block could contain.
pub struct SymbolReader {
    pub choices: Choices,
    /// The most leaves that the tree may have.
    pub max_leaves: usize,
    leaves: usize,
    /// How many more bytes the words may have, all together.
    word_room: u64,
}

type Read = Result<Symbol<'static>, Damage>;

impl SymbolReader {
    /// For a block of `len` bytes.
    pub fn new(choices: Choices, len: usize) -> Self {
        let different = choices.alphabet.width().map_or(u64::MAX, |width| 1 << width);
        let symbols = different.min(choices.alphabet.max_symbols(len) as u64) as usize;
        let max_leaves = symbols + usize::from(choices.end == End::Eof);
        Self { choices, max_leaves, leaves: 0, word_room: len as u64 }
    }

    /// Refuses a tree with this many leaves if they are too many.
    pub fn check_leaves(&self, leaves: usize) -> Result<(), Damage> {
        if leaves > self.max_leaves {
            return Err(damage!(
                "the tree has more than the {} leaves that the block can use",
                self.max_leaves
            ));
        }
        Ok(())
    }

    /// The inverse of [`write_binary`].
    pub fn binary(&mut self, input: &mut BitReader) -> Read {
        self.count_leaf()?;
        if self.choices.end == End::Eof && input.read_bit()? {
            return Ok(Symbol::End);
        }
        match self.choices.alphabet {
            Alphabet::Bytes => input.read_byte().map(Symbol::Byte),
            Alphabet::Bits(width) => Ok(Symbol::Bits { value: input.read(width.into())? as u32, width }),
            Alphabet::Utf8 if input.accept(&[STRAY]) => match input.read_byte()? {
                byte @ ..0x80 => Err(damage!("byte {byte:#04x} is marked as stray, but is a character")),
                byte => Ok(Symbol::Byte(byte)),
            },
            Alphabet::Utf8 => read_char(input),
            Alphabet::Words => {
                let len = input.read_gamma()?;
                self.count_word_bytes(len)?;
                (0..len).map(|_| input.read_byte()).collect::<Result<_, _>>().map(Symbol::Word)
            }
        }
    }

    /// The inverse of [`write_text`].
    pub fn text(&mut self, input: &mut BitReader) -> Read {
        self.count_leaf()?;
        if self.choices.end == End::Eof && input.accept(END_TEXT) {
            return Ok(Symbol::End);
        }
        match self.choices.alphabet {
            Alphabet::Bytes => read_escaped(input).map(Symbol::Byte),
            Alphabet::Bits(width) => {
                let value = (0..width).try_fold(0, |value, _| Ok(value << 1 | read_digit(input, 2)?))?;
                Ok(Symbol::Bits { value, width })
            }
            Alphabet::Utf8 if input.peek() >> 63 == 1 => read_char(input),
            Alphabet::Utf8 => read_escaped(input)
                .map(|byte| if byte.is_ascii() { Symbol::Char(byte.into()) } else { Symbol::Byte(byte) }),
            Alphabet::Words => {
                expect(input, "\"")?;
                let mut word = Vec::new();
                while !input.accept(b"\"") {
                    self.count_word_bytes(1)?;
                    word.push(read_escaped(input)?);
                }
                if word.is_empty() { Err(damage!("a word is empty")) } else { Ok(Symbol::Word(word.into())) }
            }
        }
    }

    fn count_leaf(&mut self) -> Result<(), Damage> {
        self.leaves += 1;
        self.check_leaves(self.leaves)
    }

    fn count_word_bytes(&mut self, len: u64) -> Result<(), Damage> {
        let room = self.word_room.checked_sub(len);
        self.word_room = room.ok_or_else(|| damage!("the header's words are longer than the block"))?;
        Ok(())
    }
}

/// Reads the punctuation of a text header.
pub fn expect(input: &mut BitReader, text: &str) -> Result<(), Damage> {
    if input.accept(text.as_bytes()) {
        Ok(())
    } else {
        Err(damage!("the header lacks {text:?} where it is due"))
    }
}

fn read_char(input: &mut BitReader) -> Read {
    let ahead = input.peek().to_be_bytes();
    let char = ahead[..4].utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
    let char = char.ok_or_else(|| damage!("a character in the header is not UTF-8"))?;
    input.skip(8 * char.len_utf8() as u32)?;
    Ok(Symbol::Char(char))
}

fn read_escaped(input: &mut BitReader) -> Result<u8, Damage> {
    if !input.accept(br"\") {
        return input.read_byte();
    }
    match input.read_byte()? {
        b'n' => Ok(b'\n'),
        b'x' => Ok((read_digit(input, 16)? << 4 | read_digit(input, 16)?) as u8),
        other => Err(damage!("the header has an unknown escape, byte {other:#04x}")),
    }
}

pub fn read_digit(input: &mut BitReader, base: u32) -> Result<u32, Damage> {
    let byte = input.read_byte()?;
    char::from(byte).to_digit(base).ok_or_else(|| damage!("byte {byte:#04x} is no digit in base {base}"))
}
