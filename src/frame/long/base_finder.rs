//! Finding what the input has in common with a base.
//!
//! One pass over the base notes its anchors, chosen by content as in [`Finder`](super::Finder). In the input,
//! a copy that ends at an edit mostly goes on right after it, so the last distances are tried first. Anchors
//! are looked up only where that fails, and input that the base has is merely compared.

use std::ops::Range;
use std::sync::Arc;

use super::base_anchors::{Anchors, HASHED, roll};
use super::list::{RecentDistances, SHORTEST};
use super::{BasePages, FarCopy};
use crate::error::Result;
use crate::source::Contents;

/// A copy from a new distance must save the five bytes or so that the distance takes.
const SHORTEST_FROM_ANCHOR: usize = 24;
/// The search takes turns between the last distances and the anchors, after this much input.
const STEP: usize = 256;
/// The last distances are given up this far after the last copy.
const PATIENCE: usize = 4 << 10;
/// A copy may replace earlier ones that start up to this far back, which were chance finds.
const REVISION: usize = 1 << 10;

/// Sees all the chunks of a frame in order.
pub struct BaseFinder {
    contents: Arc<Contents>,
    pages: BasePages,
    recent: RecentDistances,
}

/// A chunk, and how far its start is from that of the base.
#[derive(Clone, Copy)]
struct Input<'a> {
    bytes: &'a [u8],
    origin: u64,
}

/// A byte of the input that may be the one at `source` in the base.
struct Candidate {
    at: usize,
    source: u64,
    shortest: usize,
}

impl BaseFinder {
    pub fn new(contents: &Arc<Contents>) -> Result<Self> {
        if contents.anchors.get().is_none() {
            let table = Anchors::of(contents.len()).table(contents)?;
            // If another thread was faster, its table is the same.
            let _ = contents.anchors.set(table);
        }
        let pages = BasePages::new(contents);
        let mut finder = Self { contents: Arc::clone(contents), pages, recent: RecentDistances::default() };
        finder.restart();
        Ok(finder)
    }

    /// The memory that the anchors of a base of `len` bytes take.
    pub fn memory(len: u64) -> u64 {
        Anchors::of(len).memory()
    }

    /// Expects another frame, which starts as the base does.
    pub fn restart(&mut self) {
        self.recent = RecentDistances([self.contents.len(); 2]);
    }

    /// Adds to `copies` what the base has of the gaps between them. The `chunk` is at `place` in its frame.
    pub fn find(&mut self, chunk: &[u8], place: u64, copies: &mut Vec<FarCopy>) -> Result<()> {
        let input = Input { bytes: chunk, origin: self.contents.len() + place };
        let mut start = 0;
        for copy in std::mem::take(copies) {
            self.search(Input { bytes: &chunk[..copy.at], ..input }, start, copies)?;
            copies.push(copy);
            start = copy.end();
        }
        self.search(input, start, copies)
    }

    /// Appends the copies in `input` from `start` on.
    fn search(&mut self, input: Input, start: usize, copies: &mut Vec<FarCopy>) -> Result<()> {
        let (mut at, mut covered) = (start, start);
        while at < input.bytes.len() {
            let step = at..input.bytes.len().min(at + STEP);
            let repeat = if at - covered < PATIENCE { self.first_repeat(input, step.clone())? } else { None };
            let before_repeat = at..repeat.as_ref().map_or(step.end, |repeat| repeat.at);
            let Some(candidate) = self.first_anchor(input.bytes, before_repeat).or(repeat) else {
                at = step.end;
                continue;
            };
            at = candidate.at + 1;
            let floor = start.max(covered.saturating_sub(REVISION));
            let copy = self.grow(input, &candidate, floor)?;
            if copy.end() - copy.at.max(covered) >= candidate.shortest {
                push_over(copy, copies);
                self.recent.note(copy.distance);
                covered = copy.end();
                at = at.max(covered);
            }
        }
        Ok(())
    }

    /// The first place in `step` from which the input goes on as the base does at one of the last distances.
    fn first_repeat(&mut self, input: Input, mut step: Range<usize>) -> Result<Option<Candidate>> {
        let mut first = None;
        for distance in self.recent.0 {
            let Some(source) = (input.origin + step.start as u64).checked_sub(distance) else { continue };
            let new = &input.bytes[step.start..input.bytes.len().min(step.end + SHORTEST - 1)];
            let len = self.contents.len().saturating_sub(source).min(new.len() as u64) as usize;
            let old = &mut [0; STEP + SHORTEST][..len];
            self.pages.read(source, old)?;
            if let Some(ahead) =
                new.windows(SHORTEST).zip(old.windows(SHORTEST)).position(|(new, old)| new == old)
            {
                step.end = step.start + ahead;
                first = Some(Candidate { at: step.end, source: source + ahead as u64, shortest: SHORTEST });
            }
        }
        Ok(first)
    }

    /// The first anchor in `step` that the base has too.
    fn first_anchor(&self, bytes: &[u8], step: Range<usize>) -> Option<Candidate> {
        let (anchors, table) = (Anchors::of(self.contents.len()), self.contents.anchors.get()?);
        let mut hash = bytes[step.start.saturating_sub(HASHED)..step.start].iter().fold(0, roll);
        for at in step {
            hash = roll(hash, &bytes[at]);
            if anchors.is_anchor(hash)
                && let Some(source) = anchors.look_up(table, hash)
            {
                return Some(Candidate { at, source, shortest: SHORTEST_FROM_ANCHOR });
            }
        }
        None
    }

    /// All that the input has in common with the base around `candidate`, from `floor` on.
    fn grow(&mut self, input: Input, candidate: &Candidate, floor: usize) -> Result<FarCopy> {
        let Candidate { at, source, .. } = *candidate;
        let before = self.pages.common_end(&input.bytes[floor..at], source)?;
        let after = self.pages.common_start(&input.bytes[at..], source)?;
        Ok(FarCopy { at: at - before, len: before + after, distance: input.origin + at as u64 - source })
    }
}

/// Appends `copy` in place of the last copies that it covers, and after one that it only overlaps.
fn push_over(copy: FarCopy, copies: &mut Vec<FarCopy>) {
    while copies.last().is_some_and(|last| last.at >= copy.at) {
        copies.pop();
    }
    let at = copies.last().map_or(copy.at, |last| copy.at.max(last.end()));
    copies.push(FarCopy { at, len: copy.end() - at, ..copy });
}
