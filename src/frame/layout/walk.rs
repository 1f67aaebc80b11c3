//! From each header or mark to the next, checking that they belong together.

use super::{Block, Fault, FrameKind, Header, Mark, Sizes, Tally, UNFINISHED};
use crate::error::{Damage, Error, Result, damage};
use crate::model::ModelId;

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

/// A place in a file where a header or a mark is due.
#[derive(Debug, Clone, Default)]
pub struct Walk {
    pub offset: u64,
    /// `None` between frames.
    pub frame: Option<Tally>,
    /// How many blocks came before.
    pub blocks: u64,
    /// What the last frame held that has ended.
    pub ended: Option<FrameKind>,
}

impl Walk {
    /// Whether the file ends here because `bytes`, four or all that are left, start an unfinished frame.
    pub fn is_at_unfinished(&self, bytes: &[u8]) -> bool {
        let follows_archive = self.frame.is_none() && self.ended.is_some_and(|kind| kind != FrameKind::File);
        follows_archive && !bytes.is_empty() && bytes.iter().zip(&UNFINISHED).all(|(found, due)| found == due)
    }

    /// Reads what is due from the start of `bytes`, and moves past it, and past its body if it is a
    /// block. Too few bytes are [`Error::Truncated`]. After an error the walk is where it was.
    pub fn step(&mut self, bytes: &[u8]) -> Result<Event> {
        let offset = self.offset;
        let Some(tally) = &mut self.frame else {
            let header = Header::parse(bytes, offset)?;
            let base = header.parse_base(bytes, offset)?;
            self.frame = Some(Tally { base, ..Tally::new(header, offset) });
            self.offset += header.len() as u64;
            return Ok(Event::Frame { offset, directory: header.directory() });
        };
        let (header, base, place) = (tally.header, tally.base, tally.place);
        let site = Site { bytes, offset, number: self.blocks + 1, header };
        let (block, size) = match header.short_model() {
            Some(model) => site.short_block(model, tally)?,
            None => site.mark(tally)?,
        };
        self.offset += size as u64;
        let Some(block) = block else {
            self.frame = None;
            self.ended = Some(header.kind());
            return Ok(Event::End);
        };
        self.offset += block.body_len as u64;
        self.blocks += 1;
        Ok(Event::Block(Block { number: self.blocks, offset, place, header, base, ..block }))
    }
}

/// Where a block's header or a frame's end is due.
struct Site<'a> {
    bytes: &'a [u8],
    offset: u64,
    /// The number that a block would have.
    number: u64,
    header: Header,
}

impl Site<'_> {
    /// The block that starts here, or `None` at the frame's end, and the size of the mark.
    fn mark(&self, tally: &mut Tally) -> Result<(Option<Block>, usize)> {
        let (mark, size) =
            Mark::parse(self.bytes, self.header.version).map_err(|fault| self.refuse(fault))?;
        tally.admit(&mark, self.offset).map_err(|damage| self.damaged(damage))?;
        let Some(sizes) = mark.sizes else { return Ok((None, size)) };
        let crc = tally.bind(mark.checksum);
        tally.add(sizes, crc, self.offset);
        Ok((Some(Block::new(sizes, crc)), size))
    }

    /// The same in a short frame, which ends without a mark once it has had its block.
    fn short_block(&self, model: ModelId, tally: &mut Tally) -> Result<(Option<Block>, usize)> {
        if tally.place > 0 {
            return Ok((None, 0));
        }
        let (sizes, crc, size) =
            Sizes::parse_short(self.bytes, self.header, model).map_err(|fault| self.refuse(fault))?;
        if sizes.len == 0 && crc != 0 {
            return Err(self.damaged(damage!("its checksum is 00000000, not {crc:08x}")));
        }
        tally.place = sizes.len as u64;
        Ok(((sizes.len > 0).then(|| Block::new(sizes, crc)), size))
    }

    fn refuse(&self, fault: Fault) -> Error {
        let Self { offset, number, .. } = *self;
        match fault {
            Fault::Incomplete => Error::Truncated { offset: offset + self.bytes.len() as u64 },
            Fault::Model(_) => Error::Unsupported { what: format!("{fault} in block {number}"), offset },
            _ => self.damaged(damage!("{fault}")),
        }
    }

    fn damaged(&self, Damage(reason): Damage) -> Error {
        let starts_as_end = self.bytes.first().is_some_and(|&byte| Mark::is_end(byte));
        if starts_as_end && self.header.short_model().is_none() {
            Error::DamagedEnd { offset: self.offset, reason }
        } else {
            Error::DamagedBlock { block: self.number, offset: self.offset, reason }
        }
    }
}
