//! Whole streams through the worker pool, in both directions.

use std::io::{self, Read, Write};
use std::ops::Range;

use super::chunk::Chunk;
use super::coder::Coder;
use super::frame_writer::FrameWriter;
use super::intake::Intake;
use super::ranges::{Restored, restore_ranges};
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
    mut sink: impl Write + Send,
    options: &Options,
    threads: usize,
) -> Result<Totals> {
    let mut intake = Intake::new(options)?;
    let stop = Stop::default();
    let mut chunks = Chunks::new(stop.watch(source), intake.chunk_size())
        .expecting(size)
        .with_patience(options.flush_timeout);
    let mut frame = FrameWriter::new(options);
    let read = |chunk: &mut Chunk| {
        intake.start(chunk);
        let Some(len) = chunks.fill(&mut chunk.input)? else { return Ok(None) };
        intake.close(chunk, chunks.has_ended())?;
        // After the last chunk, another thread would find nothing to do.
        Ok(Some(if chunk.is_last { 0 } else { len }))
    };
    pool::run(threads, &stop, read, Coder::encode, |chunk| {
        frame.queue(chunk);
        frame.send(chunk, &mut sink).map_err(Error::Write)?;
        flush_if(options.flush_timeout.is_some(), &mut sink).map_err(Error::Write)
    })?;
    frame.queue_end();
    frame.send(&Chunk::default(), &mut sink).and_then(|()| sink.flush()).map_err(Error::Write)?;
    let (original, compressed) = frame.sizes();
    Ok(Totals { original, compressed })
}

/// Writes the frame with the `index` of a directory that was compressed with `options`, and returns its size.
#[cfg(feature = "archive")]
pub fn compress_index(
    index: &[u8],
    sink: impl Write + Send,
    options: &Options,
    threads: usize,
) -> Result<u64> {
    let totals = compress_expecting(index, Some(index.len() as u64), sink, &options.for_index(), threads)?;
    Ok(totals.compressed)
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
    let totals = restore_ranges(source, &[range], options, threads, |restored| {
        let Restored::Content(bytes) = restored else { return Ok(()) };
        sink.write_all(bytes)?;
        flush_if(options.flush_blocks, &mut sink)
    })?;
    sink.flush().map_err(Error::Write)?;
    Ok(totals)
}

fn flush_if(wanted: bool, sink: &mut impl Write) -> io::Result<()> {
    if wanted { sink.flush() } else { Ok(()) }
}
