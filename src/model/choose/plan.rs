//! What follows from a plan before any input is seen.

use super::SMALL_BLOCK;
use crate::model::{Choice, MAX_BLOCK, Plan, classic};

impl Plan {
    /// How much input is coded at a time. Larger blocks remember more, and smaller ones stay in the cache.
    pub fn chunk_size(&self) -> usize {
        match (self.choice, self.level) {
            (Choice::Classic(_), _) => classic::BLOCK_SIZE,
            (Choice::Bytes | Choice::Planes, _) | (Choice::Auto, 1) => SMALL_BLOCK,
            // Nothing bounds the vocabulary here but the block.
            (Choice::Words, _) => MAX_BLOCK / 2,
            (_, ..=2) => 2048 << 10,
            (_, 3) => 4096 << 10,
            _ => MAX_BLOCK,
        }
    }

    /// An upper estimate of the memory that a [`Workspace`](crate::model::Workspace) takes to encode whole chunks.
    pub fn workspace_memory(&self) -> usize {
        let chunk = self.chunk_size();
        match (self.choice, self.level) {
            (Choice::Bytes | Choice::Planes, _) | (Choice::Auto, 1) => 2 * chunk,
            (Choice::Classic(_) | Choice::Words, _) => 16 * chunk,
            (_, 2) => 4 * chunk,
            (_, ..=5) => 7 * chunk,
            (_, 6..=8) => 9 * chunk,
            _ => 11 * chunk,
        }
    }
}
