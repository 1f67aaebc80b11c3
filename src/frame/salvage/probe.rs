//! Trying whether something sound starts at an offset, with work in proportion to the file.

use std::collections::VecDeque;
use std::io::Read;

use super::tape::Tape;
use crate::error::{Error, Result};
use crate::frame::layout::{Block, Event, Fault, Header, MAGIC, MAX_MARK, Mark, Tally, Walk};
use crate::frame::restorer::Job;
use crate::model::{MAX_BLOCK, Workspace};

/// No body that can hold other bytes as they are is longer. A search looks no further ahead for one thing.
pub const REACH: u64 = MAX_BLOCK as u64;
/// Unless it was flushed, version 1 has its blocks at multiples of this.
pub const GRID: u64 = 512 << 10;
/// A block of version 1 with no sound neighbour is believed if its place is on the grid and at most
/// this far on. A damaged one gets there once in 2²⁵ times.
const LONE_RANGE: u32 = 64 << 20;
/// The bytes of decoding and looking ahead that any file is granted, and that each of its bytes adds.
const GRANT: (u64, u64) = (256 << 20, 32);

/// Headers and marks that follow one another without a break.
pub struct Chain {
    /// The offset of the last of them.
    pub last: u64,
    /// Where the next was due.
    pub end: Walk,
    /// Whether it is too long to lie within a body, or ends the file as a frame should.
    pub is_sure: bool,
}

pub struct Probe<R> {
    pub tape: Tape<R>,
    job: Job,
    workspace: Workspace,
    /// The work that has been done, less what sound blocks have earned.
    spent: u64,
}

impl<R: Read> Probe<R> {
    pub fn new(source: R) -> Self {
        Self { tape: Tape::new(source), job: Job::default(), workspace: Workspace::default(), spent: 0 }
    }

    /// Pays for `work` if the file's size allows it. Only a file made to be slow runs out.
    pub fn afford(&mut self, work: u64) -> bool {
        let allowed = self.spent + work <= GRANT.0 + GRANT.1 * self.tape.len();
        self.spent += if allowed { work } else { 0 };
        allowed
    }

    /// Allows more work, since `sound` bytes have been restored.
    pub fn earn(&mut self, sound: u64) {
        self.spent = self.spent.saturating_sub(4 * sound);
    }

    /// The next event, or `None` if there is damage or a body that is out of reach.
    pub fn step(&mut self, walk: &mut Walk) -> Result<Option<Event>> {
        let mut next = walk.clone();
        let event =
            unless_damaged(self.tape.step(&mut next))?.filter(|_| next.offset - walk.offset <= 2 * REACH);
        Ok(event.inspect(|_| *walk = next))
    }

    /// What the model of `block` gives, unchecked. `after` is the place that follows it.
    pub fn decode(&mut self, block: &Block, after: &Walk) -> Result<Option<&[u8]>> {
        let is_decoded = self.afford((block.len + block.body_len) as u64)
            && unless_damaged(self.tape.load(block.clone(), after.offset, &mut self.job))?.is_some()
            && self.job.decode_unchecked(&mut self.workspace).is_ok();
        Ok(is_decoded.then_some(&self.job.own))
    }

    /// Whether `block`, which has no far copies, passes its checksum.
    pub fn is_sound(&mut self, block: &Block, after: &Walk) -> Result<bool> {
        Ok(self.decode(block, after)?.is_some_and(|input| block.check(input).is_ok()))
    }

    /// Follows the headers from `start`, for as long as it takes to be sure of them.
    pub fn chain(&mut self, start: &Walk) -> Result<Chain> {
        let mut chain = Chain { last: start.offset, end: start.clone(), is_sure: false };
        let mut latest = VecDeque::new();
        while self.afford(MAX_MARK as u64) {
            let offset = chain.end.offset;
            let Some(event) = self.step(&mut chain.end)? else { break };
            // A short frame ends without a mark.
            chain.last = if chain.end.offset > offset { offset } else { chain.last };
            let ends_file = chain.end.frame.is_none() && self.tape.ends_at(chain.end.offset)?;
            // A false header of version 1 can hop far, but hardly to more of its kind.
            let oldest = latest.front().map_or(offset, |(block, _): &(Block, Walk)| block.offset);
            if ends_file || oldest > start.offset + REACH {
                return Ok(Chain { is_sure: true, ..chain });
            }
            match (event, &chain.end.frame) {
                (Event::Block(block), Some(frame)) if frame.header.version == 1 => {
                    latest.drain(..latest.len().saturating_sub(2));
                    latest.push_back((block, chain.end.clone()));
                }
                _ => latest.clear(),
            }
        }
        // What follows a block that was cut short can pass for a header by chance.
        for (block, end) in latest {
            if !self.is_sound(&block, &end)? {
                return Ok(Chain { last: block.offset, end, is_sure: false });
            }
        }
        // An end mark counts here even if what follows casts doubt on it.
        let mut end = chain.end.clone();
        let is_end = matches!(end.step(self.tape.at(chain.end.offset, MAX_MARK)?), Ok(Event::End));
        Ok(if is_end { Chain { end, ..chain } } else { chain })
    }

    /// The first offset from `from` on where something may start, and `true`. Or else the nearer of `limit`
    /// and the end, and `false`.
    pub fn skim(&mut self, from: u64, limit: u64) -> Result<(u64, bool)> {
        let len = (limit - from) as usize;
        let bytes = self.tape.at(from, len + 1)?;
        let len = len.min(bytes.len());
        let may_start = |at: &usize| match bytes[*at..] {
            // Zeros are common. A checked end mark has its offset here, which is never 0.
            [0, _, 0, 0, ..] => false,
            [first, second, ..] => {
                [first, second] == MAGIC[..2]
                    || Mark::may_start(first, second, 1)
                    || Mark::may_start(first, second, 3)
            }
            _ => false,
        };
        let found = (0..len).find(may_start);
        Ok((from + found.unwrap_or(len) as u64, found.is_some()))
    }

    /// The walk that starts at `offset`, if a frame, a checked mark or a sound block of version 1 does.
    ///
    /// `place` is how far the current frame has come. Unless `alone`, a block of version 1 needs a neighbour.
    pub fn start_at(&mut self, offset: u64, place: u64, alone: bool) -> Result<Option<Walk>> {
        let bytes = self.tape.at(offset, MAX_MARK)?;
        let within = |header, start, place| Walk {
            offset,
            frame: Some(Tally::midway(header, start, place)),
            ..Walk::default()
        };
        if bytes.starts_with(&MAGIC) {
            let walk = Walk { offset, ..Walk::default() };
            return Ok(walk.clone().step(bytes).is_ok().then_some(walk));
        }
        if let Some((header, anchor)) = Mark::recognise(bytes) {
            let walk = within(header, offset.wrapping_sub(anchor.offset), anchor.place);
            return Ok(self.step(&mut walk.clone())?.map(|_| walk));
        }
        if !self.may_be_version_1(offset)? {
            return Ok(None);
        }
        // The checksum gives the place away, so it is the place that has to be confirmed.
        let header = Header { version: 1, flags: 0 };
        let mut after = within(header, offset, 0);
        let Some(Event::Block(block)) = self.step(&mut after)? else { return Ok(None) };
        let Some(input) = self.decode(&block, &after)? else { return Ok(None) };
        let low = crc32fast::hash(input) ^ block.crc;
        let ahead = low.wrapping_sub(place as u32);
        let walk =
            within(header, offset, if ahead < 1 << 31 { place + u64::from(ahead) } else { low.into() });
        let on_grid = u64::from(low).is_multiple_of(GRID) && ahead.min(low) <= LONE_RANGE;
        Ok((alone && on_grid || self.has_witness(&walk)?).then_some(walk))
    }

    /// Whether a later block or the end mark agrees with the place of `walk`.
    fn has_witness(&mut self, walk: &Walk) -> Result<bool> {
        let mut walk = walk.clone();
        for hop in 0..4 {
            match self.step(&mut walk)? {
                Some(Event::Block(block)) if hop == 0 || !self.is_sound(&block, &walk)? => {}
                event => return Ok(event.is_some()),
            }
        }
        Ok(false)
    }

    /// Whether a block of version 1 at `offset` is likely enough to be worth decoding. One in a hundred
    /// random bytes starts a valid header, so it takes a size on the grid, or more headers in a row.
    fn may_be_version_1(&mut self, mut offset: u64) -> Result<bool> {
        for hop in 0..3 {
            let (mark, size) = match Mark::parse(self.tape.at(offset, MAX_MARK)?, 1) {
                Ok(parsed) => parsed,
                Err(fault) => return Ok(hop > 0 && fault == Fault::Incomplete && offset <= self.tape.len()),
            };
            offset += size as u64;
            match mark.sizes {
                None => return Ok(hop > 0 && mark.total > 0 && self.tape.is_boundary(offset)?),
                Some(sizes) if (sizes.len as u64).is_multiple_of(GRID) => return Ok(true),
                Some(sizes) if sizes.body_len as u64 > REACH => return Ok(false),
                Some(sizes) => offset += sizes.body_len as u64,
            }
        }
        Ok(true)
    }
}

/// `None` for damage, and an error only if the source has failed.
fn unless_damaged<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error @ Error::Read(_)) => Err(error),
        result => Ok(result.ok()),
    }
}
