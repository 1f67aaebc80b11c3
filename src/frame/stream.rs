//! Whole streams through the worker pool, in both directions.

use std::io::{self, Read, Write};
use std::ops::Range;

use super::FrameReader;
use super::chunk::Chunk;
use super::coder::Coder;
use super::long::Finder;
use super::restorer::{History, Job};
use super::writer::FrameWriter;
use crate::error::{Error, Result};
use crate::options::{DecodeOptions, Options};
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
/// Memory does not grow with the input past what [`Options::memory`] says. Neither side needs buffering.
/// If the system refuses a thread, the others do its share.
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
    compress_expecting(source, None, sink, options, threads)
}

/// Like [`compress_stream`], and starts sooner if it knows the likely `size`. The output does not depend on that.
pub fn compress_expecting(
    source: impl Read + Send,
    size: Option<u64>,
    sink: impl Write + Send,
    options: &Options,
    threads: usize,
) -> Result<Totals> {
    let plan = options.plan()?;
    let stop = Stop::default();
    let mut chunks = Chunks::new(stop.watch(source), plan.chunk_size())
        .expecting(size)
        .with_patience(options.flush_timeout);
    let mut finder = options.window().map(|window| Finder::new(window, plan.chunk_size()));
    let mut frame = FrameWriter::new(sink, options);
    let mut place = 0;
    let read = |chunk: &mut Chunk| {
        let Some(len) = chunks.next(&mut chunk.input)? else { return Ok(None) };
        chunk.is_last = chunks.has_ended();
        chunk.place = place;
        place += len as u64;
        if let Some(finder) = &mut finder {
            finder.find(&chunk.input, &mut chunk.copies);
        }
        // After the last chunk, another thread would find nothing to do.
        Ok(Some(if chunk.is_last { 0 } else { len }))
    };
    let encode = |chunk: &mut Chunk, coder: &mut Coder| {
        coder.encode(chunk, &plan);
        if options.verify { coder.verify(chunk, options.window().unwrap_or(0)) } else { Ok(()) }
    };
    pool::run(threads, &stop, read, encode, |chunk| {
        frame.queue(chunk);
        frame
            .send(chunk)
            .and_then(|()| flush_if(options.flush_timeout.is_some(), &mut frame.sink))
            .map_err(Error::Write)
    })?;
    frame.queue_end();
    frame.send(&Chunk::default()).and_then(|()| frame.sink.flush()).map_err(Error::Write)?;
    let (original, compressed) = frame.sizes();
    Ok(Totals { original, compressed })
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
    decompress_stream_with(source, sink, &DecodeOptions::new(), threads)
}

/// Like [`decompress_stream`], with the given options.
pub fn decompress_stream_with(
    source: impl Read + Send,
    sink: impl Write + Send,
    options: &DecodeOptions,
    threads: usize,
) -> Result<Totals> {
    decompress_part(Sequential(source), sink, 0..u64::MAX, options, threads)
}

/// Like [`decompress_stream`], but writes only `range` of the original, or as much of it as there
/// is. Blocks after the range are not read. Those before it are decoded only if their frame has a window.
pub fn decompress_part(
    source: impl Skip + Send,
    mut sink: impl Write + Send,
    range: Range<u64>,
    options: &DecodeOptions,
    threads: usize,
) -> Result<Totals> {
    let stop = Stop::default();
    let mut frames = FrameReader::new(stop.watch(source));
    let (mut position, mut original, mut history) = (0_u64, 0, History::default());
    let read = |(job, wanted): &mut (Job, Range<usize>)| {
        // Even an empty range reads one header, so that foreign input is refused.
        while position < range.end.max(1)
            && let Some(block) = frames.next_block()?
        {
            let within = |at: u64| at.saturating_sub(position).min(block.len as u64) as usize;
            *wanted = within(range.start)..within(range.end.max(range.start));
            position += block.len as u64;
            if wanted.start == wanted.end && block.window == 0 {
                frames.skip_body(&block, &mut job.body)?;
            } else {
                options.admit(block.window)?;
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
        |(job, _), workspace| job.decode(workspace),
        |(job, wanted)| {
            let bytes = &job.complete(&mut history)?[wanted.clone()];
            original += bytes.len() as u64;
            sink.write_all(bytes)
                .and_then(|()| flush_if(options.flush_blocks, &mut sink))
                .map_err(Error::Write)
        },
    )?;
    sink.flush().map_err(Error::Write)?;
    Ok(Totals { original, compressed: frames.offset() })
}

fn flush_if(wanted: bool, sink: &mut impl Write) -> io::Result<()> {
    if wanted { sink.flush() } else { Ok(()) }
}
