//! A block's body back to checked bytes, in two steps.
//!
//! [`Job::decode`] needs no other block, so it runs on any thread. [`Job::complete`] fills in far
//! copies, so in a frame with a window it must see the blocks in order.

use std::io::Read;

use super::FrameReader;
use super::layout::Block;
use super::long::{self, BasePages, FarCopy, Window};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::kernel::Kernel;
use crate::model::Workspace;
use crate::options::DecodeOptions;

/// A block on its way out.
#[derive(Default)]
pub struct Job {
    pub block: Block,
    pub body: Buffer,
    pub copies: Vec<FarCopy>,
    /// What the model gives, and once the job is complete, all of the block's input.
    pub own: Buffer,
}

impl Job {
    /// Takes on `block`, which `frames` has just announced, unless `options` rule it out.
    pub fn read(
        &mut self,
        frames: &mut FrameReader<impl Read>,
        block: &Block,
        options: &DecodeOptions,
    ) -> Result<()> {
        admit(block, options)?;
        self.block = block.clone();
        frames.read_body(block, &mut self.body)
    }

    /// Decodes the body, which is left with scrap. Without far copies, that is the input, checked.
    pub fn decode(&mut self, workspace: &mut Workspace) -> Result<()> {
        self.decode_unchecked(workspace)?;
        if self.copies.is_empty() { self.block.check(&self.own) } else { Ok(()) }
    }

    /// Like [`decode`](Self::decode), but blind to the block's checksum.
    pub fn decode_unchecked(&mut self, workspace: &mut Workspace) -> Result<()> {
        let Self { block, body, copies, own } = self;
        copies.clear();
        if block.has_copies() {
            long::read_list(block, body, copies).map_err(|damage| block.damaged(damage))?;
            body.truncate(block.body_len - block.list_len);
        }
        let decoded = workspace.decode(Kernel::current(), block.model, body, block.own_len, own);
        decoded.map_err(|damage| block.damaged(damage))
    }

    /// The checked input of a decoded block.
    pub fn complete(&mut self, history: &mut History) -> Result<&[u8]> {
        if self.block.place == 0 {
            history.window.restart(self.block.window());
        }
        if !self.copies.is_empty() {
            history.fill(self)?;
            self.block.check(&self.own)?;
        }
        history.window.push(&self.own);
        Ok(&self.own)
    }
}

/// Refuses a block whose frame has too large a window, or a base that is not at hand.
pub fn admit(block: &Block, options: &DecodeOptions) -> Result<()> {
    options.admit(block.window())?;
    block.base.map_or(Ok(()), |needed| options.find_base(needed).map(drop))
}

/// What far copies are taken from.
pub struct History {
    pub options: DecodeOptions,
    pub window: Window,
    /// The base that the last copies needed.
    base: Option<BasePages>,
    /// Room to put a block together.
    whole: Buffer,
}

impl History {
    pub fn new(options: &DecodeOptions) -> Self {
        Self { options: options.clone(), window: Window::default(), base: None, whole: Buffer::default() }
    }

    /// Puts the far copies between the own bytes of `job`, whose block directly follows the window.
    pub fn fill(&mut self, job: &mut Job) -> Result<()> {
        if let Some(needed) = job.block.base
            && self.base.as_ref().is_none_or(|base| base.fingerprint() != needed)
        {
            self.base = Some(BasePages::new(self.options.find_base(needed)?));
        }
        let sources =
            long::Sources { place: job.block.place, window: &self.window, base: self.base.as_mut() };
        long::fill(&job.own, &job.copies, sources, self.whole.reuse(job.block.len))?;
        std::mem::swap(&mut job.own, &mut self.whole);
        Ok(())
    }
}

/// Restores blocks on the caller's thread. In a frame with a window it must be given all of them.
pub struct Restorer {
    workspace: Workspace,
    job: Job,
    history: History,
}

impl Restorer {
    pub fn new(options: &DecodeOptions) -> Result<Self> {
        Ok(Self { workspace: Workspace::default(), job: Job::default(), history: History::new(options) })
    }

    /// Reads the body of the block that `frames` has just announced, and returns the model's part of
    /// it, which stands for `block.own_len` bytes.
    pub fn read(&mut self, frames: &mut FrameReader<impl Read>, block: &Block) -> Result<&[u8]> {
        self.job.read(frames, block, &self.history.options)?;
        Ok(&self.job.body[..block.body_len - block.list_len])
    }

    /// The checked input of `block`, which was read last.
    pub fn restore(&mut self, block: &Block) -> Result<&[u8]> {
        debug_assert_eq!(*block, self.job.block);
        self.job.decode(&mut self.workspace)?;
        self.job.complete(&mut self.history)
    }
}
