//! Writing a frame, one coded chunk at a time.

use std::io::{self, Write};

use super::{DIRECTORY, END_MARK, MAGIC, Tally};
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::model::{Coded, Plan, Workspace};
use crate::options::Options;

/// A piece of input on its way to becoming one or more blocks.
#[derive(Default)]
pub struct Chunk {
    pub input: Buffer,
    coded: Coded,
    /// The CRC-32 of each block's input.
    crcs: Vec<u32>,
}

impl Chunk {
    pub fn encode(&mut self, plan: &Plan, workspace: &mut Workspace) {
        workspace.encode(plan, &self.input, &mut self.coded);
        self.crcs.clear();
        self.crcs.extend(self.coded.blocks(&self.input).map(|block| crc32fast::hash(block.input)));
    }
}

/// Puts the framing around blocks. Nothing is written before the first block or the end mark.
pub struct FrameWriter<W> {
    pub sink: W,
    tally: Tally,
    /// Framing that goes out with the next write.
    framing: Vec<u8>,
    written: u64,
}

impl<W: Write> FrameWriter<W> {
    pub fn new(sink: W, options: &Options) -> Self {
        let [a, b, c, d] = MAGIC;
        let header = [a, b, c, d, options.version(), if options.directory { DIRECTORY } else { 0 }];
        Self { sink, tally: Tally::new(&header), framing: header.to_vec(), written: 0 }
    }

    pub fn write(&mut self, chunk: &Chunk) -> io::Result<()> {
        for (block, &crc) in chunk.coded.blocks(&chunk.input).zip(&chunk.crcs) {
            let checksum = self.tally.bind(crc);
            self.tally.add(block.input.len(), checksum);
            self.framing.push(block.model as u8);
            self.framing.extend(varint::bytes(block.input.len() as u64));
            if block.model.has_body_size() {
                self.framing.extend(varint::bytes(block.body.len() as u64));
            }
            self.framing.extend(checksum.to_le_bytes());
            self.send(block.body)?;
        }
        Ok(())
    }

    /// Writes the end mark and flushes.
    pub fn finish(&mut self) -> io::Result<super::Totals> {
        self.framing.push(END_MARK);
        self.framing.extend(varint::bytes(self.tally.len));
        self.framing.extend(self.tally.end_checksum().to_le_bytes());
        self.send(&[])?;
        self.sink.flush()?;
        Ok(super::Totals { original: self.tally.len, compressed: self.written })
    }

    fn send(&mut self, body: &[u8]) -> io::Result<()> {
        self.sink.write_all(&self.framing)?;
        self.sink.write_all(body)?;
        self.written += (self.framing.len() + body.len()) as u64;
        self.framing.clear();
        Ok(())
    }
}
