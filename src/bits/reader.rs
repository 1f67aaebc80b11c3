//! The MSB-first bit reader.

use crate::error::{Damage, damage};

/// Reads bits from a slice, taking each byte from its most significant end.
#[derive(Debug, Clone)]
pub struct BitReader<'a> {
    bytes: &'a [u8],
    position: u64,
}

impl<'a> BitReader<'a> {
    /// How many bits of [`Self::peek`] come from the input, unless that ends first.
    pub const PEEK_BITS: u32 = 57;

    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// How many bits have been read.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// How many bits are left.
    #[inline]
    pub fn remaining(&self) -> u64 {
        self.bytes.len() as u64 * 8 - self.position
    }

    /// The next bits, at the top of a word. Bits past the end read as zeros.
    #[inline]
    pub fn peek(&self) -> u64 {
        Self::window(self.bytes, self.position)
    }

    /// What [`Self::peek`] gives at any bit `position` of `bytes`, also past their end.
    #[inline]
    pub fn window(bytes: &[u8], position: u64) -> u64 {
        let rest = bytes.get((position / 8) as usize..).unwrap_or_default();
        let word = rest.first_chunk().copied().unwrap_or_else(|| zero_extended(rest));
        u64::from_be_bytes(word) << (position % 8)
    }

    #[inline]
    pub fn skip(&mut self, width: u32) -> Result<(), Damage> {
        if u64::from(width) > self.remaining() {
            return Err(too_early());
        }
        self.position += u64::from(width);
        Ok(())
    }

    /// Reads `width` bits (at most 64) as a number.
    #[inline(always)]
    pub fn read(&mut self, width: u32) -> Result<u64, Damage> {
        if width > Self::PEEK_BITS {
            return Ok(self.read_short(width - 32)? << 32 | self.read_short(32)?);
        }
        self.read_short(width)
    }

    #[inline]
    fn read_short(&mut self, width: u32) -> Result<u64, Damage> {
        // Two shifts, since a width of 0 would make one shift of 64.
        let value = self.peek() >> 1 >> (63 - width);
        self.skip(width)?;
        Ok(value)
    }

    #[inline]
    pub fn read_bit(&mut self) -> Result<bool, Damage> {
        Ok(self.read_short(1)? == 1)
    }

    #[inline]
    pub fn read_byte(&mut self) -> Result<u8, Damage> {
        Ok(self.read_short(8)? as u8)
    }

    /// Moves past `bytes` if they come next, and says whether they did.
    pub fn accept(&mut self, bytes: &[u8]) -> bool {
        let mut ahead = self.clone();
        let found = bytes.iter().all(|&byte| ahead.read_byte() == Ok(byte));
        if found {
            *self = ahead;
        }
        found
    }

    /// Reads a number written in ASCII digits.
    pub fn read_decimal(&mut self) -> Result<u64, Damage> {
        let mut number = None;
        while let digit @ b'0'..=b'9' = (self.peek() >> 56) as u8 {
            self.skip(8)?;
            let longer =
                number.unwrap_or(0_u64).checked_mul(10).and_then(|n| n.checked_add((digit - b'0').into()));
            number = Some(longer.ok_or_else(|| damage!("a decimal number has more than 64 bits"))?);
        }
        number.ok_or_else(|| damage!("a decimal number is missing"))
    }

    /// Reads zeros up to a one, and returns how many bits that took.
    #[inline]
    pub fn read_unary(&mut self) -> Result<u64, Damage> {
        let mut n = 0;
        loop {
            let zeros = self.peek().leading_zeros();
            if zeros < Self::PEEK_BITS {
                self.skip(zeros + 1)?;
                return Ok(n + u64::from(zeros) + 1);
            }
            self.skip(Self::PEEK_BITS)?;
            n += u64::from(Self::PEEK_BITS);
        }
    }

    pub fn read_gamma(&mut self) -> Result<u64, Damage> {
        match self.read_unary()? - 1 {
            width @ 0..64 => Ok(1 << width | self.read(width as u32)?),
            _ => Err(damage!("an Elias-gamma number has more than 64 bits")),
        }
    }

    /// Skips the zeros that pad the current byte, and returns how many bytes have been read.
    pub fn align(&mut self) -> Result<usize, Damage> {
        if self.read((self.remaining() % 8) as u32)? != 0 {
            return Err(damage!("padding bits are not zero"));
        }
        Ok((self.position / 8) as usize)
    }
}

#[cold]
fn zero_extended(bytes: &[u8]) -> [u8; 8] {
    let mut word = [0; 8];
    word[..bytes.len()].copy_from_slice(bytes);
    word
}

#[cold]
fn too_early() -> Damage {
    damage!("the bits end too early")
}
