//! The table that decodes one symbol a look-up.

use super::word::TABLE_LEN;
use crate::code::{ByteCode, MAX_LEN};

/// For each window of `depth` bits: its symbol above its length, so that an entry is its own shift count.
pub(super) struct Windows {
    /// The margin lets narrow spans be filled with one wide store.
    pub entries: [u16; TABLE_LEN + 8],
    /// From 1 to [`MAX_LEN`].
    pub depth: u32,
}

impl Windows {
    pub const EMPTY: Self = Self { entries: [0; TABLE_LEN + 8], depth: 1 };

    /// `depth` is at least the code's.
    pub fn fill(&mut self, code: &ByteCode, depth: u32) {
        assert!((1..=MAX_LEN).contains(&depth));
        self.depth = depth;
        let mut at = 0;
        for len in 1..=depth {
            let span = 1 << (depth - len);
            for &symbol in &code.by_rank()[code.ranks(len)] {
                let eight = [u16::from_le_bytes([len as u8, symbol]); 8];
                self.entries[at..][..span.max(8)].as_chunks_mut().0.fill(eight);
                at += span;
            }
        }
    }
}
