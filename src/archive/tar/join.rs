//! Makes one tar stream of an archive that has been appended to, for programs that stop at the first end.

use std::io::{self, BufWriter, Read, Write};

use super::header::{self, BLOCK};
use super::list::Each;
use super::parse::Parser;
use super::stamp;

/// Headers and small files are gathered up to this size. Larger writes go straight through.
const BUFFER: usize = 128 << 10;

/// Passes on what is written to it, but for the zeros that end a stream before an appended one. That is
/// known by its stamp, which counts from the start of the first.
pub struct Joiner<W: Write> {
    sink: BufWriter<W>,
    /// `None` once the bytes have turned out to be no tar stream.
    parser: Option<Parser>,
    /// As much as has come of a block in a header's place.
    block: Vec<u8>,
    /// The zeros before that block, which are held back.
    zeros: u64,
    read: u64,
    dropped: u64,
}

impl<W: Write> Joiner<W> {
    pub fn new(sink: W) -> Self {
        let sink = BufWriter::with_capacity(BUFFER, sink);
        Self { sink, parser: Some(Parser::new()), block: Vec::new(), zeros: 0, read: 0, dropped: 0 }
    }

    /// Writes the end of the stream.
    pub fn finish(mut self) -> io::Result<()> {
        if self.dropped > 0 && self.zeros > 0 && self.block.is_empty() {
            self.zeros = header::ending(self.read - self.dropped - self.zeros) as u64;
        }
        self.release()?;
        self.sink.flush()
    }

    fn complete_block(&mut self) -> io::Result<()> {
        if self.block == [0; BLOCK] {
            self.zeros += BLOCK as u64;
            self.block.clear();
            return Ok(());
        }
        if self.zeros > 0 && stamp::read(&self.block) == Some(self.read - BLOCK as u64) {
            self.dropped += std::mem::take(&mut self.zeros);
        }
        self.release()
    }

    fn release(&mut self) -> io::Result<()> {
        if self.zeros > 0 {
            io::copy(&mut io::repeat(0).take(std::mem::take(&mut self.zeros)), &mut self.sink)?;
        }
        self.sink.write_all(&self.block)?;
        self.block.clear();
        Ok(())
    }
}

impl<W: Write> Write for Joiner<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(parser) = &mut self.parser else { return self.sink.write(bytes) };
        let (piece, is_header) = parser.next_piece(bytes);
        let is_tar = parser.push(piece, &mut Each(|_| Ok(()))).is_ok();
        self.read += piece.len() as u64;
        if is_header {
            self.block.extend_from_slice(piece);
        } else {
            self.sink.write_all(piece)?;
        }
        if self.block.len() == BLOCK {
            self.complete_block()?;
        }
        if !is_tar {
            self.parser = None;
        }
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
