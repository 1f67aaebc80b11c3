//! Restoring the wanted parts of a file on the pool's threads.

use std::io;
use std::ops::Range;

use super::layout::{Event, FrameKind};
use super::restorer::{History, Job};
use super::{FrameReader, Totals};
use crate::error::{Error, Result};
use crate::options::DecodeOptions;
use crate::pool;
use crate::source::{Skip, Stop};

/// The next thing that [`restore_ranges`] has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Restored<'a> {
    /// Checked bytes of the ranges.
    Content(&'a [u8]),
    /// Checked bytes of an index.
    Index(&'a [u8]),
    /// The end of a frame.
    End(FrameKind),
}

/// A block, or else the end of a frame.
#[derive(Default)]
struct Step {
    end: Option<FrameKind>,
    job: Job,
    /// Where the block starts in the content of all frames.
    position: u64,
}

/// Hands the sorted and disjoint `ranges` of the original to `each`, whose errors come back as [`Error::Write`].
///
/// Blocks after the last range are not read, and those between ranges are decoded only if their frame has a
/// window. Indexes are decoded only if the last range ends at `u64::MAX`.
pub fn restore_ranges(
    source: impl Skip + Send,
    ranges: &[Range<u64>],
    options: &DecodeOptions,
    threads: usize,
    mut each: impl FnMut(Restored) -> io::Result<()> + Send,
) -> Result<Totals> {
    let stop = Stop::default();
    let mut frames = FrameReader::with_indexes(stop.watch(source));
    let end = ranges.last().map_or(0, |range| range.end);
    let (mut position, mut original, mut history) = (0_u64, 0, History::new(options));
    let read = |step: &mut Step| {
        // Even an empty range reads one header, so that foreign input is refused.
        while position < end.max(1)
            && let Some(event) = frames.next_event()?
        {
            step.end = (event == Event::End).then(|| frames.kind());
            let block = match event {
                Event::Frame { .. } => continue,
                Event::End => return Ok(Some(0)),
                Event::Block(block) => block,
            };
            step.position = position;
            let is_wanted = if block.is_index() {
                end == u64::MAX
            } else {
                position += block.len as u64;
                block.window() > 0 || parts(ranges, step.position, block.len).next().is_some()
            };
            if is_wanted {
                return step.job.read(&mut frames, &block, options).map(|()| Some(block.len));
            }
            frames.skip_body(&block, &mut step.job.body)?;
        }
        Ok(None)
    };
    let decode = |step: &mut Step, workspace: &mut _| match step.end {
        Some(_) => Ok(()),
        None => step.job.decode(workspace),
    };
    pool::run(threads, &stop, read, decode, |step| {
        if let Some(kind) = step.end {
            return each(Restored::End(kind)).map_err(Error::Write);
        }
        let is_index = step.job.block.is_index();
        let bytes = step.job.complete(&mut history)?;
        if is_index {
            return each(Restored::Index(bytes)).map_err(Error::Write);
        }
        for part in parts(ranges, step.position, bytes.len()) {
            original += part.len() as u64;
            each(Restored::Content(&bytes[part])).map_err(Error::Write)?;
        }
        Ok(())
    })?;
    Ok(Totals { original, compressed: frames.offset() })
}

/// What `ranges` cover of the `len` bytes from `position` on, as indexes of those.
pub fn parts(ranges: &[Range<u64>], position: u64, len: usize) -> impl Iterator<Item = Range<usize>> {
    let within = move |at: u64| at.saturating_sub(position).min(len as u64) as usize;
    let later = &ranges[ranges.partition_point(|range| range.end <= position)..];
    let parts = later.iter().map(move |range| within(range.start)..within(range.end));
    parts.take_while(move |part| part.start < len).filter(|part| !part.is_empty())
}
