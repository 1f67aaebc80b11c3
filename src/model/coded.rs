//! The blocks that a chunk of input has become.

use super::ModelId;
use crate::bits::varint;
use crate::buffer::Buffer;

/// Blocks without their framing.
#[derive(Default)]
pub struct Coded {
    /// Each block's model, size of input and size in `bodies`.
    blocks: Vec<(ModelId, usize, usize)>,
    /// The bodies back to back. A stored block's is not copied here.
    bodies: Buffer,
}

/// One block of a [`Coded`].
pub struct CodedBlock<'a> {
    pub model: ModelId,
    pub input: &'a [u8],
    pub body: &'a [u8],
}

impl Coded {
    pub fn clear(&mut self) {
        self.blocks.clear();
        self.bodies.clear();
    }

    /// Adds a block for the next `len` bytes, whose body `write` appends. If that saves nothing, the
    /// block is stored; but a classic block is there to be studied, whatever its size.
    pub fn push(&mut self, len: usize, model: ModelId, write: impl FnOnce(&mut Buffer)) {
        let start = self.bodies.len();
        write(&mut self.bodies);
        let body_len = self.bodies.len() - start;
        if model == ModelId::Classic || body_len + varint::bytes(body_len as u64).count() < len {
            self.blocks.push((model, len, body_len));
        } else {
            self.bodies.truncate(start);
            self.blocks.push((ModelId::Stored, len, 0));
        }
    }

    /// The blocks, given the chunk that they were made from.
    pub fn blocks<'a>(&'a self, mut chunk: &'a [u8]) -> impl Iterator<Item = CodedBlock<'a>> {
        let mut bodies = &self.bodies[..];
        self.blocks.iter().map(move |&(model, len, body_len)| {
            let (input, body);
            (input, chunk) = chunk.split_at(len);
            (body, bodies) = bodies.split_at(body_len);
            CodedBlock { model, input, body: if model == ModelId::Stored { input } else { body } }
        })
    }
}
