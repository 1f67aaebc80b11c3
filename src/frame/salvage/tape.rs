//! The part of a source that salvage may still need, addressed by offset.

use std::io::{BufRead, Read};

use crate::error::{Error, Result};
use crate::frame::layout::{Block, Event, MAGIC, MAX_MARK, UNFINISHED, Walk};
use crate::frame::restorer::Job;
use crate::source::LookAhead;

/// Reads on as far as it is asked to, and keeps everything until it is released.
pub struct Tape<R> {
    source: LookAhead<R>,
    /// How many bytes have been read.
    len: u64,
    ended: bool,
}

impl<R: Read> Tape<R> {
    pub fn new(source: R) -> Self {
        Self { source: LookAhead::new(source, 256 << 10), len: 0, ended: false }
    }

    /// How many bytes have been read.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// The `len` bytes from `offset` on, or fewer at the end. They must not have been released.
    pub fn at(&mut self, offset: u64, len: usize) -> Result<&[u8]> {
        let released = self.source.offset();
        let from = (offset - released) as usize;
        let bytes = self.source.peek(if self.ended { 0 } else { from + len }).map_err(Error::Read)?;
        self.ended |= bytes.len() < from + len;
        self.len = released + bytes.len() as u64;
        Ok(&bytes[from.min(bytes.len())..(from + len).min(bytes.len())])
    }

    /// Lets go of all before `offset`.
    pub fn release(&mut self, offset: u64) {
        self.source.consume(offset.saturating_sub(self.source.offset()) as usize);
    }

    /// Whether the input ends exactly at `offset`.
    pub fn ends_at(&mut self, offset: u64) -> Result<bool> {
        Ok(self.at(offset, 1)?.is_empty() && self.len == offset)
    }

    /// Whether what stands at `offset` may follow a frame: another, or padding, or nothing.
    pub fn is_boundary(&mut self, offset: u64) -> Result<bool> {
        let bytes = self.at(offset, 16)?;
        let is_frame = bytes.starts_with(&MAGIC) || bytes.starts_with(&UNFINISHED);
        Ok((is_frame || bytes.iter().all(|&byte| byte == 0)) && offset <= self.len)
    }

    /// [`Walk::step`] on what stands here.
    pub fn step(&mut self, walk: &mut Walk) -> Result<Event> {
        let mut next = walk.clone();
        let event = next.step(self.at(walk.offset, MAX_MARK)?)?;
        // Without its checksum, an end mark of version 1 is easily faked by zeros or by one flipped bit.
        if let (Event::End, Some(frame)) = (&event, &walk.frame)
            && frame.header.version == 1
            && frame.checksum.is_none()
            && (frame.place == 0 || !self.is_boundary(next.offset)?)
        {
            return Err(Error::TrailingData { offset: next.offset });
        }
        *walk = next;
        Ok(event)
    }

    /// Makes `job` that of `block`, whose body ends at `end`.
    pub fn load(&mut self, block: Block, end: u64, job: &mut Job) -> Result<()> {
        let body = self.at(end - block.body_len as u64, block.body_len)?;
        if body.len() < block.body_len {
            return Err(Error::Truncated { offset: self.len });
        }
        job.body.clear_for(block.own_len);
        job.body.extend_from_slice(body);
        job.block = block;
        Ok(())
    }
}
