//! What became of each file, and the line that sums it up.

use std::fmt;

use anyhow::Result;

use crate::cli::message::percent;

pub enum Fate {
    /// A `.huf` of `after` bytes now stands for a file of `before`.
    Recompressed { before: u64, after: u64 },
    /// An earlier run has done the work.
    AlreadyDone,
    /// Nothing would be gained.
    LeftAlone,
}

#[derive(Default)]
pub struct Tally {
    recompressed: u64,
    already_done: u64,
    left_alone: u64,
    failed: u64,
    before: u64,
    after: u64,
}

impl Tally {
    /// Counts one file, and passes its failure on.
    pub fn add(&mut self, fate: Result<Fate>) -> Result<()> {
        match fate {
            Ok(Fate::Recompressed { before, after }) => {
                self.recompressed += 1;
                self.before += before;
                self.after += after;
            }
            Ok(Fate::AlreadyDone) => self.already_done += 1,
            Ok(Fate::LeftAlone) => self.left_alone += 1,
            Err(_) => self.failed += 1,
        }
        fate.map(drop)
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { recompressed, before, after, .. } = *self;
        write!(f, "{recompressed} recompressed")?;
        let others =
            [(self.already_done, "done before"), (self.left_alone, "left alone"), (self.failed, "failed")];
        for (count, fate) in others.into_iter().filter(|&(count, _)| count > 0) {
            write!(f, ", {count} {fate}")?;
        }
        let saved = before - after;
        write!(f, "; saved {saved} bytes")?;
        if recompressed > 0 {
            write!(f, " of {before} ({})", percent(saved, before))?;
        }
        Ok(())
    }
}
