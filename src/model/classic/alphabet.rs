//! Symbols: how each alphabet cuts bytes into them, and how they become bytes again.

use std::borrow::Cow;

use super::Alphabet;
use crate::bits::{BitReader, BitWriter};
use crate::model::tokens::tokens;

/// A symbol of any alphabet. The derived order is the one that breaks ties in the tree.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol<'a> {
    Char(char),
    /// In `utf8`, a byte that is no part of a character.
    Byte(u8),
    Bits {
        value: u32,
        width: u8,
    },
    Word(Cow<'a, [u8]>),
    /// Stands for nothing, and ends the codewords.
    End,
}

impl Symbol<'_> {
    /// Writes the bits of the input that this symbol stands for.
    #[inline]
    pub fn write_plain(&self, out: &mut BitWriter) {
        match self {
            Self::Char(char) => out.write_bytes(char.encode_utf8(&mut [0; 4]).as_bytes()),
            &Self::Byte(byte) => out.write(byte.into(), 8),
            &Self::Bits { value, width } => out.write(value.into(), width.into()),
            Self::Word(bytes) => out.write_bytes(bytes),
            Self::End => {}
        }
    }

    #[cfg(feature = "cli")]
    pub fn into_owned(self) -> Symbol<'static> {
        match self {
            Self::Char(char) => Symbol::Char(char),
            Self::Byte(byte) => Symbol::Byte(byte),
            Self::Bits { value, width } => Symbol::Bits { value, width },
            Self::Word(bytes) => Symbol::Word(bytes.into_owned().into()),
            Self::End => Symbol::End,
        }
    }
}

impl Alphabet {
    /// Hands each symbol of `input` to `visit`. Bits that do not fill a last symbol are left out.
    #[inline]
    pub fn split<'a>(self, input: &'a [u8], mut visit: impl FnMut(Symbol<'a>)) {
        match self {
            Self::Bytes => input.iter().for_each(|&byte| visit(Symbol::Byte(byte))),
            Self::Bits(width) => {
                let mut bits = BitReader::new(input);
                while let Ok(value) = bits.read(width.into()) {
                    visit(Symbol::Bits { value: value as u32, width });
                }
            }
            Self::Utf8 => {
                for chunk in input.utf8_chunks() {
                    chunk.valid().chars().for_each(|char| visit(Symbol::Char(char)));
                    chunk.invalid().iter().for_each(|&byte| visit(Symbol::Byte(byte)));
                }
            }
            Self::Words => tokens(input).for_each(|token| visit(Symbol::Word(token.bytes.into()))),
        }
    }

    /// How many bits every symbol has, where they all have the same number.
    pub fn width(self) -> Option<u32> {
        match self {
            Self::Bytes => Some(8),
            Self::Bits(width) => Some(width.into()),
            Self::Utf8 | Self::Words => None,
        }
    }

    /// The symbol with these bits, in an alphabet that has a [`Self::width`].
    pub(super) fn numbered(self, value: u32) -> Symbol<'static> {
        match self {
            Self::Bits(width) => Symbol::Bits { value, width },
            _ => Symbol::Byte(value as u8),
        }
    }

    /// How many bits at the end of `len` bytes belong to no symbol.
    pub fn leftover_bits(self, len: u64) -> u32 {
        self.width().map_or(0, |width| (len * 8 % u64::from(width)) as u32)
    }

    /// The most symbols that `len` bytes can hold.
    pub(super) fn max_symbols(self, len: usize) -> usize {
        len * 8 / self.width().unwrap_or(8) as usize
    }
}
