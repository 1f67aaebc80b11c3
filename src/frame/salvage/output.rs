//! Handing out pieces in order, and following losses through far copies.

use std::collections::VecDeque;
use std::io;
use std::ops::Range;

use super::Piece;
use super::search::Found;
use crate::error::{Error, Result};
use crate::frame::restorer::{History, Job};
use crate::options::{DecodeOptions, Options};

/// A block with more lost stretches than this is lost from there on, which bounds their memory.
const MOST_STRETCHES: usize = 4096;

pub struct Output<F> {
    pieces: Pieces<F>,
    history: History,
    /// The size of the frame's window, or `None` if what it holds is of no more use.
    window: Option<u64>,
    /// The stretches of the window that are lost, in order, by a count that stands at `filled`.
    holes: VecDeque<Range<u64>>,
    filled: u64,
    /// Bytes that were lost since the last block, and are not yet in the window.
    skipped: u64,
}

impl<F: FnMut(Piece) -> io::Result<()>> Output<F> {
    pub fn new(each: F, options: &DecodeOptions) -> Self {
        let pieces = Pieces { each, told: 0, lost: 0, sound: 0 };
        Self {
            pieces,
            history: History::new(options),
            window: None,
            holes: VecDeque::new(),
            filled: 0,
            skipped: 0,
        }
    }

    /// How many sound bytes have been handed out.
    pub fn sound(&self) -> u64 {
        self.pieces.sound
    }

    /// Tells of all that is missing up to where a search has ended.
    pub fn pass_over(&mut self, found: &Found) -> io::Result<()> {
        self.pieces.lost += found.lost;
        self.skipped += found.lost;
        if found.gap {
            self.pieces.gap()?;
        }
        if found.gap || found.lost_head.is_some() {
            self.window = None;
        }
        self.pieces.lost += found.lost_head.unwrap_or(0);
        Ok(())
    }

    /// Hands out a decoded block, but for what it copies from lost bytes. If it is damaged, nothing is.
    pub fn block(&mut self, job: &mut Job) -> Result<()> {
        if job.block.is_index() {
            return Ok(());
        }
        self.catch_up(job);
        let (start, lost) = (self.filled, self.losses(job));
        if !job.copies.is_empty() {
            self.history.fill(job)?;
            // With a part lost, the checksum of the body has to vouch for the rest.
            if lost.is_empty() {
                job.block.check(&job.own)?;
            }
        }
        let (input, mut from) = (&job.own[..], 0);
        for stretch in &lost {
            self.pieces.sound(&input[from..(stretch.start - start) as usize]).map_err(Error::Write)?;
            self.pieces.lost += stretch.end - stretch.start;
            from = (stretch.end - start) as usize;
        }
        self.pieces.sound(&input[from..]).map_err(Error::Write)?;
        self.history.window.push(input);
        self.holes.extend(lost);
        self.filled += input.len() as u64;
        Ok(())
    }

    /// Tells of the last loss, and returns the size of the output.
    pub fn finish(mut self) -> io::Result<u64> {
        self.pieces.settle().map(|()| self.pieces.told)
    }

    /// Makes the window end where the block of `job` begins.
    fn catch_up(&mut self, job: &Job) {
        let (size, skipped) = (job.block.window(), std::mem::take(&mut self.skipped));
        if job.block.place == 0 || self.window != Some(size) || skipped >= size {
            self.history.window.restart(size);
            (self.window, self.filled) = (Some(size), Options::MAX_WINDOW);
            self.holes.clear();
            self.holes.push_back(0..self.filled);
        } else if skipped > 0 {
            for start in (0..skipped).step_by(4096) {
                self.history.window.push(&[0; 4096][..(skipped - start).min(4096) as usize]);
            }
            self.holes.push_back(self.filled..self.filled + skipped);
            self.filled += skipped;
        }
        self.holes.drain(..self.holes.partition_point(|hole| hole.end + size <= self.filled));
    }

    /// The stretches of the block of `job` that it copies from lost ones.
    fn losses(&self, job: &Job) -> Vec<Range<u64>> {
        let mut lost: Vec<Range<u64>> = Vec::new();
        for copy in job.copies.iter().filter(|copy| copy.back_in_base(job.block.place).is_none()) {
            let (at, distance) = (self.filled + copy.at as u64, copy.distance);
            let (from, to) = (at - distance, at - distance + copy.len as u64);
            let is_before = |hole: &Range<u64>| hole.end <= from;
            let earlier = self.holes.range(self.holes.partition_point(is_before)..);
            let own = &lost[lost.partition_point(is_before)..];
            let hit = earlier.chain(own).take_while(|hole| hole.start < to).take(MOST_STRETCHES);
            let moved: Vec<_> =
                hit.map(|hole| hole.start.max(from) + distance..hole.end.min(to) + distance).collect();
            if lost.len() + moved.len() >= MOST_STRETCHES {
                lost.push(at..self.filled + job.block.len as u64);
                break;
            }
            lost.extend(moved);
        }
        lost
    }
}

/// Counts the output, and joins losses that touch.
struct Pieces<F> {
    each: F,
    /// How much of the output the caller knows of.
    told: u64,
    /// How much is lost after that.
    lost: u64,
    sound: u64,
}

impl<F: FnMut(Piece) -> io::Result<()>> Pieces<F> {
    fn sound(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes.is_empty() {
            return Ok(());
        }
        self.settle()?;
        self.told += bytes.len() as u64;
        self.sound += bytes.len() as u64;
        (self.each)(Piece::Sound(bytes))
    }

    fn gap(&mut self) -> io::Result<()> {
        self.settle().and_then(|()| (self.each)(Piece::Gap(self.told)))
    }

    fn settle(&mut self) -> io::Result<()> {
        let lost = self.told..self.told + std::mem::take(&mut self.lost);
        self.told = lost.end;
        if lost.is_empty() { Ok(()) } else { (self.each)(Piece::Lost(lost)) }
    }
}
