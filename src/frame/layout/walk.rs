//! From each header or mark to the next, checking that they belong together.

use super::{Anchor, Fault, HEADER_LEN, Header, Mark, Shape};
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
    pub fn add(&mut self, shape: Shape, crc: u32, offset: u64) -> Mark {
        let checksum = self.bind(crc);
        let mark = Mark { shape: Some(shape), anchor: self.anchor(offset), total: 0, checksum };
        self.place += shape.len as u64;
        if let Some(hasher) = &mut self.checksum {
            hasher.update(&checksum.to_le_bytes());
        }
        mark
    }

    /// The end mark that is due at `offset`.
    pub fn end(&self, offset: u64) -> Mark {
        let checksum = self.checksum.clone().map_or(0, crc32fast::Hasher::finalize);
        Mark { shape: None, anchor: self.anchor(offset), total: self.place, checksum }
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
        if mark.shape.is_none() && mark.total != due.total {
            return Err(damage!("they hold {} bytes, not {}", due.total, mark.total));
        }
        match (mark.anchor.zip(due.anchor), mark.shape) {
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
            (_, Some(shape)) if shape.list_len > 0 && self.header.window() == 0 => {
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
        let (number, header, place) = (self.blocks + 1, tally.header, tally.place);
        let is_end = header.short_model().is_none() && bytes.first().is_some_and(|&byte| Mark::is_end(byte));
        let damaged = |Damage(reason)| match is_end {
            true => Error::DamagedEnd { offset, reason },
            false => Error::DamagedBlock { block: number, offset, reason },
        };
        let refuse = |fault| match fault {
            Fault::Incomplete => Error::Truncated { offset: offset + bytes.len() as u64 },
            Fault::Model(_) => Error::Unsupported { what: format!("{fault} in block {number}"), offset },
            _ => damaged(damage!("{fault}")),
        };
        let (block, size) = match header.short_model() {
            Some(_) if place > 0 => (None, 0),
            Some(model) => {
                let (shape, crc, size) = Shape::parse_short(bytes, header, model).map_err(refuse)?;
                if shape.len == 0 && crc != 0 {
                    return Err(damaged(damage!("its checksum is 00000000, not {crc:08x}")));
                }
                tally.place = shape.len as u64;
                ((shape.len > 0).then_some((shape, crc)), size)
            }
            None => {
                let (mark, size) = Mark::parse(bytes, header.version).map_err(refuse)?;
                tally.admit(&mark, offset).map_err(damaged)?;
                let crc = tally.bind(mark.checksum);
                (mark.shape.inspect(|&shape| _ = tally.add(shape, crc, offset)).zip(Some(crc)), size)
            }
        };
        self.offset += size as u64;
        let Some((Shape { model, len, own_len, body_len, list_len }, crc)) = block else {
            self.frame = None;
            return Ok(Event::End);
        };
        self.offset += body_len as u64;
        self.blocks = number;
        let window = header.window();
        Ok(Event::Block(Block {
            number,
            offset,
            model,
            len,
            own_len,
            body_len,
            list_len,
            place,
            window,
            crc,
        }))
    }
}
