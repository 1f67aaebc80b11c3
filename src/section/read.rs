//! Reading sections: parse the header, then decode the lanes.

use super::{Kind, MAX_SECTION, MIN_LANED, lane_sizes};
use crate::bits::{BitReader, Cursor};
use crate::code::ByteCode;
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::huffman::{LANES, decode_lanes};

/// A section whose header has been read.
#[derive(Debug)]
pub struct Section<'a> {
    /// How many bytes it stands for.
    pub len: usize,
    /// How many bytes it takes.
    pub coded_len: usize,
    pub contents: Contents<'a>,
}

#[derive(Debug)]
pub enum Contents<'a> {
    Stored(&'a [u8]),
    Run(u8),
    Huffman {
        code: Box<ByteCode>,
        /// Where each lane ends in `lanes`.
        lane_ends: Vec<u32>,
        /// The lanes and whatever follows them, which gives the kernels room to read ahead.
        lanes: &'a [u8],
    },
}

impl<'a> Section<'a> {
    /// Reads a section that may stand for up to `room` bytes, and moves `input` past it.
    fn parse(input: &mut Cursor<'a>, room: usize) -> Result<Self, Damage> {
        let before = input.rest().len();
        let first = input.varint()?;
        let (len, limit) = ((first >> 2) + 1, room.min(MAX_SECTION));
        if len > limit as u64 {
            return Err(damage!("a section has {len} bytes where at most {limit} fit"));
        }
        let len = len as usize;
        let contents = match [Kind::Stored, Kind::Run, Kind::OneLane, Kind::Laned][first as usize % 4] {
            Kind::Stored => Contents::Stored(input.take(len)?),
            Kind::Run => Contents::Run(input.byte()?),
            Kind::OneLane => huffman(input, 1)?,
            Kind::Laned if len >= MIN_LANED => huffman(input, LANES)?,
            Kind::Laned => return Err(damage!("a section in lanes has {len} bytes, fewer than {MIN_LANED}")),
        };
        Ok(Self { len, coded_len: before - input.rest().len(), contents })
    }
}

fn huffman<'a>(input: &mut Cursor<'a>, lanes: usize) -> Result<Contents<'a>, Damage> {
    let mut header = BitReader::new(input.rest());
    let code = Box::new(ByteCode::read_header(&mut header)?);
    let lane_ends = lane_sizes::read(&mut header, lanes)?;
    input.take(header.align()?)?;
    let rest = input.rest();
    input.take(lane_ends[lanes - 1] as usize)?;
    Ok(Contents::Huffman { code, lane_ends, lanes: rest })
}

/// Decodes the next section into the start of `out`, and returns how many bytes it stood for.
pub fn decode(kernel: Kernel, input: &mut Cursor, out: &mut [u8]) -> Result<usize, Damage> {
    let section = Section::parse(input, out.len())?;
    let out = &mut out[..section.len];
    match section.contents {
        Contents::Stored(bytes) => out.copy_from_slice(bytes),
        Contents::Run(byte) => out.fill(byte),
        Contents::Huffman { code, lane_ends, lanes } => decode_lanes(kernel, &code, lanes, &lane_ends, out)?,
    }
    Ok(section.len)
}

/// Decodes sections until `out` is full.
pub fn decode_string(kernel: Kernel, input: &mut Cursor, out: &mut [u8]) -> Result<(), Damage> {
    let mut filled = 0;
    while filled < out.len() {
        filled += decode(kernel, input, &mut out[filled..])?;
    }
    Ok(())
}

/// The sections of a string of `len` bytes, undecoded.
pub fn parse_string<'a>(input: &mut Cursor<'a>, mut len: usize) -> Result<Vec<Section<'a>>, Damage> {
    let mut sections = Vec::new();
    while len > 0 {
        let section = Section::parse(input, len)?;
        len -= section.len;
        sections.push(section);
    }
    Ok(sections)
}
