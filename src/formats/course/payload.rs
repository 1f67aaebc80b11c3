//! Codewords to and from a stream, a chunk at a time.

use std::io::{Read, Write};

use super::{Error, Result};
use crate::bits::{BitReader, BitWriter};
use crate::error::damage;

const CHUNK: usize = 64 << 10;

/// Which end of a byte is filled first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BitOrder {
    HighestFirst,
    LowestFirst,
}

impl BitOrder {
    /// Turns bytes of this order into bytes that fill from the highest bit, or back.
    pub fn convert(self, bytes: &mut [u8]) {
        if self == Self::LowestFirst {
            bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
    }
}

/// Appends a chunk of `input` to `buffer`, and says whether the input has ended.
pub fn read_chunk(input: impl Read, buffer: &mut Vec<u8>) -> Result<bool> {
    buffer.reserve(CHUNK);
    Ok(input.take(CHUNK as u64).read_to_end(buffer).map_err(Error::Read)? < CHUNK)
}

/// Hands all of `input` to `visit`.
pub fn read_chunks(mut input: impl Read, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    let (mut chunk, mut ended) = (Vec::new(), false);
    while !ended {
        chunk.clear();
        ended = read_chunk(&mut input, &mut chunk)?;
        visit(&chunk)?;
    }
    Ok(())
}

/// Passes on to a sink what is written to its `bits`.
pub struct PayloadWriter<W> {
    pub bits: BitWriter,
    sink: W,
    order: BitOrder,
}

impl<W: Write> PayloadWriter<W> {
    pub fn new(sink: W, order: BitOrder) -> Self {
        Self { bits: BitWriter::new(), sink, order }
    }

    /// Writes out the bits so far, if they are many.
    #[inline]
    pub fn drain(&mut self) -> Result<()> {
        if self.bits.bit_len() < 8 * CHUNK as u64 {
            return Ok(());
        }
        let bytes = self.bits.take_bytes();
        self.send(bytes)
    }

    /// Pads the last byte with zeros, and flushes.
    pub fn finish(mut self) -> Result<()> {
        let bytes = std::mem::take(&mut self.bits).finish();
        self.send(bytes)?;
        self.sink.flush().map_err(Error::Write)
    }

    fn send(&mut self, mut bytes: Vec<u8>) -> Result<()> {
        self.order.convert(&mut bytes);
        self.sink.write_all(&bytes).map_err(Error::Write)
    }
}

/// A window on the bits of a source.
pub struct PayloadReader<R> {
    source: R,
    order: BitOrder,
    buffer: Vec<u8>,
    /// How many bits of `buffer` have been read.
    position: u32,
    ended: bool,
}

impl<R: Read> PayloadReader<R> {
    pub fn new(source: R, order: BitOrder) -> Self {
        Self { source, order, buffer: Vec::new(), position: 0, ended: false }
    }

    /// How many bits are at hand.
    pub fn remaining(&self) -> u64 {
        self.buffer.len() as u64 * 8 - u64::from(self.position)
    }

    /// Reads on if little is at hand. Returns how many codewords of up to `longest` bits are sure
    /// to be whole, or `None` when all the rest of the source is at hand.
    pub fn refill(&mut self, longest: u32) -> Result<Option<u64>> {
        if !self.ended && self.remaining() < CHUNK as u64 {
            self.buffer.drain(..self.position as usize / 8);
            self.position %= 8;
            let kept = self.buffer.len();
            self.ended = read_chunk(&mut self.source, &mut self.buffer)?;
            self.order.convert(&mut self.buffer[kept..]);
        }
        Ok((!self.ended).then(|| self.remaining() / u64::from(longest.max(1))))
    }

    /// Lets `read` take bits from those at hand.
    pub fn read<T>(&mut self, read: impl FnOnce(&mut BitReader) -> T) -> T {
        let mut bits = BitReader::new(&self.buffer);
        bits.skip(self.position).expect("the position is inside the buffer");
        let result = read(&mut bits);
        self.position = (self.buffer.len() as u64 * 8 - bits.remaining()) as u32;
        result
    }

    /// Checks that only padding is left. Some programs pad with a whole byte rather than not at all.
    pub fn finish(mut self) -> Result<()> {
        self.refill(1)?;
        if self.remaining() > 8 || (self.remaining() == 8 && self.buffer.last() != Some(&0)) {
            return Err(damage!("bytes are left over after the last codeword").into());
        }
        Ok(())
    }
}
