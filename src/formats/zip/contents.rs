//! Reads the contents of one entry, and holds them to the size and the checksum that it claims.

use std::io::{self, ErrorKind, Read};

use flate2::{Decompress, FlushDecompress, Status};
use rawzip::CompressionMethod;

use super::locate::Reader;
use super::member::Member;

pub(super) const OVERLAPS: &str = "overlaps another entry or the central directory";
const BUFFER: usize = 256 << 10;

pub enum Fault {
    /// What is wrong with the entry, in words that follow its name.
    Entry(String),
    Read(io::Error),
    /// From the caller's function.
    Write(io::Error),
}

/// One thread's state and buffers.
pub struct Inflater {
    state: Decompress,
    input: Vec<u8>,
    output: Vec<u8>,
}

impl Default for Inflater {
    fn default() -> Self {
        Self { state: Decompress::new(false), input: vec![0; BUFFER], output: vec![0; BUFFER] }
    }
}

impl Reader {
    /// Gives the contents of `member` to `each`, piece by piece, and never more than it claims to have.
    /// They are sound only if this succeeds.
    pub fn copy(
        &self,
        member: &Member,
        inflater: &mut Inflater,
        mut each: impl FnMut(&[u8]) -> io::Result<()>,
    ) -> Result<(), Fault> {
        member.obstacle().map_or(Ok(()), |obstacle| Err(Fault::Entry(obstacle)))?;
        let entry = self.0.get_entry(member.wayfinder).map_err(|error| match error.into_kind() {
            rawzip::ErrorKind::IO(cause) if cause.kind() != ErrorKind::UnexpectedEof => Fault::Read(cause),
            _ => damaged("its header is missing"),
        })?;
        let (start, end) = entry.compressed_data_range();
        if end > member.room.end {
            return Err(Fault::Entry(OVERLAPS.into()));
        }
        let (mut crc, mut left) = (crc32fast::Hasher::new(), member.size);
        let mut pass = |bytes: &[u8]| {
            let too_long =
                || Fault::Entry(format!("is longer than the {} bytes that it claims", member.size));
            left = left.checked_sub(bytes.len() as u64).ok_or_else(too_long)?;
            crc.update(bytes);
            each(bytes).map_err(Fault::Write)
        };
        let mut source = entry.reader();
        if member.method == CompressionMethod::DEFLATE && start < end {
            inflater.inflate(source, pass)?;
        } else {
            while let len @ 1.. = source.read(&mut inflater.input).map_err(Fault::Read)? {
                pass(&inflater.input[..len])?;
            }
        }
        if left > 0 {
            return Err(damaged(&format!(
                "it has {} bytes of the {} that it claims",
                member.size - left,
                member.size
            )));
        }
        if crc.finalize() == member.crc { Ok(()) } else { Err(damaged("its checksum is wrong")) }
    }
}

impl Inflater {
    fn inflate(
        &mut self,
        mut source: impl Read,
        mut pass: impl FnMut(&[u8]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.state.reset(false);
        let mut waiting = 0..0;
        loop {
            if waiting.is_empty() {
                waiting = 0..source.read(&mut self.input).map_err(Fault::Read)?;
            }
            let before = (self.state.total_in(), self.state.total_out());
            let status = self
                .state
                .decompress(&self.input[waiting.clone()], &mut self.output, FlushDecompress::None)
                .map_err(|_| damaged("its DEFLATE stream is invalid"))?;
            let (taken, made) = (self.state.total_in() - before.0, self.state.total_out() - before.1);
            waiting.start += taken as usize;
            pass(&self.output[..made as usize])?;
            match status {
                Status::StreamEnd => return Ok(()),
                _ if taken == 0 && made == 0 => return Err(damaged("its DEFLATE stream stops short")),
                _ => {}
            }
        }
    }
}

fn damaged(reason: &str) -> Fault {
    Fault::Entry(format!("is damaged: {reason}"))
}
