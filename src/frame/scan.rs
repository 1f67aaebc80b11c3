//! Showing blocks to a search on the pool's threads, and decoding only those that it must read.

use std::ops::{ControlFlow, Range};

use super::FrameReader;
use super::layout::Block;
use super::ranges::parts;
use super::restorer::{History, Job};
use crate::error::Result;
use crate::model::{ModelId, Workspace};
use crate::options::DecodeOptions;
use crate::pool;
use crate::source::{Skip, Stop};

/// A block that is decoded when its text is first asked for.
#[derive(Default)]
struct Lazy {
    job: Job,
    position: u64,
    is_decoded: bool,
}

impl Lazy {
    fn text(&mut self, workspace: &mut Workspace) -> Result<&[u8]> {
        if !self.is_decoded {
            self.job.decode(workspace)?;
            self.is_decoded = true;
        }
        Ok(&self.job.own)
    }
}

/// A block, as [`scan_ranges`] shows it.
pub struct BlockView<'a> {
    lazy: &'a mut Lazy,
    workspace: &'a mut Workspace,
}

impl BlockView<'_> {
    pub fn block(&self) -> &Block {
        &self.lazy.job.block
    }

    /// Where the block starts in the content of all frames.
    pub fn position(&self) -> u64 {
        self.lazy.position
    }

    /// The coded body, which nothing has checked, unless the block is stored or has far copies.
    pub fn body(&self) -> Option<&[u8]> {
        let is_coded = self.block().model != ModelId::Stored && !self.block().has_copies();
        is_coded.then_some(&self.lazy.job.body)
    }

    /// The block's checked input.
    pub fn text(&mut self) -> Result<&[u8]> {
        self.lazy.text(self.workspace)
    }

    /// A copy of the block, as far as it has been decoded.
    pub fn save(&self) -> SavedBlock {
        let Lazy { job, position, is_decoded } = &*self.lazy;
        let mut copy = Job { block: job.block.clone(), ..Job::default() };
        if *is_decoded {
            copy.own.extend_from_slice(&job.own);
        } else {
            copy.body.extend_from_slice(&job.body);
        }
        SavedBlock(Lazy { job: copy, position: *position, is_decoded: *is_decoded })
    }
}

/// A block whose text may yet be needed after [`scan_ranges`] has gone past it.
pub struct SavedBlock(Lazy);

impl SavedBlock {
    /// The block's checked input.
    pub fn text(&mut self) -> Result<&[u8]> {
        self.0.text(&mut Workspace::default())
    }
}

/// Shows each block that has a part of the sorted `ranges` to `work` on any thread, and then to `each` in
/// order, until that breaks off.
///
/// A `Found` is reused from block to block. A block with far copies has its text only once those before it
/// have, so `work` sees it in order too.
pub fn scan_ranges<Scratch: Default + Send, Found: Default + Send>(
    source: impl Skip + Send,
    ranges: &[Range<u64>],
    options: &DecodeOptions,
    threads: usize,
    work: impl Fn(&mut BlockView, &mut Scratch, &mut Found) -> Result<()> + Sync,
    mut each: impl FnMut(&mut BlockView, &mut Found) -> Result<ControlFlow<()>> + Send,
) -> Result<()> {
    let stop = Stop::default();
    let mut frames = FrameReader::new(stop.watch(source));
    let (mut position, end) = (0, ranges.last().map_or(0, |range| range.end));
    let is_wanted = |position, block: &Block| parts(ranges, position, block.len).next().is_some();
    let read = |(lazy, _): &mut (Lazy, Found)| {
        while position < end
            && let Some(block) = frames.next_block()?
        {
            (lazy.position, lazy.is_decoded) = (position, false);
            position += block.len as u64;
            if is_wanted(lazy.position, &block) || block.window() > 0 {
                return lazy.job.read(&mut frames, &block, options).map(|()| Some(block.len));
            }
            frames.skip_body(&block, &mut lazy.job.body)?;
        }
        Ok(None)
    };
    let needs_history = |block: &Block| block.has_copies() || block.window() > 0;
    let prepare = |(lazy, found): &mut (Lazy, Found), (workspace, scratch): &mut (Workspace, Scratch)| {
        let mut view = BlockView { lazy, workspace };
        if needs_history(view.block()) {
            view.text()?;
        }
        let is_due = is_wanted(view.position(), view.block()) && !view.block().has_copies();
        if is_due { work(&mut view, scratch, found) } else { Ok(()) }
    };
    let (mut history, mut workspace, mut scratch) =
        (History::new(options), Workspace::default(), Scratch::default());
    let mut is_broken_off = false;
    let result = pool::run(threads, &stop, read, prepare, |(lazy, found)| {
        if is_broken_off {
            return Ok(());
        }
        if needs_history(&lazy.job.block) {
            lazy.job.complete(&mut history)?;
        }
        if !is_wanted(lazy.position, &lazy.job.block) {
            return Ok(());
        }
        let mut view = BlockView { lazy, workspace: &mut workspace };
        if view.block().has_copies() {
            work(&mut view, &mut scratch, found)?;
        }
        if each(&mut view, found)?.is_break() {
            is_broken_off = true;
            stop.set();
        }
        Ok(())
    });
    // What went wrong further on must not depend on how far other threads had read ahead.
    if is_broken_off { Ok(()) } else { result }
}
