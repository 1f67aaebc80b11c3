//! Reading frames header by header. Bodies are handed out undecoded, or hopped over.

use std::io::{BufRead, Read};

use super::{DIRECTORY, END_MARK, HEADER_LEN, MAGIC, Tally};
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::error::{Damage, Error, Result, damage};
use crate::kernel::Kernel;
use crate::model::{MAX_BLOCK, ModelId, Workspace};
use crate::source::{LookAhead, Skip};

/// Small, so that hopping reads little and bodies go straight to where they are decoded.
const READ_AHEAD: usize = 512;

/// The next thing in a `.huf` file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Event {
    /// A frame starts.
    Frame { offset: u64, directory: bool },
    /// A block's header. Its body must be read or skipped before the next event.
    Block(Block),
    /// A frame has ended, and its end mark agrees with its block headers.
    End,
}

/// A block's header, and where it was found.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Block {
    /// Counts from 1, through all frames.
    pub number: u64,
    pub offset: u64,
    pub model: ModelId,
    /// The size of the input that it holds.
    pub len: usize,
    pub body_len: usize,
    /// The CRC-32 that its input must have.
    crc: u32,
}

impl Block {
    pub fn damaged(&self, Damage(reason): Damage) -> Error {
        Error::DamagedBlock { block: self.number, offset: self.offset, reason }
    }

    /// Makes `out` the block's input, checked. `body` is left with scrap.
    pub fn decode(
        &self,
        kernel: Kernel,
        workspace: &mut Workspace,
        body: &mut Buffer,
        out: &mut Buffer,
    ) -> Result<()> {
        let decoded = workspace.decode(kernel, self.model, body, self.len, out).and_then(|()| {
            match crc32fast::hash(out) {
                crc if crc == self.crc => Ok(()),
                crc => Err(damage!("its checksum is {crc:08x}, not {:08x}", self.crc)),
            }
        });
        decoded.inspect_err(|_| out.clear()).map_err(|damage| self.damaged(damage))
    }
}

/// Walks through any number of frames. It never reads beyond what an event needs and is at hand.
pub struct FrameReader<R> {
    source: LookAhead<R>,
    blocks: u64,
    /// `None` between frames.
    tally: Option<Tally>,
}

impl<R: Read> FrameReader<R> {
    pub fn new(source: R) -> Self {
        Self { source: LookAhead::new(source, READ_AHEAD), blocks: 0, tally: None }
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
        let Some(mut tally) = self.tally.take() else { return self.frame_header() };
        let offset = self.offset();
        let model = self.byte()?;
        if model == END_MARK {
            return self.end_mark(offset, &tally).map(Some);
        }
        let block = self.block_header(offset, model, &mut tally)?;
        self.tally = Some(tally);
        Ok(Some(Event::Block(block)))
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
        // Room for any body of a block of this size spares growing from block to block.
        body.clear_for(block.len);
        // A size that lies gets no more room than the bytes that really come, or one block.
        while body.len() < block.body_len {
            let len = (block.body_len - body.len()).min(MAX_BLOCK);
            self.fill(body.spare(len))?;
            body.advance(len);
        }
        Ok(())
    }

    fn frame_header(&mut self) -> Result<Option<Event>> {
        let offset = self.offset();
        if offset > 0 && self.source.peek_byte()?.is_none_or(|byte| byte == 0) {
            return self.source.padding().map(|()| None);
        }
        let mut header = [0; HEADER_LEN];
        for (at, byte) in header.iter_mut().enumerate() {
            *byte = self.byte()?;
            if MAGIC.get(at).is_some_and(|due| due != byte) {
                return Err(if offset == 0 { Error::NotHuf } else { Error::TrailingData { offset } });
            }
        }
        let [.., version, flags] = header;
        if !(1..=2).contains(&version) {
            return Err(Error::Unsupported { what: format!("format version {version}"), offset: offset + 4 });
        }
        if flags & !DIRECTORY != 0 {
            return Err(Error::Unsupported { what: format!("flags {flags:#04x}"), offset: offset + 5 });
        }
        self.tally = Some(Tally::new(&header));
        Ok(Some(Event::Frame { offset, directory: super::is_directory(&header) }))
    }

    fn block_header(&mut self, offset: u64, model: u8, tally: &mut Tally) -> Result<Block> {
        self.blocks += 1;
        let number = self.blocks;
        let unknown = || Error::Unsupported { what: format!("model {model} in block {number}"), offset };
        let known = |&model: &ModelId| tally.version > 1 || model <= ModelId::Classic;
        let model = ModelId::from_byte(model).filter(known).ok_or_else(unknown)?;
        let mut block = Block { number, offset, model, ..Block::default() };
        block.len = self.size("its size", MAX_BLOCK)?.map_err(|damage| block.damaged(damage))?;
        block.body_len = block.len;
        if model.has_body_size() {
            let size = self.size("its coded size", model.max_body(block.len))?;
            block.body_len = size.map_err(|damage| block.damaged(damage))?;
        }
        let checksum = self.checksum()?;
        block.crc = tally.bind(checksum);
        tally.add(block.len, checksum);
        Ok(block)
    }

    fn end_mark(&mut self, offset: u64, tally: &Tally) -> Result<Event> {
        let damaged = |Damage(reason)| Error::DamagedEnd { offset, reason };
        let len = varint::read(|| self.byte())?.map_err(damaged)?;
        if len != tally.len {
            return Err(damaged(damage!("they hold {} bytes, not {len}", tally.len)));
        }
        match (tally.end_checksum(), self.checksum()?) {
            (found, due) if found == due => Ok(Event::End),
            (found, due) => Err(damaged(damage!("their checksum is {found:08x}, not {due:08x}"))),
        }
    }

    fn size(&mut self, what: &str, limit: usize) -> Result<Result<usize, Damage>> {
        Ok(varint::read(|| self.byte())?.and_then(|size| match usize::try_from(size) {
            Ok(size) if (1..=limit).contains(&size) => Ok(size),
            _ => Err(damage!("{what} is {size}, not from 1 to {limit}")),
        }))
    }

    fn checksum(&mut self) -> Result<u32> {
        let mut bytes = [0; 4];
        self.fill(&mut bytes).map(|()| u32::from_le_bytes(bytes))
    }

    fn byte(&mut self) -> Result<u8> {
        let byte = self.source.peek_byte()?.ok_or(Error::Truncated { offset: self.offset() })?;
        self.source.consume(1);
        Ok(byte)
    }

    fn fill(&mut self, mut out: &mut [u8]) -> Result<()> {
        while !out.is_empty() {
            match self.source.read(out).map_err(Error::Read)? {
                0 => return Err(Error::Truncated { offset: self.offset() }),
                len => out = &mut out[len..],
            }
        }
        Ok(())
    }
}

impl<R: Skip> FrameReader<R> {
    /// Hops over the body of the block that was just announced, with `scrap` for what must be read.
    pub fn skip_body(&mut self, block: &Block, scrap: &mut Buffer) -> Result<()> {
        let skipped = self.source.skip(block.body_len as u64).map_err(Error::Read)?;
        let mut left = block.body_len - skipped as usize;
        while left > 0 {
            let len = left.min(128 << 10);
            self.fill(scrap.reuse(len))?;
            left -= len;
        }
        Ok(())
    }
}
