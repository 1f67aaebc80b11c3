//! "Conventions": bytes, varints, bits and gammas, read from front to back.

use super::{Damage, Result, require};

/// Bytes and how many of their bits have been read.
#[derive(Clone)]
pub struct Input<'a> {
    bytes: &'a [u8],
    bits_read: usize,
}

impl<'a> Input<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Input { bytes, bits_read: 0 }
    }

    /// How many whole bytes have been read.
    pub fn position(&self) -> usize {
        self.bits_read / 8
    }

    /// The bytes from the position on, which stay unread.
    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position()..]
    }

    pub fn used_up(&self) -> Result<()> {
        require(self.rest().is_empty(), "bytes are left over")
    }

    pub fn bytes(&mut self, count: u64) -> Result<&'a [u8]> {
        require(count <= self.rest().len() as u64, "the bytes end too soon")?;
        let bytes = &self.rest()[..count as usize];
        self.bits_read += 8 * bytes.len();
        Ok(bytes)
    }

    /// A number of `count` bytes, least significant first.
    pub fn little_endian(&mut self, count: u64) -> Result<u64> {
        Ok(self.bytes(count)?.iter().rev().fold(0, |number, &byte| number * 256 + u64::from(byte)))
    }

    pub fn byte(&mut self) -> Result<u64> {
        self.little_endian(1)
    }

    pub fn varint(&mut self) -> Result<u64> {
        let mut number = 0u128;
        for place in 0..10 {
            let byte = self.byte()?;
            number += u128::from(byte % 128) << (7 * place);
            if byte < 128 {
                require(byte != 0 || place == 0, "a varint has a shorter spelling")?;
                return u64::try_from(number).or(Err(Damage::Rule("a varint has over 64 bits")));
            }
        }
        Err(Damage::Rule("a varint has over ten bytes"))
    }

    pub fn bit(&mut self) -> Result<u64> {
        let byte = self.rest().first().ok_or(Damage::Rule("the bits end too soon"))?;
        let bit = byte >> (7 - self.bits_read % 8) & 1;
        self.bits_read += 1;
        Ok(bit.into())
    }

    /// A number of `count` bits, highest first.
    pub fn bits(&mut self, count: u64) -> Result<u64> {
        (0..count).try_fold(0, |number, _| Ok(number * 2 + self.bit()?))
    }

    /// `count` bits, each 0 or 1.
    pub fn bit_string(&mut self, count: u64) -> Result<Vec<u8>> {
        (0..count).map(|_| Ok(self.bit()? as u8)).collect()
    }

    /// A byte within a string of bits.
    pub fn octet(&mut self) -> Result<u8> {
        Ok(self.bits(8)? as u8)
    }

    /// Reads `text` if it comes next, and says whether it did.
    pub fn skip(&mut self, text: &[u8]) -> bool {
        let mut ahead = self.clone();
        let found = text.iter().all(|&byte| ahead.octet() == Ok(byte));
        if found {
            *self = ahead;
        }
        found
    }

    pub fn expect(&mut self, text: &[u8]) -> Result<()> {
        require(self.skip(text), "a mark is missing from a text")
    }

    pub fn gamma(&mut self) -> Result<u64> {
        let mut zeros = 0;
        while self.bit()? == 0 {
            zeros += 1;
        }
        require(zeros < 64, "a gamma has over 64 digits")?;
        Ok((1 << zeros) + self.bits(zeros)?)
    }

    /// Zeros up to the next byte.
    pub fn padding(&mut self) -> Result<()> {
        while !self.bits_read.is_multiple_of(8) {
            require(self.bit()? == 0, "padding is not zero")?;
        }
        Ok(())
    }
}
