//! One member from the worker pool. Each piece ends on a byte boundary, so pieces simply concatenate.

use std::io::{Read, Write};

use crc32fast::Hasher;

use super::deflate::{Deflater, HISTORY, PIECE, Piece};
use super::{DEFLATE, MAGIC};
use crate::buffer::Buffer;
use crate::error::{Error, Result};
use crate::kernel::Kernel;
use crate::pool;
use crate::source::{Chunks, Stop};

#[derive(Default)]
struct Job {
    history: Vec<u8>,
    input: Buffer,
    output: Buffer,
    crc: Hasher,
}

impl Job {
    fn is_last(&self) -> bool {
        self.input.len() < PIECE
    }

    fn deflate(&mut self, deflater: &mut Deflater, level: u32, kernel: Kernel) {
        self.crc.reset();
        self.crc.update(&self.input);
        // Enough for most pieces, which spares growing from one to the next.
        self.output.clear_for(self.input.len() / 2 * 3);
        let piece = Piece { history: &self.history, bytes: &self.input, last: self.is_last() };
        deflater.deflate(piece, level, kernel, &mut self.output);
    }
}

/// Deflate, with no name and no time, on an unknown system.
fn header(level: u32) -> [u8; 10] {
    let fastest_or_smallest = match level {
        1 => 4,
        9 => 2,
        _ => 0,
    };
    [MAGIC[0], MAGIC[1], DEFLATE, 0, 0, 0, 0, 0, fastest_or_smallest, 255]
}

/// Compresses all of `source` into `sink` at a level from 1 to 9, on up to `threads` threads, which
/// do not affect the output.
pub fn encode(
    source: impl Read + Send,
    mut sink: impl Write + Send,
    level: u32,
    threads: usize,
) -> Result<()> {
    let kernel = Kernel::current();
    let stop = Stop::default();
    let mut chunks = Chunks::new(stop.watch(source), PIECE);
    let (mut crc, mut len, mut ended) = (Hasher::new(), 0_u32, false);
    // The header waits for the first piece, so that a source that cannot be read leaves no output.
    let mut header = &header(level)[..];
    let mut put = |bytes: &[u8]| {
        sink.write_all(std::mem::take(&mut header)).and_then(|()| sink.write_all(bytes)).map_err(Error::Write)
    };
    let mut history = Vec::new();
    pool::run(
        threads,
        &stop,
        |job: &mut Job| {
            let read = chunks.next(&mut job.input)?;
            std::mem::swap(&mut job.history, &mut history);
            history.clear();
            if level > 1 && !job.is_last() {
                history.extend_from_slice(&job.input[PIECE - HISTORY..]);
            }
            Ok(read)
        },
        |job, deflater| {
            job.deflate(deflater, level, kernel);
            Ok(())
        },
        |job| {
            crc.combine(&job.crc);
            // The trailer holds the size modulo 2³².
            len = len.wrapping_add(job.input.len() as u32);
            ended = job.is_last();
            put(&job.output)
        },
    )?;

    let mut tail = Buffer::default();
    if !ended {
        Deflater::default().deflate(Piece { history: &[], bytes: &[], last: true }, level, kernel, &mut tail);
    }
    tail.extend_from_slice([crc.finalize().to_le_bytes(), len.to_le_bytes()].as_flattened());
    put(&tail)?;
    sink.flush().map_err(Error::Write)
}
