//! Reading sections: parse the header, then decode the lanes.

use super::form::{self, Form, LANE_COUNT_BITS, LANE_COUNTS, MIN_LANED, Source, Start};
use super::lane_sizes;
use super::sparse::Sparse;
use crate::bits::{BitReader, Cursor};
use crate::code::ByteCode;
use crate::code::lengths::{self, Guide};
use crate::error::{Damage, damage};
use crate::kernel::Kernel;
use crate::kernel::huffman::{decode_lanes, decode_open_lane};

/// A section whose header has been read.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command reads its fields"))]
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
    Huffman { code: Box<ByteCode>, lanes: Lanes<'a> },
    Sparse(Sparse),
}

#[derive(Debug)]
pub enum Lanes<'a> {
    /// They end at `ends` in `data`, whose rest gives the kernels room to read ahead.
    Sized { ends: Vec<u32>, data: &'a [u8] },
    /// One lane from this bit of the unread input on. Only decoding finds its end.
    Open(u32),
}

#[cfg(any(test, feature = "cli"))]
impl Lanes<'_> {
    pub fn count(&self) -> usize {
        match self {
            Self::Sized { ends, .. } => ends.len(),
            Self::Open(_) => 1,
        }
    }
}

/// Reads the sections of one string.
struct StringReader<'a, 'b> {
    kernel: Kernel,
    input: &'b mut Cursor<'a>,
    /// Within how many sparse sections the string lies.
    nesting: usize,
    /// The code of its last Huffman section.
    earlier: Option<Box<ByteCode>>,
}

impl<'a, 'b> StringReader<'a, 'b> {
    fn new(kernel: Kernel, input: &'b mut Cursor<'a>, nesting: usize) -> Self {
        Self { kernel, input, nesting, earlier: None }
    }

    /// Reads a section's header, with `rest` bytes of the string to go, and moves past all of the
    /// section whose size that tells.
    fn parse(&mut self, rest: usize) -> Result<(Contents<'a>, usize), Damage> {
        let (start, len) = form::read(self.input, rest)?;
        let mut header = BitReader::new(self.input.rest());
        let contents = match start {
            Start::Form(Form::Stored) => Contents::Stored(self.input.take(len)?),
            Start::Form(Form::Run) => Contents::Run(self.input.byte()?),
            Start::Form(Form::Sparse) => Contents::Sparse(Sparse::read(self.input, len, self.nesting)?),
            Start::Form(Form::Huffman(source)) => {
                let code = Box::new(self.code(source, &mut header)?);
                let lanes = match if len < MIN_LANED { 0 } else { header.read(LANE_COUNT_BITS)? } {
                    0 => Lanes::Open(header.position() as u32),
                    choice => self.lanes(header, LANE_COUNTS[choice as usize])?,
                };
                Contents::Huffman { code, lanes }
            }
            Start::Tree(lanes) => {
                let code = Box::new(self.kernel.run(
                    #[inline(always)]
                    || ByteCode::read_header(&mut header),
                )?);
                Contents::Huffman { code, lanes: self.lanes(header, lanes)? }
            }
        };
        Ok((contents, len))
    }

    fn code(&self, source: Source, header: &mut BitReader) -> Result<ByteCode, Damage> {
        let guide = match (source, &self.earlier) {
            (Source::BuiltIn(text), _) => return Ok(text.code().clone()),
            (Source::Neighbours, _) => Guide::Neighbours,
            (Source::Text(text), _) => Guide::Text(text),
            (Source::Earlier, Some(code)) => Guide::Earlier(&code.lens()),
            (Source::Earlier, None) => return Err(damage!("a string's first code refers to an earlier one")),
        };
        Ok(ByteCode::from_lens(&self.kernel.run(
            #[inline(always)]
            || lengths::read(header, guide),
        )?))
    }

    /// Reads the lanes' sizes, which end the header.
    fn lanes(&mut self, mut header: BitReader, count: usize) -> Result<Lanes<'a>, Damage> {
        let ends = lane_sizes::read(&mut header, count)?;
        self.input.take(header.align()?)?;
        let data = self.input.rest();
        self.input.take(ends[count - 1] as usize)?;
        Ok(Lanes::Sized { ends, data })
    }

    /// Decodes the section that was just parsed, and moves past what is left of it.
    fn decode(&mut self, contents: &Contents, out: &mut [u8]) -> Result<(), Damage> {
        match contents {
            Contents::Stored(bytes) => out.copy_from_slice(bytes),
            Contents::Run(byte) => out.fill(*byte),
            Contents::Huffman { code, lanes: Lanes::Sized { ends, data } } => {
                decode_lanes(self.kernel, code, data, ends, out)?
            }
            Contents::Huffman { code, lanes: Lanes::Open(start) } => {
                self.input.take(decode_open_lane(self.kernel, code, self.input.rest(), *start, out)?)?;
            }
            Contents::Sparse(sparse) => {
                let mut strings = vec![0; sparse.gaps + sparse.others];
                let (gaps, others) = strings.split_at_mut(sparse.gaps);
                StringReader::new(self.kernel, self.input, self.nesting + 1).string(gaps)?;
                StringReader::new(self.kernel, self.input, self.nesting + 1).string(others)?;
                sparse.join(gaps, others, out)?;
            }
        }
        Ok(())
    }

    /// Decodes the next section into the start of `rest`, and returns how many bytes it stood for.
    fn section(&mut self, rest: &mut [u8]) -> Result<usize, Damage> {
        let (contents, len) = self.parse(rest.len())?;
        self.decode(&contents, &mut rest[..len])?;
        if let Contents::Huffman { code, .. } = contents {
            self.earlier = Some(code);
        }
        Ok(len)
    }

    fn string(mut self, out: &mut [u8]) -> Result<(), Damage> {
        let mut filled = 0;
        while filled < out.len() {
            filled += self.section(&mut out[filled..])?;
        }
        Ok(())
    }
}

/// Decodes the first section of a string as long as `out`, and returns how many bytes it stood for.
#[cfg(feature = "unstable-internals")]
pub fn decode(kernel: Kernel, input: &mut Cursor, out: &mut [u8]) -> Result<usize, Damage> {
    StringReader::new(kernel, input, 0).section(out)
}

/// Decodes sections until `out` is full.
pub fn decode_string(kernel: Kernel, input: &mut Cursor, out: &mut [u8]) -> Result<(), Damage> {
    StringReader::new(kernel, input, 0).string(out)
}

/// The sections of a string of `rest` bytes. Only those that do not tell their size are decoded.
pub fn parse_string<'a>(input: &mut Cursor<'a>, mut rest: usize) -> Result<Vec<Section<'a>>, Damage> {
    let (mut reader, mut sections) = (StringReader::new(Kernel::current(), input, 0), Vec::new());
    while rest > 0 {
        let before = reader.input.rest().len();
        let (contents, len) = reader.parse(rest)?;
        if let Contents::Sparse(_) | Contents::Huffman { lanes: Lanes::Open(_), .. } = contents {
            reader.decode(&contents, &mut vec![0; len])?;
        }
        if let Contents::Huffman { code, .. } = &contents {
            reader.earlier = Some(code.clone());
        }
        rest -= len;
        sections.push(Section { len, coded_len: before - reader.input.rest().len(), contents });
    }
    Ok(sections)
}
