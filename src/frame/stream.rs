//! Whole streams through the worker pool, in both directions.

use std::io::{Read, Write};
use std::ops::Range;

use super::writer::{Chunk, FrameWriter};
use super::{Block, FrameReader};
use crate::buffer::Buffer;
use crate::error::{Error, Result};
use crate::kernel::Kernel;
use crate::options::Options;
use crate::pool;
use crate::source::{Chunks, Sequential, Skip, Stop};

/// How many bytes a stream had on either side.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// The size of the original data.
    pub original: u64,
    /// The size of its compressed form.
    pub compressed: u64,
}

/// Compresses all of `source` into one frame in `sink`, on up to `threads` threads, and flushes it.
///
/// Memory depends on the level and on `threads`, not on the input. Neither side needs buffering.
///
/// ```
/// let mut packed = Vec::new();
/// let totals = huff::compress_stream(&[7; 100_000][..], &mut packed, &huff::Options::new(), 2)?;
/// assert_eq!((totals.original, totals.compressed), (100_000, packed.len() as u64));
/// # Ok::<(), huff::Error>(())
/// ```
pub fn compress_stream(
    source: impl Read + Send,
    sink: impl Write + Send,
    options: &Options,
    threads: usize,
) -> Result<Totals> {
    let plan = options.plan()?;
    let stop = Stop::default();
    let mut chunks = Chunks::new(stop.watch(source), plan.chunk_size());
    let mut frame = FrameWriter::new(sink, options);
    pool::run(
        threads,
        &stop,
        |chunk: &mut Chunk| chunks.next(&mut chunk.input),
        |chunk, workspace| {
            chunk.encode(&plan, workspace);
            Ok(())
        },
        |chunk| frame.write(chunk).map_err(Error::Write),
    )?;
    frame.finish().map_err(Error::Write)
}

/// Restores all the frames of `source` into `sink`, on up to `threads` threads, and flushes it.
///
/// A block is written only after it has passed its checksum, so on an error `sink` holds a true
/// start of the original.
///
/// ```
/// let packed = huff::compress(b"go go gophers")?;
/// let mut restored = Vec::new();
/// huff::decompress_stream(&packed[..], &mut restored, 2)?;
/// assert_eq!(restored, b"go go gophers");
/// # Ok::<(), huff::Error>(())
/// ```
pub fn decompress_stream(
    source: impl Read + Send,
    sink: impl Write + Send,
    threads: usize,
) -> Result<Totals> {
    decompress_range(Sequential(source), sink, 0..u64::MAX, threads)
}

/// A block on its way out.
#[derive(Default)]
struct Job {
    block: Block,
    body: Buffer,
    restored: Buffer,
    wanted: Range<usize>,
}

/// Like [`decompress_stream`], but writes only `range` of the original, or as much of it as there
/// is. Blocks before the range are not decoded, and those after it not even read.
pub fn decompress_range(
    source: impl Skip + Send,
    mut sink: impl Write + Send,
    range: Range<u64>,
    threads: usize,
) -> Result<Totals> {
    let kernel = Kernel::selected()?;
    let stop = Stop::default();
    let mut frames = FrameReader::new(stop.watch(source));
    let (mut position, mut original) = (0_u64, 0);
    let read = |job: &mut Job| {
        // Even an empty range reads one header, so that foreign input is refused.
        while position < range.end.max(1)
            && let Some(block) = frames.next_block()?
        {
            let within = |at: u64| at.saturating_sub(position).min(block.len as u64) as usize;
            job.wanted = within(range.start)..within(range.end);
            position += block.len as u64;
            if job.wanted.is_empty() {
                frames.skip_body(&block, &mut job.body)?;
            } else {
                frames.read_body(&block, &mut job.body)?;
                job.block = block;
                return Ok(Some(job.block.len));
            }
        }
        Ok(None)
    };
    pool::run(
        threads,
        &stop,
        read,
        |job, workspace| job.block.decode(kernel, workspace, &mut job.body, &mut job.restored),
        |job| {
            original += job.wanted.len() as u64;
            sink.write_all(&job.restored[job.wanted.clone()]).map_err(Error::Write)
        },
    )?;
    sink.flush().map_err(Error::Write)?;
    Ok(Totals { original, compressed: frames.offset() })
}
