//! Any gzip file, member by member through `flate2`.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};

use flate2::bufread::GzDecoder;

use super::MAGIC;
use crate::error::Error;

const BUFFER: usize = 256 << 10;

/// Why a gzip file could not be restored.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    /// `Read`, `Write`, `Truncated` or `TrailingData`, which mean what they do for `.huf`.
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

/// As [`decompress`], but other bytes after the last member are no error.
pub fn decode(source: impl Read, mut sink: impl Write) -> Result<Ending, ReadError> {
    match decompress(source, &mut sink) {
        Err(ReadError::Stream(Error::TrailingData { offset })) => {
            sink.flush().map_err(Error::Write)?;
            Ok(Ending::Ignored { offset })
        }
        other => other.map(|()| Ending::Clean),
    }
}

/// Restores all the members of `source` into `sink`. Only zero bytes may follow the last.
///
/// A member's checksum comes at its end, so on an error `sink` may already hold wrong bytes.
pub fn decompress(source: impl Read, mut sink: impl Write) -> Result<(), ReadError> {
    let mut input = Input { source: BufReader::with_capacity(BUFFER, source), offset: 0, failed: false };
    let mut restored = vec![0; BUFFER];
    for member in 1.. {
        let offset = input.offset;
        if member > 1 && input.peek()?.is_none_or(|byte| byte == 0) {
            break;
        }
        for expected in MAGIC {
            match input.peek()? {
                Some(byte) if byte == expected => input.consume(1),
                Some(_) if member > 1 => return Err(Error::TrailingData { offset }.into()),
                Some(_) => {
                    return Err(ReadError::Damaged { member, offset, reason: "no magic number".into() });
                }
                None => return Err(Error::Truncated { offset: input.offset }.into()),
            }
        }
        let mut decoder = GzDecoder::new(MAGIC.chain(&mut input));
        loop {
            match decoder.read(&mut restored) {
                Ok(0) => break,
                Ok(len) => sink.write_all(&restored[..len]).map_err(Error::Write)?,
                Err(error) => return Err(input.blame(error, member, offset)),
            }
        }
    }
    input.skip_padding()?;
    Ok(sink.flush().map_err(Error::Write)?)
}

/// The source, with what an error needs to be told from damage and to say where it is.
struct Input<R> {
    source: BufReader<R>,
    offset: u64,
    failed: bool,
}

impl<R: Read> Input<R> {
    fn peek(&mut self) -> Result<Option<u8>, Error> {
        Ok(self.fill_buf().map_err(Error::Read)?.first().copied())
    }

    fn skip_padding(&mut self) -> Result<(), Error> {
        while let Some(byte) = self.peek()? {
            if byte != 0 {
                return Err(Error::TrailingData { offset: self.offset });
            }
            self.consume(self.source.buffer().iter().take_while(|&&byte| byte == 0).count());
        }
        Ok(())
    }

    /// Finds the cause of an error from the decoder of the member that starts at `offset`.
    fn blame(&self, error: io::Error, member: u64, offset: u64) -> ReadError {
        if self.failed {
            Error::Read(error).into()
        } else if error.kind() == ErrorKind::UnexpectedEof {
            Error::Truncated { offset: self.offset }.into()
        } else {
            ReadError::Damaged { member, offset, reason: error.to_string() }
        }
    }
}

impl<R: Read> BufRead for Input<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while let Err(error) = self.source.fill_buf() {
            if error.kind() != ErrorKind::Interrupted {
                self.failed = true;
                return Err(error);
            }
        }
        Ok(self.source.buffer())
    }

    fn consume(&mut self, len: usize) {
        self.source.consume(len);
        self.offset += len as u64;
    }
}

impl<R: Read> Read for Input<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}
