//! Reads the contents of one entry, and holds them to the size and the checksum that it claims.

use std::io::{self, Read};
use std::ops::Range;

use crc32fast::Hasher;

use super::WRAP;
use super::member::Member;
use super::record::{DEFLATED, IS_ENCRYPTED, LZMA_HAS_END_MARK, STORED};
use super::source::{Source, Span};
use crate::error::Error;
use crate::formats::engine::{Bzip2, Deflate, Deflate64, Flaw, Lzma, Stream, Xz, Zstd};
use crate::formats::joined::BUFFER;

// The methods that are only read. zstd had another number at first.
const DEFLATE64: u16 = 9;
const BZIP2: u16 = 12;
const LZMA: u16 = 14;
const OLD_ZSTD: u16 = 20;
const ZSTD: u16 = 93;
const XZ: u16 = 95;

/// Why an entry cannot be read. The reasons are words that follow its name.
pub enum Fault {
    Refused(String),
    Damaged(String),
    Read(io::Error),
}

impl Member {
    /// Why its contents cannot be read, whether or not they are sound.
    pub fn obstacle(&self) -> Option<String> {
        if self.record.flags & IS_ENCRYPTED != 0 {
            return Some("is encrypted, and huff does not decrypt; try unzip or 7z".into());
        }
        let name = match self.record.method {
            STORED | DEFLATED | DEFLATE64 | BZIP2 | LZMA | OLD_ZSTD | ZSTD | XZ => return None,
            1 => " (shrink)",
            2..=5 => " (reduce)",
            6 => " (implode)",
            98 => " (PPMd)",
            _ => "",
        };
        Some(format!("uses method {}{name}, which huff does not read; try 7z", self.record.method))
    }
}

/// Reads one entry after another, and keeps its buffers in between.
pub struct Contents {
    input: Span,
    window_limit: u64,
    /// The method of the last entry that was not stored, and its decoder.
    decoder: Option<(u16, Stream)>,
    output: Vec<u8>,
    unread: Range<usize>,
    entry: Progress,
}

/// What an entry claims, and what has come of it so far.
#[derive(Default)]
struct Progress {
    is_stored: bool,
    size: u64,
    size_may_wrap: bool,
    crc: u32,
    made: u64,
    hasher: Hasher,
}

impl Contents {
    pub fn new(source: &Source, window_limit: u64) -> Self {
        let (input, entry) = (source.span(0..0), Progress::default());
        Self { input, window_limit, decoder: None, output: Vec::new(), unread: 0..0, entry }
    }

    /// Goes to the start of `member`.
    pub fn start(&mut self, member: &Member) -> Result<(), Fault> {
        member.obstacle().map_or(Ok(()), |obstacle| Err(Fault::Refused(obstacle)))?;
        let (record, size, limit) = (&member.record, member.size, self.window_limit);
        // Some writers name a method for what is empty, and put no stream.
        let is_stored = record.method == STORED || member.data.is_empty();
        match (&mut self.decoder, record.method) {
            _ if is_stored => {}
            (Some((last, stream)), method) if *last == method && method != LZMA => stream.reset(),
            (decoder, method) => {
                let stream = match method {
                    DEFLATE64 => Stream::new(Deflate64::default()),
                    BZIP2 => Stream::new(Bzip2::default()),
                    LZMA => Stream::new(Lzma::new(size, record.flags & LZMA_HAS_END_MARK != 0, limit)),
                    OLD_ZSTD | ZSTD => Stream::new(Zstd::new(limit)),
                    XZ => Stream::new(Xz::new(limit)),
                    _ => Stream::new(Deflate::default()),
                };
                *decoder = Some((method, stream));
            }
        }
        self.input.move_to(member.data.clone());
        self.output.resize(self.output.len().max(size.saturating_add(1).min(BUFFER as u64) as usize), 0);
        self.unread = 0..0;
        let size_may_wrap = member.size_may_wrap();
        self.entry = Progress { is_stored, size, size_may_wrap, crc: record.crc, ..Progress::default() };
        Ok(())
    }

    /// The next bytes, as [`io::BufRead`] gives them. They are sound only once it has given none.
    pub fn fill(&mut self) -> Result<&[u8], Fault> {
        if self.unread.is_empty() {
            let len = self.decode().map_err(fault)?;
            self.entry.add(&self.output[..len])?;
            self.unread = 0..len;
        }
        Ok(&self.output[self.unread.clone()])
    }

    pub fn consume(&mut self, len: usize) {
        self.unread.start += len.min(self.unread.len());
    }

    fn decode(&mut self) -> Result<usize, Flaw> {
        let Some((method, stream)) = self.decoder.as_mut().filter(|_| !self.entry.is_stored) else {
            return Ok(self.input.read(&mut self.output)?);
        };
        // Writers with several threads join streams of these methods.
        let may_be_joined = [BZIP2, OLD_ZSTD, ZSTD, XZ].contains(method);
        loop {
            match stream.read(&mut self.input, &mut self.output)? {
                0 if may_be_joined && self.entry.made < self.entry.size => stream.reset(),
                len => return Ok(len),
            }
        }
    }
}

impl Progress {
    /// Takes the next `bytes`, or none for the end.
    fn add(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.made += bytes.len() as u64;
        self.hasher.update(bytes);
        let Self { size, made, .. } = *self;
        let has_wrapped = self.size_may_wrap && (!bytes.is_empty() || made % WRAP == size % WRAP);
        if made > size && !has_wrapped {
            return Err(Fault::Damaged(format!("is longer than the {size} bytes that it claims")));
        }
        match bytes {
            [] if made < size => Err(damaged(&format!("it has {made} bytes of the {size} that it claims"))),
            [] if self.hasher.clone().finalize() != self.crc => Err(damaged("its checksum is wrong")),
            _ => Ok(()),
        }
    }
}

fn fault(flaw: Flaw) -> Fault {
    match flaw {
        Flaw::Truncated => damaged("its stream stops short"),
        Flaw::Damaged(reason) => damaged(&reason),
        Flaw::Other(Error::Read(cause)) if cause.kind() != io::ErrorKind::Unsupported => Fault::Read(cause),
        Flaw::Other(error) => Fault::Refused(error.to_string()),
    }
}

fn damaged(reason: &str) -> Fault {
    Fault::Damaged(format!("is damaged: {reason}"))
}
