//! Reading frames header by header. Bodies are handed out undecoded, or hopped over.

use std::io::{BufRead, Read};

use super::layout::{Block, Event, Walk};
use crate::buffer::Buffer;
use crate::error::{Error, Result};
use crate::model::MAX_BLOCK;
use crate::source::{LookAhead, Skip};

/// Small, so that hopping reads little and bodies go straight to where they are decoded.
const READ_AHEAD: usize = 512;

/// Walks through any number of frames. It never waits for more than an event needs.
///
/// If the source fails, the same call can be made again, and goes on where it was.
pub struct FrameReader<R> {
    source: LookAhead<R>,
    walk: Walk,
}

impl<R: Read> FrameReader<R> {
    pub fn new(source: R) -> Self {
        Self { source: LookAhead::new(source, READ_AHEAD), walk: Walk::default() }
    }

    pub fn get_ref(&self) -> &R {
        self.source.get_ref()
    }

    pub fn into_inner(self) -> R {
        self.source.into_inner()
    }

    /// How many bytes have been read or skipped.
    pub fn offset(&self) -> u64 {
        self.source.offset()
    }

    /// The next event, or `None` at the clean end of the input.
    pub fn next_event(&mut self) -> Result<Option<Event>> {
        let start = self.walk.offset;
        // Once some padding has been taken, no frame may follow.
        if self.walk.frame.is_none()
            && start > 0
            && (self.offset() > start || self.source.peek_byte()?.is_none_or(|byte| byte == 0))
        {
            return self.source.padding().map(|()| None);
        }
        let mut wanted = 0;
        let event = loop {
            let bytes = self.source.peek(wanted).map_err(Error::Read)?;
            match self.walk.step(bytes) {
                Err(Error::Truncated { .. }) if bytes.len() >= wanted => wanted = bytes.len() + 1,
                result => break result?,
            }
        };
        let body_len = if let Event::Block(block) = &event { block.body_len } else { 0 };
        self.source.consume((self.walk.offset - start) as usize - body_len);
        Ok(Some(event))
    }

    /// The next block of any frame.
    pub fn next_block(&mut self) -> Result<Option<Block>> {
        while let Some(event) = self.next_event()? {
            if let Event::Block(block) = event {
                return Ok(Some(block));
            }
        }
        Ok(None)
    }

    /// Makes `body` the body of the block that was just announced.
    pub fn read_body(&mut self, block: &Block, body: &mut Buffer) -> Result<()> {
        if self.left_of_body() == block.body_len {
            // Room for a larger body too spares growing from block to block.
            if body.capacity() < block.body_len {
                body.clear_for(block.own_len.min(2 * block.body_len));
            }
            body.clear();
        }
        // A size that lies gets no more room than the bytes that really come, or one block.
        while let left @ 1.. = self.left_of_body() {
            let len = self.read_some(body.spare(left.min(MAX_BLOCK)))?;
            body.advance(len);
        }
        Ok(())
    }

    fn left_of_body(&self) -> usize {
        (self.walk.offset - self.offset()) as usize
    }

    fn read_some(&mut self, out: &mut [u8]) -> Result<usize> {
        match self.source.read(out).map_err(Error::Read)? {
            0 => Err(Error::Truncated { offset: self.offset() }),
            len => Ok(len),
        }
    }
}

impl<R: Skip> FrameReader<R> {
    /// Hops over the body of the block that was just announced, with `scrap` for what must be read.
    pub fn skip_body(&mut self, block: &Block, scrap: &mut Buffer) -> Result<()> {
        self.source.skip(block.body_len as u64).map_err(Error::Read)?;
        while let left @ 1.. = self.left_of_body() {
            self.read_some(scrap.reuse(left.min(128 << 10)))?;
        }
        Ok(())
    }
}
