//! One member, in pieces. Each piece ends on a byte boundary, so pieces simply concatenate.

use std::fmt;
use std::io::{self, Read, Write};

use crc32fast::Hasher;

use super::Options;
use super::deflate::{Coder, HISTORY, PIECE, Piece, Settings};
use crate::buffer::Buffer;
use crate::error::{Error, Result};
use crate::frame::Totals;
use crate::pool;
use crate::source::{Chunks, Stop};

/// Compresses all of `source` into `sink` as one gzip member, on up to `threads` threads, which do not
/// affect the output. It flushes the sink, and neither side needs buffering.
pub fn compress_stream(
    source: impl Read + Send,
    sink: impl Write + Send,
    options: &Options,
    threads: usize,
) -> Result<Totals> {
    let settings = Settings::new(options.level, options.verify)?;
    let mut member = Member::new(sink, options)?;
    let stop = Stop::default();
    let mut chunks = Chunks::new(stop.watch(source), PIECE);
    let (mut history, mut offset) = (Vec::new(), 0);
    pool::run(
        threads,
        &stop,
        |job: &mut Job| {
            let read = chunks.next(&mut job.input)?;
            (job.offset, job.is_last) = (offset, job.input.len() < PIECE);
            offset += job.input.len() as u64;
            std::mem::swap(&mut job.history, &mut history);
            history.clear();
            history.extend_from_slice(job.tail());
            Ok(read)
        },
        |job, coder| job.deflate(coder, settings),
        |job| member.put(job),
    )?;
    if !member.has_ended {
        let mut end = Job { offset, is_last: true, ..Job::default() };
        end.deflate(&mut Coder::default(), settings)?;
        member.put(&end)?;
    }
    member.finish()
}

/// Compresses what is written to it as one gzip member, on the caller's thread.
///
/// Call [`finish`](Self::finish): dropping it leaves the file cut short. Unless it is flushed, it gives
/// the same bytes as [`compress_stream`]. After a failure, every call fails.
pub struct Encoder<W: Write> {
    member: Member<W>,
    settings: Settings,
    coder: Coder,
    job: Job,
    has_failed: bool,
}

impl<W: Write> Encoder<W> {
    /// Wraps `sink` without writing to it.
    pub fn new(sink: W, options: &Options) -> Result<Self> {
        let (settings, member) = (Settings::new(options.level, options.verify)?, Member::new(sink, options)?);
        Ok(Self { member, settings, coder: Coder::default(), job: Job::default(), has_failed: false })
    }

    /// Writes the rest and the trailer, flushes the sink, and gives it back.
    pub fn finish(mut self) -> Result<W> {
        if self.job.input.len() == PIECE {
            self.put_piece()?;
        }
        self.job.is_last = true;
        self.put_piece()?;
        self.member.finish()?;
        Ok(self.member.sink)
    }

    fn put_piece(&mut self) -> Result<()> {
        if self.has_failed {
            return Err(Error::Write(io::Error::other("an earlier write has failed")));
        }
        let job = &mut self.job;
        let written = job.deflate(&mut self.coder, self.settings).and_then(|()| self.member.put(job));
        self.has_failed = written.is_err();
        written?;
        job.history = job.tail().to_vec();
        job.offset += job.input.len() as u64;
        job.input.clear();
        Ok(())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.has_failed || self.job.input.len() == PIECE {
            self.put_piece()?;
        }
        let len = bytes.len().min(PIECE - self.job.input.len());
        self.job.input.extend_from_slice(&bytes[..len]);
        Ok(len)
    }

    /// Makes all that has been written so far readable from the sink.
    fn flush(&mut self) -> io::Result<()> {
        if !self.job.input.is_empty() {
            self.put_piece()?;
        }
        self.member.sink.flush()
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("totals", &self.member.totals).finish_non_exhaustive()
    }
}

#[derive(Default)]
struct Job {
    history: Vec<u8>,
    input: Buffer,
    /// Where the input starts in the original.
    offset: u64,
    is_last: bool,
    output: Buffer,
    crc: Hasher,
}

impl Job {
    /// The history of the next piece.
    fn tail(&self) -> &[u8] {
        &self.input[self.input.len().saturating_sub(HISTORY)..]
    }

    fn deflate(&mut self, coder: &mut Coder, settings: Settings) -> Result<()> {
        self.crc.reset();
        self.crc.update(&self.input);
        // Enough for most pieces, which spares growing from one to the next.
        self.output.clear_for(self.input.len() / 2 * 3);
        let piece = Piece { history: &self.history, bytes: &self.input, last: self.is_last };
        coder.code(piece, self.offset, settings, &mut self.output)
    }
}

/// Puts the framing around the pieces.
struct Member<W> {
    sink: W,
    /// It waits for the first piece, so that a source that cannot be read leaves no output.
    header: Vec<u8>,
    crc: Hasher,
    totals: Totals,
    has_ended: bool,
}

impl<W: Write> Member<W> {
    fn new(sink: W, options: &Options) -> Result<Self> {
        let header = options.header.to_bytes(options.level)?;
        let totals = Totals { original: 0, compressed: 0 };
        Ok(Self { sink, header, crc: Hasher::new(), totals, has_ended: false })
    }

    fn put(&mut self, job: &Job) -> Result<()> {
        self.crc.combine(&job.crc);
        self.totals.original += job.input.len() as u64;
        self.has_ended = job.is_last;
        let header = std::mem::take(&mut self.header);
        self.write(&header)?;
        self.write(&job.output)
    }

    fn finish(&mut self) -> Result<Totals> {
        // The trailer holds the size modulo 2³².
        let trailer = [self.crc.clone().finalize(), self.totals.original as u32];
        self.write(trailer.map(u32::to_le_bytes).as_flattened())?;
        self.sink.flush().map_err(Error::Write)?;
        Ok(self.totals)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.totals.compressed += bytes.len() as u64;
        self.sink.write_all(bytes).map_err(Error::Write)
    }
}
