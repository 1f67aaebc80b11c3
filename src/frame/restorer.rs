//! A block's body back to checked bytes, in two steps.
//!
//! [`Job::decode`] needs no other block, so it runs on any thread. [`Job::complete`] fills in far
//! copies, so it must see a frame's blocks in order.

use std::io::Read;

use super::layout::Block;
use super::long::{self, FarCopy, Window};
use super::reader::FrameReader;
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
    /// What the model gives.
    pub own: Buffer,
}

impl Job {
    /// Decodes the body, which is left with scrap. Without far copies, that is the input, checked.
    pub fn decode(&mut self, workspace: &mut Workspace) -> Result<()> {
        self.decode_unchecked(workspace)?;
        if self.copies.is_empty() { self.block.check(&self.own) } else { Ok(()) }
    }

    /// Like [`decode`](Self::decode), but blind to the block's checksum.
    pub fn decode_unchecked(&mut self, workspace: &mut Workspace) -> Result<()> {
        let Self { block, body, copies, own } = self;
        copies.clear();
        if block.list_len > 0 {
            long::read_list(block, body, copies).map_err(|damage| block.damaged(damage))?;
            body.truncate(block.body_len - block.list_len);
        }
        let decoded = workspace.decode(Kernel::current(), block.model, body, block.own_len, own);
        decoded.map_err(|damage| block.damaged(damage))
    }

    /// The checked input of a decoded block.
    pub fn complete<'a>(&'a self, history: &'a mut History) -> Result<&'a [u8]> {
        let History { window, whole } = history;
        if self.block.place == 0 {
            window.restart(self.block.window);
        }
        let mut input = &self.own[..];
        if !self.copies.is_empty() {
            input = long::fill(&self.own, &self.copies, window, whole.reuse(self.block.len));
            self.block.check(input)?;
        }
        window.push(input);
        Ok(input)
    }
}

/// What the blocks of a frame with far copies need of each other.
#[derive(Default)]
pub struct History {
    pub window: Window,
    /// The last block that had copies, with them filled in.
    pub whole: Buffer,
}

/// Restores blocks on the caller's thread. In a frame with a window it must be given all of them.
pub struct Restorer {
    options: DecodeOptions,
    workspace: Workspace,
    job: Job,
    history: History,
}

impl Restorer {
    pub fn new(options: &DecodeOptions) -> Result<Self> {
        let (workspace, job, history) = Default::default();
        Ok(Self { options: options.clone(), workspace, job, history })
    }

    /// Reads the body of the block that `frames` has just announced, and returns the model's part of
    /// it, which stands for `block.own_len` bytes.
    pub fn read(&mut self, frames: &mut FrameReader<impl Read>, block: &Block) -> Result<&[u8]> {
        self.options.admit(block.window)?;
        frames.read_body(block, &mut self.job.body)?;
        Ok(&self.job.body[..block.body_len - block.list_len])
    }

    /// The checked input of the block that was read last.
    pub fn restore(&mut self, block: &Block) -> Result<&[u8]> {
        self.job.block = block.clone();
        self.job.decode(&mut self.workspace)?;
        self.job.complete(&mut self.history)
    }

    /// What [`restore`](Self::restore) has just returned.
    pub fn restored(&self) -> &[u8] {
        if self.job.copies.is_empty() { &self.job.own } else { &self.history.whole }
    }
}
