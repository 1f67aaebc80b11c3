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

/// A place in a [`Coded`]: how many blocks and how many bytes of bodies came before.
#[derive(Clone, Copy)]
pub struct Mark(usize, usize);

impl Coded {
    /// Empties this for a chunk of `len` bytes.
    pub fn start(&mut self, len: usize) {
        self.blocks.clear();
        // Enough for any one coding of the chunk, so that the bodies are seldom copied as they grow.
        self.bodies.clear_for(len + len / 256 + 64);
    }

    /// Adds a block for the next `len` bytes, whose body `write` appends. If it appends nothing or saves
    /// nothing, the block is stored; but a classic block is there to be studied, whatever its size.
    pub fn push(&mut self, len: usize, model: ModelId, write: impl FnOnce(&mut Buffer)) {
        let start = self.bodies.len();
        write(&mut self.bodies);
        let body_len = self.bodies.len() - start;
        if model == ModelId::Classic
            || (body_len > 0 && body_len + varint::bytes(body_len as u64).count() < len)
        {
            self.blocks.push((model, len, body_len));
        } else {
            self.bodies.truncate(start);
            self.blocks.push((ModelId::Stored, len, 0));
        }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.blocks.len(), self.bodies.len())
    }

    /// About how many bytes the blocks since `mark` take in a frame.
    pub fn size_since(&self, mark: Mark) -> usize {
        const HEADER: usize = 11;
        let size = |&(model, len, body_len): &(ModelId, usize, usize)| {
            if model == ModelId::Stored { len } else { body_len }
        };
        self.blocks[mark.0..].iter().map(|block| HEADER + size(block)).sum()
    }

    /// Drops the blocks since `mark`.
    pub fn rewind(&mut self, mark: Mark) {
        self.blocks.truncate(mark.0);
        self.bodies.truncate(mark.1);
    }

    /// The size of the blocks that `write` adds, which are dropped again.
    pub fn trial(&mut self, write: impl FnOnce(&mut Self)) -> usize {
        let start = self.mark();
        write(self);
        let size = self.size_since(start);
        self.rewind(start);
        size
    }

    /// Lets `rival` code the input since `mark` again, and keeps the smaller of the two results.
    pub fn keep_smaller(&mut self, mark: Mark, rival: impl FnOnce(&mut Self)) {
        let (middle, size) = (self.mark(), self.size_since(mark));
        rival(self);
        if self.size_since(middle) >= size {
            return self.rewind(middle);
        }
        self.blocks.drain(mark.0..middle.0);
        self.bodies.copy_within(middle.1.., mark.1);
        self.bodies.truncate(self.bodies.len() - (middle.1 - mark.1));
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
