//! One member from the worker pool. Each chunk ends on a byte boundary, so chunks simply concatenate.

use std::io::{Read, Write};

use crc32fast::Hasher;

use super::bits::Deflated;
use super::{MAGIC, block, split};
use crate::buffer::Buffer;
use crate::error::{Error, Result};
use crate::kernel::Kernel;
use crate::pool::{self, Chunks, Stop};

/// Small enough that a chunk and its coded form stay in a core's own cache.
pub const CHUNK: usize = 512 << 10;
/// Deflate, with no name and no time, by the fastest method, on an unknown system.
const HEADER: [u8; 10] = [MAGIC[0], MAGIC[1], 8, 0, 0, 0, 0, 0, 4, 255];

#[derive(Default)]
struct Job {
    input: Buffer,
    output: Buffer,
    crc: Hasher,
}

impl Job {
    fn is_last(&self) -> bool {
        self.input.len() < CHUNK
    }

    fn deflate(&mut self, kernel: Kernel) {
        self.crc.reset();
        self.crc.update(&self.input);
        // Enough for most chunks, which spares growing from one to the next.
        self.output.clear_for(self.input.len() / 2 * 3);
        let last_chunk = self.is_last();
        let mut out = Deflated::new(&mut self.output);
        split::blocks(kernel, &self.input, |bytes, counts, last_block| {
            block::write(&mut out, bytes, counts, last_chunk && last_block);
        });
        if !last_chunk {
            block::write_boundary(&mut out);
        }
        out.align();
    }
}

/// Compresses all of `source` into `sink`, on up to `threads` threads, which do not affect the output.
pub fn compress(source: impl Read + Send, mut sink: impl Write + Send, threads: usize) -> Result<()> {
    let kernel = Kernel::selected()?;
    let stop = Stop::default();
    let mut chunks = Chunks::new(stop.watch(source), CHUNK);
    let (mut crc, mut len, mut ended) = (Hasher::new(), 0_u32, false);
    // The header waits for the first chunk, so that a source that cannot be read leaves no output.
    let mut header = &HEADER[..];
    let mut put = |bytes: &[u8]| {
        sink.write_all(std::mem::take(&mut header)).and_then(|()| sink.write_all(bytes)).map_err(Error::Write)
    };
    pool::run(
        threads,
        &stop,
        |job: &mut Job| chunks.next(&mut job.input),
        |job, (): &mut ()| {
            job.deflate(kernel);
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
    let mut out = Deflated::new(&mut tail);
    if !ended {
        block::write_end(&mut out);
    }
    out.align().extend_from_slice([crc.finalize().to_le_bytes(), len.to_le_bytes()].as_flattened());
    put(&tail)?;
    sink.flush().map_err(Error::Write)
}
