//! The lines that may yet be wanted as the context before a selected one.

use std::collections::VecDeque;

use crate::frame::{BlockView, SavedBlock};
use crate::query::{Result, lines};

/// Some whole lines.
enum Run {
    Text(Vec<u8>),
    /// A block that was skipped. It is restored only if its lines are wanted after all.
    Block(Box<SavedBlock>),
}

/// The last of the lines that were passed over.
pub struct Before {
    wanted: u64,
    /// Runs of whole lines, each with their number. Only the first has more than are wanted.
    runs: VecDeque<(Run, u64)>,
    held: u64,
    /// Whether lines have been passed over that are not held.
    has_gap: bool,
}

impl Before {
    pub fn new(wanted: u64) -> Self {
        Self { wanted, runs: VecDeque::new(), held: 0, has_gap: true }
    }

    /// Notes whole lines that are not handed out.
    pub fn pass(&mut self, passed: &[u8]) {
        let last = if self.wanted == 0 { &[] } else { lines::last(passed, self.wanted) };
        self.has_gap |= last.len() < passed.len();
        if !last.is_empty() {
            self.push(Run::Text(last.to_vec()), lines::count(last));
        }
    }

    /// The same for a block of `count` whole lines.
    pub fn pass_block(&mut self, block: &BlockView, count: u64) {
        match self.wanted {
            0 => self.has_gap = true,
            _ => self.push(Run::Block(Box::new(block.save())), count),
        }
    }

    fn push(&mut self, run: Run, count: u64) {
        self.runs.push_back((run, count));
        self.held += count;
        while let Some(&(_, first)) = self.runs.front()
            && self.held - first >= self.wanted
        {
            self.runs.pop_front();
            (self.held, self.has_gap) = (self.held - first, true);
        }
    }

    /// Gives up the wanted lines, and tells whether any were left out before them.
    pub fn take(&mut self) -> Result<(Vec<u8>, bool)> {
        let has_gap = std::mem::take(&mut self.has_gap) || self.held > self.wanted;
        let mut text = Vec::new();
        for (mut run, count) in self.runs.drain(..) {
            let run = match &mut run {
                Run::Text(text) => text,
                Run::Block(block) => block.text()?,
            };
            let surplus = self.held.saturating_sub(self.wanted);
            text.extend_from_slice(lines::last(run, count - surplus));
            self.held -= count;
        }
        Ok((text, has_gap))
    }
}
