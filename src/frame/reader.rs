//! Reading frames header by header. Bodies are handed out undecoded, or hopped over.

use std::io::{self, BufRead, BufReader, Read};

use super::{DIRECTORY, END_MARK, HEADER_LEN, MAGIC, Tally, VERSION};
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::error::{Damage, Error, Result, damage};
use crate::kernel::Kernel;
use crate::model::{MAX_BLOCK, ModelId, Workspace};

/// Small, so that hopping reads little and bodies go straight to where they are decoded.
const READ_AHEAD: usize = 512;

/// A source that may be able to move forward without reading.
pub trait Skip: Read {
    /// Moves up to `len` bytes forward, never past the end, and returns how far. What is not
    /// skipped gets read and dropped, so a pipe returns 0.
    fn skip(&mut self, len: u64) -> io::Result<u64>;
}

impl<S: Skip + ?Sized> Skip for &mut S {
    fn skip(&mut self, len: u64) -> io::Result<u64> {
        (**self).skip(len)
    }
}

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
    source: BufReader<R>,
    offset: u64,
    blocks: u64,
    /// `None` between frames.
    tally: Option<Tally>,
}

impl<R: Read> FrameReader<R> {
    pub fn new(source: R) -> Self {
        Self { source: BufReader::with_capacity(READ_AHEAD, source), offset: 0, blocks: 0, tally: None }
    }

    pub fn get_ref(&self) -> &R {
        self.source.get_ref()
    }

    pub fn into_inner(self) -> R {
        self.source.into_inner()
    }

    /// How many bytes have been read or skipped.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The next event, or `None` at the clean end of the input.
    pub fn next_event(&mut self) -> Result<Option<Event>> {
        let Some(mut tally) = self.tally.take() else { return self.frame_header() };
        let offset = self.offset;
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
        let offset = self.offset;
        if offset > 0 && self.peek()?.is_none_or(|byte| byte == 0) {
            return self.padding().map(|()| None);
        }
        let mut header = [0; HEADER_LEN];
        for (at, byte) in header.iter_mut().enumerate() {
            *byte = self.byte()?;
            if MAGIC.get(at).is_some_and(|due| due != byte) {
                return Err(if offset == 0 { Error::NotHuf } else { Error::TrailingData { offset } });
            }
        }
        let [.., version, flags] = header;
        if version != VERSION {
            return Err(Error::Unsupported { what: format!("format version {version}"), offset: offset + 4 });
        }
        if flags & !DIRECTORY != 0 {
            return Err(Error::Unsupported { what: format!("flags {flags:#04x}"), offset: offset + 5 });
        }
        self.tally = Some(Tally::new(&header));
        Ok(Some(Event::Frame { offset, directory: flags == DIRECTORY }))
    }

    fn block_header(&mut self, offset: u64, model: u8, tally: &mut Tally) -> Result<Block> {
        self.blocks += 1;
        let number = self.blocks;
        let unknown = || Error::Unsupported { what: format!("model {model} in block {number}"), offset };
        let model = ModelId::from_byte(model).ok_or_else(unknown)?;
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

    /// Reads zeros up to the end of the input.
    fn padding(&mut self) -> Result<()> {
        while self.peek()?.is_some() {
            let buffered = self.source.buffer();
            if let Some(at) = buffered.iter().position(|&byte| byte != 0) {
                return Err(Error::TrailingData { offset: self.offset + at as u64 });
            }
            self.consume(buffered.len());
        }
        Ok(())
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
        let byte = self.peek()?.ok_or(Error::Truncated { offset: self.offset })?;
        self.consume(1);
        Ok(byte)
    }

    fn peek(&mut self) -> Result<Option<u8>> {
        retry(|| Ok(self.source.fill_buf()?.first().copied()))
    }

    fn consume(&mut self, len: usize) {
        self.source.consume(len);
        self.offset += len as u64;
    }

    fn fill(&mut self, mut out: &mut [u8]) -> Result<()> {
        while !out.is_empty() {
            let len = retry(|| self.source.read(out))?;
            if len == 0 {
                return Err(Error::Truncated { offset: self.offset });
            }
            self.offset += len as u64;
            out = &mut out[len..];
        }
        Ok(())
    }
}

impl<R: Skip> FrameReader<R> {
    /// Hops over the body of the block that was just announced, with `scrap` for what must be read.
    pub fn skip_body(&mut self, block: &Block, scrap: &mut Buffer) -> Result<()> {
        let buffered = self.source.buffer().len().min(block.body_len);
        self.consume(buffered);
        let mut left = block.body_len - buffered;
        if left > 0 {
            let skipped = self.source.get_mut().skip(left as u64).map_err(Error::Read)?;
            self.offset += skipped;
            left -= skipped as usize;
        }
        while left > 0 {
            let len = left.min(128 << 10);
            self.fill(scrap.reuse(len))?;
            left -= len;
        }
        Ok(())
    }
}

fn retry<T>(mut read: impl FnMut() -> io::Result<T>) -> Result<T> {
    loop {
        match read() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result.map_err(Error::Read),
        }
    }
}
