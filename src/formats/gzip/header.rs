//! The header of a member, both ways.

use std::io::{BufRead, Read};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crc32fast::Hasher;

use super::{DEFLATE, MAGIC, WHAT};
use crate::error::{Error, Result};
use crate::formats::engine::Flaw;
use crate::formats::joined::locate;
use crate::source::LookAhead;

// The flags. The lowest, "probably text", means nothing to a reader.
const HEADER_CRC: u8 = 2;
const EXTRA: u8 = 4;
pub(super) const NAME: u8 = 8;
const COMMENT: u8 = 16;
pub(super) const RESERVED: u8 = 0xE0;

/// The size of a header without optional fields.
pub(super) const FIXED: usize = 10;
const UNKNOWN_SYSTEM: u8 = 255;
/// A name or a comment may have any length. One that is longer than any path is not kept.
const MAX_TEXT: usize = 4096;

/// What a gzip file says about its original.
///
/// ```
/// use huff::gzip::{Header, Options, compress_stream};
///
/// let (header, mut packed) = (Header::new().name("a.txt"), Vec::new());
/// compress_stream(&b"text"[..], &mut packed, &Options::new().header(header.clone()), 1)?;
/// assert_eq!(Header::read(&packed[..])?, header);
/// # Ok::<(), huff::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Header {
    /// Its name. Read from a file, this may be any bytes, and a path to anywhere.
    pub name: Option<Vec<u8>>,
    /// When it was last modified. Only whole seconds from 1970 to 2106 are recorded.
    pub modified: Option<SystemTime>,
}

impl Header {
    /// No name and no time.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the name. Compressing fails with [`Error::InvalidOption`] if it has a zero byte.
    pub fn name(self, name: impl Into<Vec<u8>>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Sets the time.
    pub fn modified(self, modified: SystemTime) -> Self {
        Self { modified: Some(modified), ..self }
    }

    /// Reads the header at the start of a gzip file. It may read ahead in `source`.
    pub fn read(source: impl Read) -> Result<Self> {
        let mut input = LookAhead::new(source, MAX_TEXT);
        Self::parse(&mut input).map_err(|flaw| locate(flaw, WHAT, 1, 0, input.offset()))
    }

    pub(super) fn parse(input: &mut LookAhead<impl Read>) -> Result<Self, Flaw> {
        let mut fields = Fields { input, crc: Hasher::new() };
        for expected in MAGIC {
            if fields.take()? != [expected] {
                return Err(Flaw::damaged("no magic number"));
            }
        }
        let [method, flags, time @ .., _level, _system] = fields.take::<8>()?;
        if method != DEFLATE {
            return Err(Flaw::Damaged(format!(
                "its method is {method}, and gzip has only {DEFLATE}, deflate"
            )));
        }
        if flags & RESERVED != 0 {
            return Err(Flaw::Damaged(format!("it has the reserved flags {:#04x}", flags & RESERVED)));
        }
        if flags & EXTRA != 0 {
            let mut left = usize::from(u16::from_le_bytes(fields.take()?));
            while left > 0 {
                left -= fields.pass(|bytes| left.min(bytes.len()))?;
            }
        }
        let name = if flags & NAME != 0 { fields.text()? } else { None };
        if flags & COMMENT != 0 {
            fields.text()?;
        }
        let crc = fields.crc.clone().finalize() as u16;
        if flags & HEADER_CRC != 0 && u16::from_le_bytes(fields.take()?) != crc {
            return Err(Flaw::damaged("its header fails its checksum"));
        }
        let seconds = u64::from(u32::from_le_bytes(time));
        Ok(Self { name, modified: (seconds > 0).then(|| UNIX_EPOCH + Duration::from_secs(seconds)) })
    }

    pub(super) fn to_bytes(&self, level: u32) -> Result<Vec<u8>> {
        let fastest_or_smallest = match level {
            1 => 4,
            9 => 2,
            _ => 0,
        };
        let since_1970 = self.modified.and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        let seconds = since_1970.and_then(|time| u32::try_from(time.as_secs()).ok()).unwrap_or(0);
        let mut bytes = vec![MAGIC[0], MAGIC[1], DEFLATE, if self.name.is_some() { NAME } else { 0 }];
        bytes.extend(seconds.to_le_bytes());
        bytes.extend([fastest_or_smallest, UNKNOWN_SYSTEM]);
        if let Some(name) = &self.name {
            if name.contains(&0) {
                return Err(Error::InvalidOption("a name in a gzip header cannot have a zero byte".into()));
            }
            bytes.extend(name);
            bytes.push(0);
        }
        Ok(bytes)
    }
}

/// Takes the next `N` bytes.
pub(super) fn take<const N: usize>(input: &mut LookAhead<impl Read>) -> Result<[u8; N], Flaw> {
    let bytes = input.peek(N)?.first_chunk().copied();
    input.consume(N);
    bytes.ok_or(Flaw::Truncated)
}

/// Takes the bytes of a header, and keeps their checksum.
struct Fields<'a, R> {
    input: &'a mut LookAhead<R>,
    crc: Hasher,
}

impl<R: Read> Fields<'_, R> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N], Flaw> {
        take(self.input).inspect(|bytes: &[u8; N]| self.crc.update(bytes))
    }

    /// Takes as many of the waiting bytes, of which there must be some, as `how_many` says.
    fn pass(&mut self, how_many: impl FnOnce(&[u8]) -> usize) -> Result<usize, Flaw> {
        let waiting = self.input.fill_buf()?;
        if waiting.is_empty() {
            return Err(Flaw::Truncated);
        }
        let len = how_many(waiting);
        self.crc.update(&waiting[..len]);
        self.input.consume(len);
        Ok(len)
    }

    /// Takes a string and the zero that ends it.
    fn text(&mut self) -> Result<Option<Vec<u8>>, Flaw> {
        let mut text = Vec::new();
        let mut up_to_zero = |bytes: &[u8]| {
            let len = memchr::memchr(0, bytes).unwrap_or(bytes.len());
            text.extend(bytes[..len].iter().take(MAX_TEXT + 1 - text.len()));
            len
        };
        while self.pass(&mut up_to_zero)? > 0 {}
        self.take::<1>()?;
        Ok(Some(text).filter(|text| text.len() <= MAX_TEXT))
    }
}
