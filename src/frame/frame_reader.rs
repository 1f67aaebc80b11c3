//! Reading frames header by header. Bodies are handed out undecoded, or hopped over.

use std::io::{BufRead, Read};

use super::layout::{Block, Event, FrameKind, Tally, UNFINISHED, Walk};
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
    shows_indexes: bool,
}

impl<R: Read> FrameReader<R> {
    /// A reader that passes over index frames.
    pub fn new(source: R) -> Self {
        Self { source: LookAhead::new(source, READ_AHEAD), walk: Walk::default(), shows_indexes: false }
    }

    /// A reader that gives the events of index frames too.
    pub fn with_indexes(source: R) -> Self {
        Self { shows_indexes: true, ..Self::new(source) }
    }

    /// The frame that is being read.
    pub fn frame(&self) -> Option<&Tally> {
        self.walk.frame.as_ref()
    }

    /// What the frame of the last event holds.
    pub fn kind(&self) -> FrameKind {
        self.frame().map(|frame| frame.header.kind()).or(self.walk.ended).unwrap_or(FrameKind::File)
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
        loop {
            let event = self.next_event_of_any_frame()?;
            if event.is_none() || self.shows_indexes || self.kind() != FrameKind::Index {
                return Ok(event);
            }
        }
    }

    /// Whether the frames have ended. It takes the padding that follows them.
    fn is_at_end(&mut self) -> Result<bool> {
        if self.walk.frame.is_some() || self.walk.ended.is_none() {
            return Ok(false);
        }
        // Once some padding has been taken, no frame may follow.
        let is_in_padding = self.offset() > self.walk.offset;
        match self.source.peek_byte()? {
            Some(byte) if byte == UNFINISHED[0] && !is_in_padding => {
                Ok(self.walk.is_at_unfinished(self.source.peek(UNFINISHED.len()).map_err(Error::Read)?))
            }
            Some(1..) if !is_in_padding => Ok(false),
            Some(_) => self.source.padding().map(|()| true),
            None => Ok(true),
        }
    }

    fn next_event_of_any_frame(&mut self) -> Result<Option<Event>> {
        // The body of a block that was passed over.
        while let left @ 1.. = self.left_of_body() {
            self.read_some(&mut [0; 16 << 10][..left.min(16 << 10)])?;
        }
        if self.is_at_end()? {
            return Ok(None);
        }
        let start = self.walk.offset;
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
        self.walk.offset.saturating_sub(self.offset()) as usize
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
