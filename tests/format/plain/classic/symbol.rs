//! "Symbols": what they stand for, their order, and their spellings in bits and in text.

use super::super::{Damage, Input, Result, require};

#[derive(Clone, Copy, PartialEq)]
pub enum Alphabet {
    Bytes,
    Bits(u64),
    Utf8,
    Words,
}

impl Alphabet {
    pub fn numbered(number: u64) -> Result<Self> {
        match number {
            0 => Ok(Alphabet::Bytes),
            1..=32 => Ok(Alphabet::Bits(number)),
            33 => Ok(Alphabet::Utf8),
            34 => Ok(Alphabet::Words),
            _ => Err(Damage::Rule("the alphabet is unknown")),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Alphabet::Bytes => "bytes",
            Alphabet::Bits(_) => "bits",
            Alphabet::Utf8 => "utf8",
            Alphabet::Words => "words",
        }
    }
}

/// The derived order is the document's. A symbol of `bytes` is a group of 8 bits.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Group { value: u64, k: u64 },
    Character(char),
    Stray(u8),
    Word(Vec<u8>),
    End,
}

impl Symbol {
    /// The bits of the block that this symbol gives, each 0 or 1.
    pub fn stands_for(&self) -> Vec<u8> {
        let bits = |value: u64, k: u64| (0..k).rev().map(move |place| (value >> place & 1) as u8);
        let bytes = |bytes: &[u8]| bytes.iter().flat_map(|&byte| bits(byte.into(), 8)).collect();
        match self {
            Symbol::Group { value, k } => bits(*value, *k).collect(),
            Symbol::Character(character) => bytes(character.to_string().as_bytes()),
            Symbol::Stray(byte) => bytes(&[*byte]),
            Symbol::Word(word) => bytes(word),
            Symbol::End => Vec::new(),
        }
    }
}

/// The two choices that say how a block's symbols are spelled.
#[derive(Clone, Copy)]
pub struct Symbols {
    pub alphabet: Alphabet,
    pub eof: bool,
}

impl Symbols {
    pub fn in_bits(self, input: &mut Input) -> Result<Symbol> {
        if self.eof && input.bit()? == 1 {
            return Ok(Symbol::End);
        }
        match self.alphabet {
            Alphabet::Bytes => Ok(Symbol::Group { value: input.bits(8)?, k: 8 }),
            Alphabet::Bits(k) => Ok(Symbol::Group { value: input.bits(k)?, k }),
            Alphabet::Utf8 if input.skip(&[0xff]) => {
                let byte = input.octet()?;
                require(byte >= 0x80, "a stray byte is below 0x80")?;
                Ok(Symbol::Stray(byte))
            }
            Alphabet::Utf8 => character(input),
            Alphabet::Words => {
                (0..input.gamma()?).map(|_| input.octet()).collect::<Result<_>>().map(Symbol::Word)
            }
        }
    }

    pub fn in_text(self, input: &mut Input) -> Result<Symbol> {
        if input.skip(b"\\$") {
            return Ok(Symbol::End);
        }
        match self.alphabet {
            Alphabet::Bytes => Ok(Symbol::Group { value: escape(input)?.into(), k: 8 }),
            Alphabet::Bits(k) => {
                let value = (0..k).try_fold(0, |value, _| Ok(value * 2 + digit(input, 2)?))?;
                Ok(Symbol::Group { value, k })
            }
            Alphabet::Utf8 if input.clone().octet()? >= 0x80 => character(input),
            Alphabet::Utf8 => {
                let byte = escape(input)?;
                Ok(if byte < 0x80 { Symbol::Character(byte.into()) } else { Symbol::Stray(byte) })
            }
            Alphabet::Words => {
                input.expect(b"\"")?;
                let mut word = Vec::new();
                while !input.skip(b"\"") {
                    word.push(escape(input)?);
                }
                require(!word.is_empty(), "a word is empty")?;
                Ok(Symbol::Word(word))
            }
        }
    }
}

fn character(input: &mut Input) -> Result<Symbol> {
    let mut bytes = Vec::new();
    while bytes.len() < 4 {
        bytes.push(input.octet()?);
        if let Some(character) = str::from_utf8(&bytes).ok().and_then(|text| text.chars().next()) {
            return Ok(Symbol::Character(character));
        }
    }
    Err(Damage::Rule("a character is not UTF-8"))
}

fn escape(input: &mut Input) -> Result<u8> {
    if input.skip(b"\\n") {
        Ok(0x0a)
    } else if input.skip(b"\\x") {
        Ok((digit(input, 16)? * 16 + digit(input, 16)?) as u8)
    } else {
        require(!input.skip(b"\\"), "an escape is unknown")?;
        input.octet()
    }
}

pub fn digit(input: &mut Input, base: u32) -> Result<u64> {
    char::from(input.octet()?).to_digit(base).map(u64::from).ok_or(Damage::Rule("a digit is missing"))
}
