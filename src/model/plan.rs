//! What follows from the options before any input is seen.

use super::{Choice, Level, MAX_BLOCK, classic};
use crate::kernel::Kernel;

/// Nothing but the block bounds a vocabulary that is forced, so it may take this many times the block.
const VOCABULARY_MEMORY: usize = 16;

/// Checked options.
#[derive(Debug, Clone, Copy)]
pub struct Plan {
    pub level: u32,
    pub choice: Choice,
    pub kernel: Kernel,
}

impl Plan {
    /// What the level does. Level 1 knows only the plain models, so any other is written as at level 2.
    pub(super) fn settings(&self) -> &'static Level {
        let is_plain = matches!(self.choice, Choice::Auto | Choice::Bytes | Choice::Planes);
        Level::numbered(if is_plain { self.level } else { self.level.max(2) })
    }

    /// How much input is coded at a time.
    pub fn chunk_size(&self) -> usize {
        self.chunk_and_memory().0
    }

    /// An upper estimate of the memory that a [`Workspace`](super::Workspace) takes to encode whole chunks.
    pub fn workspace_memory(&self) -> usize {
        let (chunk, memory) = self.chunk_and_memory();
        chunk * memory
    }

    fn chunk_and_memory(&self) -> (usize, usize) {
        let level = match self.choice {
            Choice::Classic(_) => return (classic::BLOCK_SIZE, VOCABULARY_MEMORY),
            Choice::Words => return (MAX_BLOCK / 2, VOCABULARY_MEMORY),
            // They remember nothing, so a larger chunk would only leave the cache.
            Choice::Bytes | Choice::Planes => Level::numbered(1),
            _ => self.settings(),
        };
        (level.chunk, level.memory)
    }
}
