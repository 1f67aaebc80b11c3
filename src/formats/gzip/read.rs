//! Any gzip file, member by member. The framing is read here, and `flate2` inflates what it holds.

use std::fmt;
use std::io::{self, Read};

use crc32fast::Hasher;

use super::header::{Header, take};
use super::{MAGIC, WHAT, stray};
use crate::formats::engine::{Deflate, Flaw, Stream};
use crate::formats::joined::{self, BUFFER, Joined, Next};
use crate::source::LookAhead;

/// Restores all the members of a gzip file. The source needs no buffering.
///
/// A member's checksum comes at its end, so bytes are sound only once that has been read. Bad input
/// gives an [`io::Error`] that wraps an [`Error`](crate::Error), and after it every read fails.
pub struct Decoder<R: Read>(Joined<R, Member>);

impl<R: Read> Decoder<R> {
    /// Wraps `source` without reading from it.
    pub fn new(source: R) -> Self {
        Self(Joined::new(LookAhead::new(source, BUFFER), Member::default()))
    }

    /// Once all has been read: where the bytes start that follow the last member and are not zeros.
    /// They are ignored, as gzip ignores them, unless they hold a further member, which is damage.
    pub fn ignored_from(&self) -> Option<u64> {
        self.0.ignored_from()
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        self.0.read(output)
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}

pub struct Member {
    is_past_header: bool,
    stream: Stream,
    /// Of what the member has given so far.
    crc: Hasher,
    len: u64,
}

impl Default for Member {
    fn default() -> Self {
        Self { is_past_header: false, stream: Stream::new(Deflate::default()), crc: Hasher::new(), len: 0 }
    }
}

impl Member {
    fn check_trailer(&self, input: &mut LookAhead<impl Read>) -> Result<(), Flaw> {
        let (stated_crc, stated_len) = (u32::from_le_bytes(take(input)?), u32::from_le_bytes(take(input)?));
        let (crc, len) = (self.crc.clone().finalize(), self.len);
        if crc != stated_crc {
            return Err(Flaw::Damaged(format!("its checksum is {crc:08x}, not the stated {stated_crc:08x}")));
        }
        // The trailer holds the size modulo 2³².
        if len as u32 != stated_len {
            return Err(Flaw::Damaged(format!("it holds {len} bytes, not the stated {stated_len}")));
        }
        Ok(())
    }
}

impl joined::Member for Member {
    fn what(&self) -> &'static str {
        WHAT
    }

    fn read(&mut self, input: &mut LookAhead<impl Read>, output: &mut [u8]) -> Result<usize, Flaw> {
        if !self.is_past_header {
            let _ = Header::parse(input)?;
            self.is_past_header = true;
        }
        let len = self.stream.read(input, output)?;
        self.crc.update(&output[..len]);
        self.len += len as u64;
        if len == 0 {
            self.check_trailer(input)?;
        }
        Ok(len)
    }

    fn next(&mut self, input: &mut LookAhead<impl Read>) -> Result<Next, Flaw> {
        // Half a magic number is a member that was cut short.
        let next = input.peek(MAGIC.len())?;
        if next != &MAGIC[..1] && !next.starts_with(&MAGIC) {
            return stray::judge(input);
        }
        self.stream.reset();
        self.crc.reset();
        (self.is_past_header, self.len) = (false, 0);
        Ok(Next::Member)
    }
}
