//! Any gzip file, member by member. The framing is read here, and `flate2` inflates what it holds.

use std::io::{BufRead, Read, Write};

use crc32fast::Hasher;
use flate2::{Decompress, FlushDecompress, Status};

use super::{DEFLATE, MAGIC};
use crate::error::Error;
use crate::source::LookAhead;

const BUFFER: usize = 256 << 10;

// The header's flags. The lowest, "probably text", means nothing to a reader.
const HEADER_CRC: u8 = 2;
const EXTRA: u8 = 4;
const NAME: u8 = 8;
const COMMENT: u8 = 16;
const RESERVED: u8 = 0xE0;

/// Why a gzip file could not be restored.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    /// `Read`, `Write` or `Truncated`, which mean what they do for `.huf`.
    #[error(transparent)]
    Stream(#[from] Error),
    /// A member, counted from 1, breaks a rule of the format or fails its checksum.
    #[error("gzip member {member} at offset {offset} is damaged: {reason}")]
    Damaged { member: u64, offset: u64, reason: String },
}

/// What follows the last member.
#[derive(Debug, PartialEq, Eq)]
pub enum Ending {
    /// Nothing, or the zeros that tapes and block devices add.
    Clean,
    /// Other bytes, from `offset` on. The members before them are whole.
    Ignored { offset: u64 },
}

/// Restores all the members of `source` into `sink`.
///
/// A member's checksum comes at its end, so on an error `sink` may already hold wrong bytes.
pub fn decode(source: impl Read, mut sink: impl Write) -> Result<Ending, ReadError> {
    let mut members = Members {
        input: LookAhead::new(source, BUFFER),
        inflater: Decompress::new(false),
        restored: vec![0; BUFFER],
        crc: Hasher::new(),
        member: 0,
        offset: 0,
    };
    loop {
        (members.member, members.offset) = (members.member + 1, members.input.offset());
        members.header()?;
        members.body(&mut sink)?;
        // Half a magic number is a member that was cut short.
        let next = members.input.peek(MAGIC.len()).map_err(Error::Read)?;
        if next != &MAGIC[..1] && !next.starts_with(&MAGIC) {
            break;
        }
    }
    sink.flush().map_err(Error::Write)?;
    match members.input.padding() {
        Ok(()) => Ok(Ending::Clean),
        Err(Error::TrailingData { offset }) => Ok(Ending::Ignored { offset }),
        Err(error) => Err(error.into()),
    }
}

struct Members<R> {
    input: LookAhead<R>,
    inflater: Decompress,
    restored: Vec<u8>,
    /// Of the header's bytes so far.
    crc: Hasher,
    /// The member being read, and where it starts.
    member: u64,
    offset: u64,
}

impl<R: Read> Members<R> {
    fn header(&mut self) -> Result<(), ReadError> {
        self.crc.reset();
        for expected in MAGIC {
            if self.take()? != [expected] {
                return Err(self.damaged("no magic number"));
            }
        }
        let [method, flags, _time_and_system @ ..] = self.take::<8>()?;
        if method != DEFLATE {
            return Err(self.damaged(format!("its method is {method}, and gzip has only {DEFLATE}, deflate")));
        }
        if flags & RESERVED != 0 {
            return Err(self.damaged(format!("it has the reserved flags {:#04x}", flags & RESERVED)));
        }
        if flags & EXTRA != 0 {
            let mut left = usize::from(u16::from_le_bytes(self.take()?));
            while left > 0 {
                left -= self.pass(|bytes| left.min(bytes.len()))?;
            }
        }
        // A name or a comment may have any length, so neither is kept.
        for _ in [NAME, COMMENT].iter().filter(|&flag| flags & flag != 0) {
            while self.pass(|bytes| memchr::memchr(0, bytes).unwrap_or(bytes.len()))? > 0 {}
            self.take::<1>()?;
        }
        let crc = self.crc.clone().finalize() as u16;
        if flags & HEADER_CRC != 0 && u16::from_le_bytes(self.take()?) != crc {
            return Err(self.damaged("its header fails its checksum"));
        }
        Ok(())
    }

    /// Inflates the member's data, and holds it against the trailer.
    fn body(&mut self, sink: &mut impl Write) -> Result<(), ReadError> {
        let mut crc = Hasher::new();
        self.inflater.reset(false);
        loop {
            let (before_in, before_out) = (self.inflater.total_in(), self.inflater.total_out());
            let coded = self.input.fill_buf().map_err(Error::Read)?;
            let ended = coded.is_empty();
            let status = self.inflater.decompress(coded, &mut self.restored, FlushDecompress::None);
            self.input.consume((self.inflater.total_in() - before_in) as usize);
            let restored = &self.restored[..(self.inflater.total_out() - before_out) as usize];
            crc.update(restored);
            sink.write_all(restored).map_err(Error::Write)?;
            match status {
                Ok(Status::StreamEnd) => break,
                Ok(_) if ended && restored.is_empty() => return Err(self.truncated()),
                Ok(_) => {}
                Err(error) => return Err(self.damaged(error.message().unwrap_or("invalid deflate data"))),
            }
        }
        let (stated_crc, stated_len) = (u32::from_le_bytes(self.take()?), u32::from_le_bytes(self.take()?));
        let (crc, len) = (crc.finalize(), self.inflater.total_out());
        if crc != stated_crc {
            return Err(self.damaged(format!("its checksum is {crc:08x}, not the stated {stated_crc:08x}")));
        }
        // The trailer holds the size modulo 2³².
        if len as u32 != stated_len {
            return Err(self.damaged(format!("it holds {len} bytes, not the stated {stated_len}")));
        }
        Ok(())
    }

    fn take<const N: usize>(&mut self) -> Result<[u8; N], ReadError> {
        let Some(&bytes) = self.input.peek(N).map_err(Error::Read)?.first_chunk() else {
            self.input.consume(N);
            return Err(self.truncated());
        };
        self.pass(|_| N)?;
        Ok(bytes)
    }

    /// Takes as many of the waiting bytes, of which there must be some, as `how_many` says.
    fn pass(&mut self, how_many: impl FnOnce(&[u8]) -> usize) -> Result<usize, ReadError> {
        let waiting = self.input.fill_buf().map_err(Error::Read)?;
        if waiting.is_empty() {
            return Err(self.truncated());
        }
        let len = how_many(waiting);
        self.crc.update(&waiting[..len]);
        self.input.consume(len);
        Ok(len)
    }

    fn truncated(&self) -> ReadError {
        Error::Truncated { offset: self.input.offset() }.into()
    }

    fn damaged(&self, reason: impl Into<String>) -> ReadError {
        ReadError::Damaged { member: self.member, offset: self.offset, reason: reason.into() }
    }
}
