//! Checked reading of whole bytes from a slice.

use super::varint;
use crate::error::{Damage, damage};

/// The unread rest of a byte string.
#[derive(Debug, Clone)]
pub struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    pub fn rest(&self) -> &'a [u8] {
        self.0
    }

    #[inline]
    pub fn take(&mut self, len: usize) -> Result<&'a [u8], Damage> {
        let left = self.0.len();
        self.0.split_off(..len).ok_or_else(|| damage!("{len} bytes are needed where {left} are left"))
    }

    #[inline]
    pub fn byte(&mut self) -> Result<u8, Damage> {
        Ok(self.take(1)?[0])
    }

    pub fn varint(&mut self) -> Result<u64, Damage> {
        varint::read(|| self.byte())?
    }

    /// Reads a varint that counts `what` and may not exceed `limit`.
    pub fn size(&mut self, what: &str, limit: usize) -> Result<usize, Damage> {
        match self.varint()? {
            size if size <= limit as u64 => Ok(size as usize),
            size => Err(damage!("{what} is {size}, over the limit of {limit}")),
        }
    }

    /// Checks that everything has been read.
    pub fn finish(self) -> Result<(), Damage> {
        match self.0.len() {
            0 => Ok(()),
            left => Err(damage!("{left} bytes are left over")),
        }
    }
}
