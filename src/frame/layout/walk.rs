//! From each header or mark to the next, checking that they belong together.

use super::{Anchor, Fault, HEADER_LEN, Header, Mark, Sizes};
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

/// A block's header, and where it was found.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Block {
    /// Counts from 1, through all frames.
    pub number: u64,
    pub offset: u64,
    pub model: ModelId,
    /// The size of the input that it holds.
    pub len: usize,
    /// How much of that its model gives. The rest is far copies.
    pub own_len: usize,
    pub body_len: usize,
    /// How much of the body, at its end, is the list of far copies.
    pub list_len: usize,
    /// How much input the frame's earlier blocks hold.
    pub place: u64,
    /// How far back the frame's copies may reach, or 0 if it has none.
    pub window: u64,
    /// The CRC-32 that its input must have.
    pub crc: u32,
}

impl Block {
    /// A block that is yet to learn where it stands.
    pub fn new(sizes: Sizes, crc: u32) -> Self {
        let Sizes { model, len, own_len, body_len, list_len } = sizes;
        Self { model, len, own_len, body_len, list_len, crc, ..Self::default() }
    }

    pub fn damaged(&self, Damage(reason): Damage) -> Error {
        Error::DamagedBlock { block: self.number, offset: self.offset, reason }
    }

    /// Holds `input` against the checksum.
    pub fn check(&self, input: &[u8]) -> Result<()> {
        match crc32fast::hash(input) {
            crc if crc == self.crc => Ok(()),
            crc => Err(self.damaged(damage!("its checksum is {crc:08x}, not {:08x}", self.crc))),
        }
    }
}

/// What the next mark has to say about a frame, as far as it has been written or read.
#[derive(Debug, Clone)]
pub struct Tally {
    pub header: Header,
    /// Where the frame starts in its file. It wraps if salvage finds that the start has been cut off.
    pub start: u64,
    /// The bytes of input in the blocks so far.
    pub place: u64,
    /// Covers the frame's header and each block's checksum, so it can be verified without decoding.
    /// `None` once salvage has passed over something.
    pub checksum: Option<crc32fast::Hasher>,
}

impl Tally {
    pub fn new(header: Header, start: u64) -> Self {
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(&header.bytes());
        Self { header, start, place: 0, checksum: Some(checksum) }
    }

    /// The header at `offset` of the next block, whose input has the CRC-32 `crc`.
    pub fn add(&mut self, sizes: Sizes, crc: u32, offset: u64) -> Mark {
        let checksum = self.bind(crc);
        let mark = Mark { sizes: Some(sizes), anchor: self.anchor(offset), total: 0, checksum };
        self.place += sizes.len as u64;
        if let Some(hasher) = &mut self.checksum {
            hasher.update(&checksum.to_le_bytes());
        }
        mark
    }

    /// The end mark that is due at `offset`.
    pub fn end(&self, offset: u64) -> Mark {
        let checksum = self.checksum.clone().map_or(0, crc32fast::Hasher::finalize);
        Mark { sizes: None, anchor: self.anchor(offset), total: self.place, checksum }
    }

    /// Whether one more block, with `stored` as its checksum, would give the end mark `checksum`.
    pub fn sums_to(&self, stored: &[u8], checksum: u32) -> bool {
        self.checksum.clone().is_some_and(|mut hasher| {
            hasher.update(stored);
            hasher.finalize() == checksum
        })
    }

    /// Turns the CRC-32 of the next block's input into the checksum in its header, or back.
    ///
    /// Mixing in the block's place means that a block that has moved fails its own check, before
    /// any byte of it is handed out, even when the blocks before it were skipped.
    fn bind(&self, value: u32) -> u32 {
        value ^ self.place as u32
    }

    fn anchor(&self, offset: u64) -> Option<Anchor> {
        let offset = offset.wrapping_sub(self.start);
        (self.header.version > 1).then_some(Anchor { flags: self.header.flags, place: self.place, offset })
    }

    /// Checks that `mark`, which stands at `offset`, is the next of this frame.
    fn admit(&self, mark: &Mark, offset: u64) -> Result<(), Damage> {
        let due = self.end(offset);
        if mark.sizes.is_none() && mark.total != due.total {
            return Err(damage!("they hold {} bytes, not {}", due.total, mark.total));
        }
        match (mark.anchor.zip(due.anchor), mark.sizes) {
            (Some((found, due)), _) if found.flags != due.flags => {
                Err(damage!("its flags are {:#04x}, and its frame's {:#04x}", found.flags, due.flags))
            }
            (Some((found, due)), _) if found != due => Err(damage!(
                "it belongs {} bytes into its frame, after {} bytes of content, not {} after {}",
                found.offset,
                found.place,
                due.offset,
                due.place
            )),
            (_, Some(sizes)) if sizes.list_len > 0 && self.header.window() == 0 => {
                Err(damage!("it has far copies, and its frame has no window"))
            }
            (_, None) if self.checksum.is_some() && mark.checksum != due.checksum => {
                Err(damage!("their checksum is {:08x}, not {:08x}", due.checksum, mark.checksum))
            }
            _ => Ok(()),
        }
    }
}

/// A place in a file where a header or a mark is due.
#[derive(Debug, Clone, Default)]
pub struct Walk {
    pub offset: u64,
    /// `None` between frames.
    pub frame: Option<Tally>,
    /// How many blocks came before.
    pub blocks: u64,
}

impl Walk {
    /// Reads what is due from the start of `bytes`, and moves past it, and past its body if it is a
    /// block. Too few bytes are [`Error::Truncated`]. After an error the walk is where it was.
    pub fn step(&mut self, bytes: &[u8]) -> Result<Event> {
        let offset = self.offset;
        let Some(tally) = &mut self.frame else {
            let header = Header::parse(bytes, offset)?;
            self.frame = Some(Tally::new(header, offset));
            self.offset += HEADER_LEN as u64;
            return Ok(Event::Frame { offset, directory: header.directory() });
        };
        let (header, place) = (tally.header, tally.place);
        let site = Site { bytes, offset, number: self.blocks + 1, header };
        let (block, size) = match header.short_model() {
            Some(model) => site.short_block(model, tally)?,
            None => site.mark(tally)?,
        };
        self.offset += size as u64;
        let Some(block) = block else {
            self.frame = None;
            return Ok(Event::End);
        };
        self.offset += block.body_len as u64;
        self.blocks += 1;
        Ok(Event::Block(Block { number: self.blocks, offset, place, window: header.window(), ..block }))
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
