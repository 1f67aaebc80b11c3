//! A piece of input on its way to becoming one or more blocks.

use std::ops::Range;

use super::layout::Sizes;
use super::long::{self, FarCopy};
use crate::buffer::Buffer;
use crate::model::{Coded, ModelId, Plan, Workspace};

#[derive(Default)]
pub struct Chunk {
    pub input: Buffer,
    /// How much input the frame's earlier chunks hold.
    pub place: u64,
    /// Whether the input is known to end with this chunk.
    pub is_last: bool,
    /// The stretches of `input` that repeat earlier bytes, in order.
    pub copies: Vec<FarCopy>,
    /// `input` without them, if there are any.
    own: Buffer,
    coded: Coded,
    /// The lists of copies of all the blocks.
    lists: Vec<u8>,
    /// Each block's size, the CRC-32 of its input, and its part of `lists`.
    blocks: Vec<(usize, u32, Range<usize>)>,
}

/// A block of a [`Chunk`], ready to be framed.
#[derive(Default)]
pub struct Ready<'a> {
    pub sizes: Sizes,
    pub crc: u32,
    /// What the model wrote, and the list of copies.
    pub body: [&'a [u8]; 2],
}

impl Chunk {
    /// Codes `input`, which is not empty.
    pub fn encode(&mut self, plan: &Plan, workspace: &mut Workspace) {
        if !self.copies.is_empty() {
            long::cut(&self.input, &self.copies, &mut self.own);
        }
        let own = if self.copies.is_empty() { &self.input } else { &self.own };
        if !own.is_empty() {
            workspace.encode(plan, own, &mut self.coded);
        }
    }

    /// Works out the sizes, checksums and lists of the blocks that [`encode`](Self::encode) has made.
    pub fn describe_blocks(&mut self) {
        let own = if self.copies.is_empty() { &self.input } else { &self.own };
        self.lists.clear();
        self.blocks.clear();
        let (mut start, mut copies) = (0, &self.copies[..]);
        for (_, own_len, body) in own_blocks(&self.coded, own) {
            // A block takes the copies that stand before or directly after its own bytes.
            let (mut end, mut count) = (start + own_len, 0);
            while let Some(copy) = copies.get(count).filter(|copy| copy.at <= end) {
                (end, count) = (end + copy.len, count + 1);
            }
            let list_start = self.lists.len();
            if count > 0 {
                long::write_list(&copies[..count], start, body, &mut self.lists);
            }
            let crc = crc32fast::hash(&self.input[start..end]);
            self.blocks.push((end - start, crc, list_start..self.lists.len()));
            (start, copies) = (end, &copies[count..]);
        }
    }

    /// The blocks that [`encode`](Self::encode) has made.
    pub fn blocks(&self) -> impl Iterator<Item = Ready<'_>> {
        let own = if self.copies.is_empty() { &self.input } else { &self.own };
        own_blocks(&self.coded, own).zip(&self.blocks).map(|((model, own_len, body), (len, crc, list))| {
            let list = &self.lists[list.clone()];
            let (body_len, list_len) = (body.len() + list.len(), list.len());
            Ready {
                sizes: Sizes { model, len: *len, own_len, body_len, list_len },
                crc: *crc,
                body: [body, list],
            }
        })
    }
}

/// The model, size and body of each block of `own`. Copies and nothing else make an empty stored block.
fn own_blocks<'a>(coded: &'a Coded, own: &'a [u8]) -> impl Iterator<Item = (ModelId, usize, &'a [u8])> {
    let blocks = (!own.is_empty()).then(|| coded.blocks(own)).into_iter().flatten();
    let blocks = blocks.map(|block| (block.model, block.input.len(), block.body));
    blocks.chain(own.is_empty().then_some((ModelId::Stored, 0, own)))
}
