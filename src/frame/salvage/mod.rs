//! Restoring all that is sound in a damaged file.
//!
//! Blocks go through the pool as in a plain restore, until one fails. Then [`search`] finds the next
//! place that can be trusted, and the pool starts again from there. `docs/format-salvage.md` has the rules.

mod output;
mod probe;
mod scene;
mod search;
mod tape;
#[cfg(test)]
mod tests;

use std::io::{self, Read};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Totals;
use super::layout::{Event, Walk};
use super::restorer::{Job, admit};
use crate::error::{Error, Result};
use crate::options::DecodeOptions;
use crate::pool;
use crate::source::{Base, Stop};
use output::Output;
use probe::Probe;
use search::{Found, search};

/// The next part of what a damaged file stands for. Offsets count from the start of the output.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Piece<'a> {
    /// Bytes that have passed a checksum.
    Sound(&'a [u8]),
    /// Bytes that are lost. Zeros in their place keep the later offsets right.
    Lost(Range<u64>),
    /// An unknown number of bytes may be missing at this offset, so later offsets may be off.
    Gap(u64),
}

/// How a salvage went.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Salvaged {
    /// The original size includes the bytes that are lost.
    pub totals: Totals,
    /// Whether anything was wrong with the file, even if no byte was lost.
    pub damaged: bool,
}

/// Reads a damaged file once, from front to back, so it may come through a pipe.
pub struct Salvager<R> {
    probe: Probe<R>,
    options: DecodeOptions,
    /// Where to go on, if the file's very start is damaged.
    found: Option<Found>,
    directory: Option<bool>,
    first_sound: Option<(u64, Vec<u8>)>,
}

impl<R: Read + Send> Salvager<R> {
    /// Reads up to the first thing that can be trusted. It fails as a plain restore would if there is none.
    pub fn open(source: R, options: &DecodeOptions) -> Result<Self> {
        let (probe, options) = (Probe::new(source), options.clone());
        let mut salvager = Self { probe, options, found: None, directory: None, first_sound: None };
        let mut start = Walk::default();
        let opening = salvager.probe.tape.step(&mut start);
        if let Some(header) = start.frame.as_ref().map(|frame| frame.header) {
            salvager.directory = Some(header.directory());
            // From version 2 on, the first mark repeats the flags, under a check.
            let unchecked = header.version == 1 || header.short_model().is_some();
            if unchecked || salvager.probe.step(&mut start.clone())?.is_some() {
                return Ok(salvager);
            }
        } else if let Err(error @ Error::Read(_)) = opening {
            return Err(error);
        }
        let found = search(&mut salvager.probe, &start)?;
        match found.next.clone() {
            Some(next) => salvager.learn_from(next)?,
            None => _ = opening?,
        }
        Ok(Self { found: Some(found), ..salvager })
    }

    /// Whether the file holds a directory. `None` if it is version 1 and its header is destroyed.
    pub fn directory(&self) -> Option<bool> {
        self.directory
    }

    /// Where [`directory`](Self::directory) cannot tell: the first sound block, and its offset.
    pub fn first_sound(&self) -> Option<(u64, &[u8])> {
        self.first_sound.as_ref().map(|(offset, bytes)| (*offset, &bytes[..]))
    }

    /// Hands all the pieces to `each`, in order. Its errors come back as [`Error::Write`].
    pub fn run(
        mut self,
        threads: usize,
        each: impl FnMut(Piece) -> io::Result<()> + Send,
    ) -> Result<Salvaged> {
        let (mut output, mut walk, mut damaged) = (Output::new(each, &self.options), Walk::default(), false);
        loop {
            if let Some(found) = self.found.take() {
                damaged |= !found.is_clean;
                output.pass_over(&found).map_err(Error::Write)?;
                let Some(next) = found.next else { break };
                walk = next;
            }
            let before = output.sound();
            if let Err(error) = self.restore(&mut walk, &mut output, threads)
                && !is_damage(&error)
            {
                return Err(error);
            }
            self.probe.earn(output.sound() - before);
            self.found = Some(search(&mut self.probe, &walk)?);
        }
        let original = output.finish().map_err(Error::Write)?;
        Ok(Salvaged { totals: Totals { original, compressed: self.probe.tape.len() }, damaged })
    }

    /// Restores from `done` on, and moves it up to the first thing that fails, if only by being the end.
    fn restore<F>(&mut self, done: &mut Walk, output: &mut Output<F>, threads: usize) -> Result<()>
    where
        F: FnMut(Piece) -> io::Result<()> + Send,
    {
        /// A header or a mark, with the block if there is one, and the place after it.
        type Step = (Job, bool, Walk);
        let (tape, options) = (&mut self.probe.tape, &self.options);
        // The tape must keep what is under way, in case it fails.
        let (mut walk, released) = (done.clone(), AtomicU64::new(done.offset));
        let read = |(job, is_block, after): &mut Step| {
            tape.release(released.load(Relaxed));
            let event = tape.step(&mut walk)?;
            (*is_block, *after) = (matches!(event, Event::Block(_)), walk.clone());
            let Event::Block(mut block) = event else { return Ok(Some(0)) };
            if block.header.has_base() && block.base.is_none() {
                // The header is lost, so the blocks' checksums must tell whether this is the right base.
                block.base = options.base.as_ref().map(Base::fingerprint);
            }
            admit(&block, options)?;
            tape.load(block, walk.offset, job)?;
            Ok(Some(job.block.len))
        };
        let decode = |(job, is_block, _): &mut Step, workspace: &mut _| {
            if *is_block { job.decode(workspace) } else { Ok(()) }
        };
        pool::run(threads, &Stop::default(), read, decode, |(job, is_block, after)| {
            if *is_block {
                output.block(job)?;
            }
            *done = after.clone();
            released.store(done.offset, Relaxed);
            Ok(())
        })
    }

    /// Finds out what the file holds from the first place that can be trusted.
    fn learn_from(&mut self, mut walk: Walk) -> Result<()> {
        let has_header = walk.frame.is_none() && self.probe.step(&mut walk)?.is_some();
        let Some(header) = walk.frame.as_ref().map(|frame| frame.header) else { return Ok(()) };
        self.directory = (has_header || header.version > 1).then_some(header.directory());
        if self.directory.is_none()
            && let Some(Event::Block(block)) = self.probe.step(&mut walk)?
        {
            self.first_sound = self.probe.decode(&block, &walk)?.map(|bytes| (block.place, bytes.to_vec()));
        }
        Ok(())
    }
}

/// Whether `error` is a fault of the file, which a search can get past.
fn is_damage(error: &Error) -> bool {
    let lacks_base =
        matches!(error, Error::BaseNeeded { .. } | Error::WrongBase { .. } | Error::BaseUnreadable { .. });
    !lacks_base && !matches!(error, Error::Read(_) | Error::Write(_) | Error::WindowTooLarge { .. })
}
