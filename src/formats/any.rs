//! One reader for every compressed stream that `huff` knows.

use std::fmt;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use super::engine::{Bzip2, Flaw, Stream, Xz, Zstd};
use super::gzip;
use super::joined::{BUFFER, Joined, Member, Next, pass_zeros};
use super::magic::Magic;
use crate::error::{Error, Result};
use crate::frame;
use crate::options::DecodeOptions;
use crate::source::LookAhead;

/// A format that holds one stream of bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Codec {
    /// `.huf`. That of a directory holds a tar stream.
    Huf,
    /// `.gz`.
    Gzip,
    /// `.zst`, without a dictionary.
    Zstd,
    /// `.xz`.
    Xz,
    /// `.bz2`.
    Bzip2,
}

impl Codec {
    /// The format of a file that starts with `head`. Ten bytes are enough to tell.
    pub fn of(head: &[u8]) -> Option<Self> {
        match Magic::of(head) {
            Magic::Huf { .. } => Some(Self::Huf),
            Magic::Gzip => Some(Self::Gzip),
            Magic::Foreign(codec) => Some(codec),
            Magic::Zip | Magic::Unreadable { .. } | Magic::Unknown => None,
        }
    }

    /// The usual suffix of its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Huf => "huf",
            Self::Gzip => "gz",
            Self::Zstd => "zst",
            Self::Xz => "xz",
            Self::Bzip2 => "bz2",
        }
    }
}

impl fmt::Display for Codec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Huf => "huf",
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
        })
    }
}

/// Reads the original of a source in any [`Codec`], and gives a source that is not compressed as it is.
///
/// Joined streams are read as one. Bad input gives an [`io::Error`] that wraps an [`Error`], and after it
/// every read fails. Only `.huf` checks bytes before it gives them: the others are sound once the end
/// has been read. The source needs no buffering.
pub struct Decoder<R: Read> {
    codec: Option<Codec>,
    inner: Inner<R>,
}

enum Inner<R: Read> {
    Plain(LookAhead<R>),
    Huf(Box<frame::Decoder<LookAhead<R>>>),
    Gzip(BufReader<Joined<R, gzip::Member>>),
    Foreign(BufReader<Joined<R, Foreign>>),
}

impl<R: Read> Decoder<R> {
    /// Reads the first bytes of `source` to tell its format.
    ///
    /// A `.zip`, or a compressed format that cannot be read, such as lz4, fails with an [`Error::Read`]
    /// of the kind [`ErrorKind::Unsupported`].
    pub fn new(source: R) -> Result<Self> {
        Self::with_options(source, &DecodeOptions::new())
    }

    /// Like [`new`](Self::new). The [limit on the window](DecodeOptions::window_limit) holds for zstd
    /// and xz too.
    pub fn with_options(source: R, options: &DecodeOptions) -> Result<Self> {
        let mut input = LookAhead::new(source, BUFFER);
        let head = input.peek(Magic::LEN).map_err(Error::Read)?;
        let unsupported = |reason| Err(Error::Read(io::Error::new(ErrorKind::Unsupported, reason)));
        match Magic::of(head) {
            Magic::Zip => unsupported("is a .zip, which holds files and not one stream".into()),
            Magic::Unreadable { format, program } => {
                unsupported(format!("is in {format} format, which huff does not read; try {program}"))
            }
            _ => Self::start(Codec::of(head), input, options),
        }
    }

    /// For a source that is taken to be in `codec`, whatever it starts with.
    #[cfg(feature = "cli")]
    pub(crate) fn of(codec: Codec, source: R, options: &DecodeOptions) -> Result<Self> {
        Self::start(Some(codec), LookAhead::new(source, BUFFER), options)
    }

    fn start(codec: Option<Codec>, input: LookAhead<R>, options: &DecodeOptions) -> Result<Self> {
        let foreign = |input, what, stream| {
            Inner::Foreign(BufReader::with_capacity(BUFFER, Joined::new(input, Foreign { what, stream })))
        };
        let limit = options.window_limit;
        let inner = match codec {
            None => Inner::Plain(input),
            Some(Codec::Huf) => Inner::Huf(Box::new(frame::Decoder::with_options(input, options)?)),
            Some(Codec::Gzip) => {
                Inner::Gzip(BufReader::with_capacity(BUFFER, Joined::new(input, gzip::Member::default())))
            }
            Some(Codec::Zstd) => foreign(input, "zstd frame", Stream::new(Zstd::new(limit))),
            Some(Codec::Xz) => foreign(input, "xz stream", Stream::new(Xz::new(limit))),
            Some(Codec::Bzip2) => foreign(input, "bzip2 stream", Stream::new(Bzip2::default())),
        };
        Ok(Self { codec, inner })
    }

    /// The format of the source, or `None` if it is not compressed.
    pub fn codec(&self) -> Option<Codec> {
        self.codec
    }

    /// Once all has been read: where the bytes start that follow gzip data and are no part of it. In
    /// the other formats such bytes are an error.
    pub fn ignored_from(&self) -> Option<u64> {
        if let Inner::Gzip(members) = &self.inner { members.get_ref().ignored_from() } else { None }
    }

    fn inner(&mut self) -> &mut dyn BufRead {
        match &mut self.inner {
            Inner::Plain(reader) => reader,
            Inner::Huf(reader) => reader,
            Inner::Gzip(reader) => reader,
            Inner::Foreign(reader) => reader,
        }
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        self.inner().read(output)
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.inner().fill_buf()
    }

    fn consume(&mut self, len: usize) {
        self.inner().consume(len);
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("codec", &self.codec).finish_non_exhaustive()
    }
}

/// A format whose engine reads all of a member, with its header and its checksum.
struct Foreign {
    what: &'static str,
    stream: Stream,
}

impl Member for Foreign {
    fn what(&self) -> &'static str {
        self.what
    }

    fn read(&mut self, input: &mut LookAhead<impl Read>, output: &mut [u8]) -> Result<usize, Flaw> {
        self.stream.read(input, output)
    }

    /// Anything but zeros must be a member, so that one with a damaged start is never passed over.
    fn next(&mut self, input: &mut LookAhead<impl Read>) -> Result<Next, Flaw> {
        if pass_zeros(input)? {
            return Ok(Next::End);
        }
        self.stream.reset();
        Ok(Next::Member)
    }
}
