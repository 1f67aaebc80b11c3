//! The marks within a frame: each block's header, and the end mark.

use std::fmt;

use super::header::model_of;
use super::{HEADER_LEN, Header};
use crate::bits::varint;
use crate::model::{MAX_BLOCK, ModelId};

/// No mark has more bytes, nor needs more to be refused.
pub const MAX_MARK: usize = 80;
/// The most input that a short frame may hold.
pub const MAX_SHORT: usize = 64 << 10;
/// Stands where a block's model would.
const END: u8 = 0;
/// Added to the model of a block that has far copies.
const COPIES: u8 = 0x80;

/// A block's model and sizes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Sizes {
    pub model: ModelId,
    /// The size of the input that the block holds.
    pub len: usize,
    /// How much of that the model gives. The rest is far copies.
    pub own_len: usize,
    pub body_len: usize,
    /// How much of the body, at its end, is the list of copies.
    pub list_len: usize,
}

/// What lets a mark from version 2 on be trusted without all that came before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Anchor {
    pub flags: u8,
    /// How much input the frame's earlier blocks hold.
    pub place: u64,
    /// How far the mark is from the start of its frame.
    pub offset: u64,
}

/// A block's header, or an end mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Mark {
    /// `None` for an end mark.
    pub sizes: Option<Sizes>,
    /// `None` in version 1.
    pub anchor: Option<Anchor>,
    /// The frame's size, in an end mark.
    pub total: u64,
    pub checksum: u32,
}

/// Why some bytes are no mark. It allocates nothing, since salvage meets millions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// More bytes are needed to tell.
    Incomplete,
    Model(u8),
    Malformed,
    Range {
        what: &'static str,
        value: u64,
        least: u64,
        most: u64,
    },
    Check,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Incomplete => f.write_str("its header is incomplete"),
            Self::Model(model) => write!(f, "model {model}"),
            Self::Malformed => f.write_str("a number is malformed"),
            Self::Range { what, value, least, most } => {
                write!(f, "{what} is {value}, not from {least} to {most}")
            }
            Self::Check => f.write_str("its header fails its check"),
        }
    }
}

impl Mark {
    pub fn is_end(first_byte: u8) -> bool {
        first_byte == END
    }

    /// A quick test that most pairs of bytes fail, and that the start of every mark of `version` passes.
    /// The end mark of version 1 is left out, since any zero could start one.
    #[cfg(any(feature = "cli", feature = "unstable-internals"))]
    pub fn may_start(first: u8, second: u8, version: u8) -> bool {
        match version {
            1 => (ModelId::Stored as u8..=ModelId::Classic as u8).contains(&first),
            _ => first & !COPIES < 32 && Header { version, flags: second }.is_full(),
        }
    }

    /// If `bytes` start with a mark that passes its check: its frame's header, and its place in that frame.
    #[cfg(any(feature = "cli", feature = "unstable-internals"))]
    pub fn recognise(bytes: &[u8]) -> Option<(Header, Anchor)> {
        let &[first, second] = bytes.first_chunk()?;
        [3, 2].into_iter().filter(|&version| Self::may_start(first, second, version)).find_map(|version| {
            let anchor = Self::parse(bytes, version).ok()?.0.anchor?;
            Some((Header { version, flags: anchor.flags }, anchor))
        })
    }

    pub fn write(&self, version: u8, out: &mut Vec<u8>) {
        let start = out.len();
        out.push(
            self.sizes.map_or(END, |sizes| sizes.model as u8 | if sizes.list_len > 0 { COPIES } else { 0 }),
        );
        if let Some(anchor) = self.anchor {
            out.push(anchor.flags);
            out.extend(varint::bytes(anchor.place).chain(varint::bytes(anchor.offset)));
        }
        match (self.sizes, self.anchor) {
            (Some(sizes), _) => sizes.write(out),
            (None, None) => out.extend(varint::bytes(self.total)),
            (None, Some(_)) => {}
        }
        out.extend(self.checksum.to_le_bytes());
        if self.anchor.is_some() {
            out.extend(check(&out[start..], version).to_le_bytes());
        }
    }

    /// The mark of `version` that starts `bytes`, and its size.
    pub fn parse(bytes: &[u8], version: u8) -> Result<(Self, usize), Fault> {
        let mut fields = Fields { bytes, at: 0 };
        let kind = fields.byte()?;
        let copies = version > 1 && kind > COPIES;
        let model = model_of(if copies { kind - COPIES } else { kind }, version);
        if model.is_none() && kind != END {
            return Err(Fault::Model(kind));
        }
        let anchor = if version > 1 { Some(fields.anchor()?) } else { None };
        let (sizes, total) = match (model, anchor) {
            (Some(model), _) => (Some(fields.sizes(model, copies.then_some(version), 1, MAX_BLOCK)?), 0),
            (None, Some(anchor)) => (None, anchor.place),
            (None, None) => (None, fields.number()?),
        };
        let checksum = fields.word()?;
        if anchor.is_some() && fields.word()? != check(&bytes[..fields.at - 4], version) {
            return Err(Fault::Check);
        }
        Ok((Self { sizes, anchor, total, checksum }, fields.at))
    }
}

impl Sizes {
    fn write(&self, out: &mut Vec<u8>) {
        let mut put = |size: usize| out.extend(varint::bytes(size as u64));
        put(self.len);
        if self.list_len > 0 {
            put(self.own_len);
            put(self.list_len);
        }
        if self.model.has_body_size() {
            put(self.body_len - self.list_len);
        }
    }

    /// Writes all of a short frame but the body of this block, whose input has the CRC-32 `crc`.
    pub fn write_short(&self, header: Header, crc: u32, out: &mut Vec<u8>) {
        let (header, start) = (header.shortened(self.model), out.len() + HEADER_LEN);
        out.extend(header.bytes());
        self.write(out);
        out.extend((crc ^ seal(header, &out[start..])).to_le_bytes());
    }

    /// What follows a short frame's `header`: its block, the CRC-32 of its input, and the bytes they take.
    pub fn parse_short(bytes: &[u8], header: Header, model: ModelId) -> Result<(Self, u32, usize), Fault> {
        let mut fields = Fields { bytes, at: 0 };
        let sizes = fields.sizes(model, None, usize::from(model.has_body_size()), MAX_SHORT)?;
        let seal = seal(header, &bytes[..fields.at]);
        Ok((sizes, fields.word()? ^ seal, fields.at))
    }
}

/// What guards a mark's `fields`. It differs by version, so that salvage can tell that from a mark alone.
fn check(fields: &[u8], version: u8) -> u32 {
    for_version(crc32fast::hash(fields), version)
}

/// Versions 2 and 3 are one bit apart. A CRC is linear, so without this a flipped bit in a short frame's
/// content could be explained as one in its version.
fn for_version(crc: u32, version: u8) -> u32 {
    if version == 2 { crc } else { !crc }
}

/// A short frame has one checksum, which this extends to its framing.
fn seal(header: Header, sizes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&header.bytes());
    hasher.update(sizes);
    for_version(hasher.finalize(), header.version)
}

struct Fields<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Fields<'_> {
    fn anchor(&mut self) -> Result<Anchor, Fault> {
        /// Leaves room to add up places and offsets.
        const MOST: u64 = 1 << 62;
        Ok(Anchor {
            flags: self.byte()?,
            place: self.within("its place", 0, MOST)?,
            offset: self.within("its offset", HEADER_LEN as u64, MOST)?,
        })
    }

    /// `copies` is the format's version if the block has far copies.
    fn sizes(
        &mut self,
        model: ModelId,
        copies: Option<u8>,
        least: usize,
        most: usize,
    ) -> Result<Sizes, Fault> {
        let mut size = |what, least: usize, most: usize| {
            self.within(what, least as u64, most as u64).map(|size| size as usize)
        };
        let len = size("its size", least, most)?;
        let (mut own_len, mut list_len) = (len, 0);
        if let Some(version) = copies {
            own_len = size("its own size", usize::from(model.has_body_size()), len - 1)?;
            list_len = size("the size of its copies", 1, if version == 2 { len } else { 2 * len + 64 })?;
        }
        let coded = match model.has_body_size() {
            true => size("its coded size", 1, model.max_body(own_len))?,
            false => own_len,
        };
        Ok(Sizes { model, len, own_len, body_len: coded + list_len, list_len })
    }

    fn within(&mut self, what: &'static str, least: u64, most: u64) -> Result<u64, Fault> {
        let value = self.number()?;
        if (least..=most).contains(&value) {
            Ok(value)
        } else {
            Err(Fault::Range { what, value, least, most })
        }
    }

    fn number(&mut self) -> Result<u64, Fault> {
        varint::read(|| self.byte())?.map_err(|_| Fault::Malformed)
    }

    fn word(&mut self) -> Result<u32, Fault> {
        Ok(u32::from_le_bytes([self.byte()?, self.byte()?, self.byte()?, self.byte()?]))
    }

    fn byte(&mut self) -> Result<u8, Fault> {
        let byte = *self.bytes.get(self.at).ok_or(Fault::Incomplete)?;
        self.at += 1;
        Ok(byte)
    }
}
