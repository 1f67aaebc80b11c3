//! Blocks inside a block, for a model that only rewrites its input and leaves the coding to the others.

use super::choose::Judge;
use super::{Coded, Coders, ModelId, Workspace};
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;

/// The scratch space of the inner blocks. Each is its model, its length, the length of its body
/// unless it is stored, and the body.
#[derive(Default)]
pub struct Nested {
    judge: Judge,
    coded: Coded,
    workspace: Workspace,
    block: Buffer,
}

impl Nested {
    /// Appends blocks for `bytes`, of which there are at most [`MAX_BLOCK`](super::MAX_BLOCK).
    pub fn encode(&mut self, coders: &mut Coders, bytes: &[u8], body: &mut Buffer) {
        if bytes.is_empty() {
            return;
        }
        self.coded.start(bytes.len());
        self.judge.encode_nested(coders, bytes, &mut self.coded);
        for block in self.coded.blocks(bytes) {
            body.push(block.model as u8);
            body.push_varint(block.input.len() as u64);
            if block.model.has_body_size() {
                body.push_varint(block.body.len() as u64);
            }
            body.extend_from_slice(block.body);
        }
    }

    /// Reads blocks until they have made `out` `len` bytes long.
    pub fn decode(
        &mut self,
        kernel: Kernel,
        body: &mut Cursor,
        len: usize,
        out: &mut Buffer,
    ) -> Result<(), Damage> {
        out.clear_for(len);
        while out.len() < len {
            let number = body.byte()?;
            let model = ModelId::from_byte(number).filter(|&model| model.may_be_nested());
            let model = model.ok_or_else(|| damage!("an inner block cannot have model {number}"))?;
            let block_len = body.size("an inner block's length", len - out.len())?;
            if block_len == 0 {
                return Err(damage!("an inner block is empty"));
            }
            let body_len = if model.has_body_size() {
                body.size("an inner body's length", block_len)?
            } else {
                block_len
            };
            let inner = Cursor::new(body.take(body_len)?);
            model.decode(kernel, inner, block_len, &mut self.workspace, &mut self.block)?;
            if out.is_empty() {
                // There is mostly just one block, and this spares the copy.
                std::mem::swap(out, &mut self.block);
            } else {
                out.extend_from_slice(&self.block);
            }
        }
        Ok(())
    }
}
