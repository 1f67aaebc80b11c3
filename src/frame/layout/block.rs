//! A block as a reader meets it.

use super::{FrameKind, Header, Sizes};
use crate::error::{Damage, Error, Fingerprint, Result, damage};
use crate::model::ModelId;

/// A block's header, and where it was found.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Block {
    /// Counts from 1, through all frames.
    pub number: u64,
    pub offset: u64,
    pub model: ModelId,
    /// The size of the input that it holds.
    pub len: usize,
    /// How much of that its model gives. The rest is far copies.
    pub own_len: usize,
    pub body_len: usize,
    /// How much of the body, at its end, is the list of far copies.
    pub list_len: usize,
    /// How much input the frame's earlier blocks hold.
    pub place: u64,
    /// Its frame's header.
    pub header: Header,
    /// The base that its frame names. Only salvage can meet a frame with a base and not know which.
    pub base: Option<Fingerprint>,
    /// The CRC-32 that its input must have.
    pub crc: u32,
}

impl Block {
    /// A block that is yet to learn where it stands.
    pub fn new(sizes: Sizes, crc: u32) -> Self {
        let Sizes { model, len, own_len, body_len, list_len } = sizes;
        Self { model, len, own_len, body_len, list_len, crc, ..Self::default() }
    }

    /// How far back within its frame a copy may reach, or 0.
    pub fn window(&self) -> u64 {
        self.header.window()
    }

    pub fn is_index(&self) -> bool {
        self.header.kind() == FrameKind::Index
    }

    pub fn has_copies(&self) -> bool {
        self.list_len > 0
    }

    pub fn damaged(&self, Damage(reason): Damage) -> Error {
        Error::DamagedBlock { block: self.number, offset: self.offset, reason }
    }

    /// Holds `input` against the checksum.
    pub fn check(&self, input: &[u8]) -> Result<()> {
        match crc32fast::hash(input) {
            crc if crc == self.crc => Ok(()),
            crc => Err(self.damaged(damage!("its checksum is {crc:08x}, not {:08x}", self.crc))),
        }
    }
}
