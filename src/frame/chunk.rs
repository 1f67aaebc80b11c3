//! A piece of input on its way to becoming one or more blocks.

use std::ops::Range;

use super::layout::{Header, Sizes};
use super::long::{self, FarCopy};
use crate::buffer::Buffer;
use crate::error::Fingerprint;
use crate::model::{Coded, ModelId, Plan, Workspace};
use crate::section::SectionWriter;

/// What all the chunks of a frame have in common.
#[derive(Clone, Copy)]
pub struct Setup {
    pub plan: Plan,
    pub header: Header,
    pub base: Option<Fingerprint>,
    pub verify: bool,
}

#[derive(Default)]
pub struct Chunk {
    /// `None` until the chunk has first been filled.
    pub setup: Option<Setup>,
    pub input: Buffer,
    /// How much input the frame's earlier chunks hold.
    pub place: u64,
    /// Whether the input is known to end with this chunk.
    pub is_last: bool,
    pub coding: Coding,
}

/// One way to code a chunk.
#[derive(Default)]
pub struct Coding {
    /// The stretches of the input that repeat earlier bytes, in order.
    pub copies: Vec<FarCopy>,
    /// The input without them, if there are any.
    own: Buffer,
    coded: Coded,
    /// The lists of copies of all the blocks.
    lists: Buffer,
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
    /// The blocks of its coding.
    pub fn blocks(&self) -> impl Iterator<Item = Ready<'_>> {
        self.coding.blocks(&self.input)
    }
}

impl Coding {
    /// Lets the models code what the copies leave of `input`.
    pub fn encode(&mut self, input: &[u8], plan: &Plan, workspace: &mut Workspace) {
        if !self.copies.is_empty() {
            long::cut(input, &self.copies, &mut self.own);
        }
        let own = if self.copies.is_empty() { input } else { &self.own };
        if !own.is_empty() {
            workspace.encode(plan, own, &mut self.coded);
        }
    }

    /// Works out the sizes, checksums and lists of the blocks that [`encode`](Self::encode) has made.
    pub fn describe_blocks(&mut self, input: &[u8], sections: &mut SectionWriter) {
        let own = if self.copies.is_empty() { input } else { &self.own };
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
                long::write_list(&copies[..count], start, body, sections, &mut self.lists);
            }
            let crc = crc32fast::hash(&input[start..end]);
            self.blocks.push((end - start, crc, list_start..self.lists.len()));
            (start, copies) = (end, &copies[count..]);
        }
    }

    /// The size of all the bodies.
    pub fn size(&self, input: &[u8]) -> usize {
        self.blocks(input).map(|block| block.sizes.body_len).sum()
    }

    fn blocks<'a>(&'a self, input: &'a [u8]) -> impl Iterator<Item = Ready<'a>> {
        let own = if self.copies.is_empty() { input } else { &self.own };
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
