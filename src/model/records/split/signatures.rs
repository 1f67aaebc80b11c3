//! Finding the template that a row shares with an earlier one.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::rows::Slot;
use crate::buffer::Buffer;

/// Most pieces of fixed text fit one copy of this size, which is much quicker than one of the exact size.
const SHORT_PIECE: usize = 32;
const TAG_SIZE: usize = size_of::<u64>();
const LENGTH_SIZE: usize = size_of::<u32>();

/// The *signature* of each template: its tag, and then each piece of its fixed text after its length.
#[derive(Default)]
pub struct Signatures {
    known: HashTable<Known>,
    text: Buffer,
    hasher: RandomState,
}

struct Known {
    hash: u64,
    template: u32,
    signature: Range<usize>,
}

impl Signatures {
    pub fn clear(&mut self) {
        self.known.clear();
        self.text.clear();
    }

    /// The template of an earlier row with the same `tag` and fixed text. If there is none, this row is
    /// noted as having template `new`.
    #[inline]
    pub fn find_or_note(
        &mut self,
        block: &[u8],
        row: Range<usize>,
        slots: &[Slot],
        tag: u64,
        new: u32,
    ) -> Option<u32> {
        let start = self.text.len();
        self.append(block, row, slots, tag);
        let signature = &self.text[start..];
        let hash = self.hasher.hash_one(signature);
        let is_same = |known: &Known| known.hash == hash && self.text[known.signature.clone()] == *signature;
        if let Some(known) = self.known.find(hash, is_same) {
            self.text.truncate(start);
            return Some(known.template);
        }
        let known = Known { hash, template: new, signature: start..self.text.len() };
        self.known.insert_unique(hash, known, |known| known.hash);
        None
    }

    #[inline(always)]
    fn append(&mut self, block: &[u8], row: Range<usize>, slots: &[Slot], tag: u64) {
        let room = self.text.spare(TAG_SIZE + row.len() + LENGTH_SIZE * (slots.len() + 1) + SHORT_PIECE);
        room[..TAG_SIZE].copy_from_slice(&tag.to_le_bytes());
        let mut len = TAG_SIZE;
        let mut at = row.start;
        for slot in slots.iter().copied().chain([Slot::new(row.end, row.end)]) {
            let (start, end) = (at, slot.start as usize);
            let size = end - start;
            let (length, text) = room[len..].split_at_mut(LENGTH_SIZE);
            length.copy_from_slice(&(size as u32).to_le_bytes());
            match block[start..].first_chunk::<SHORT_PIECE>() {
                Some(bytes) if size <= SHORT_PIECE => text[..SHORT_PIECE].copy_from_slice(bytes),
                _ => text[..size].copy_from_slice(&block[start..end]),
            }
            len += LENGTH_SIZE + size;
            at = slot.end as usize;
        }
        self.text.advance(len);
    }
}
