//! What a query reads, and how.

use std::ffi::OsString;
use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Error, Result};
use crate::archive::zip::{self, NameEncoding, Reading, Zip};
use crate::formats::magic::Magic;
use crate::options::DecodeOptions;
use crate::source::{Skip, Stop};

/// More threads than this are used only when asked for.
const DEFAULT_THREADS: usize = 8;

/// A file or a stream, compressed or not. Its first bytes say which format it is in.
///
/// ```no_run
/// let input = huff::query::Input::open("logs.huf")?.only(["2026/*.log"]).threads(2);
/// # Ok::<(), huff::query::Error>(())
/// ```
#[must_use]
pub struct Input<'a> {
    source: Source<'a>,
    /// The suffix of its name, in small letters.
    suffix: OsString,
    pub(super) settings: Settings,
}

#[derive(Default)]
pub struct Settings {
    pub options: DecodeOptions,
    threads: usize,
    pub only: Vec<PathBuf>,
    names: Option<NameEncoding>,
    /// Set when nobody wants the output any more.
    pub cancel: Arc<Stop>,
}

impl Settings {
    pub fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get).min(DEFAULT_THREADS);
        NonZero::new(self.threads).map_or_else(cores, NonZero::get)
    }
}

impl<'a> Input<'a> {
    /// Opens the file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::from_file(File::open(&path).map_err(Error::reading)?).named(path.as_ref()))
    }

    /// Reads `file` from where it stands. If that is the start of a regular file, a query skips what it
    /// does not need.
    pub fn from_file(mut file: File) -> Self {
        // Files under `/proc` claim to be empty.
        let len = file.metadata().ok().filter(|file| file.is_file()).map_or(0, |file| file.len());
        match file.stream_position() {
            Ok(0) if len > 0 => Self::of(Source::File { file, len }),
            _ => Self::from_reader(file),
        }
    }

    /// Reads a stream, which needs no buffering. A `.zip` is first copied to a temporary file.
    ///
    /// A source that may stall should fail with [`Interrupted`](io::ErrorKind::Interrupted) now and then.
    /// The read is retried, and a query that has its answer need not wait for more input.
    pub fn from_reader(source: impl Read + Send + 'a) -> Self {
        Self::of(Source::Stream(Box::new(source)))
    }

    fn of(source: Source<'a>) -> Self {
        Self { source, suffix: OsString::new(), settings: Settings::default() }
    }

    pub(crate) fn named(self, path: &Path) -> Self {
        Self { suffix: path.extension().unwrap_or_default().to_ascii_lowercase(), ..self }
    }

    /// Sets how the input is decoded.
    pub fn options(mut self, options: DecodeOptions) -> Self {
        self.settings.options = options;
        self
    }

    /// Sets the most threads to use. The default, which 0 also stands for, is one a core and at most 8.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = threads;
        self
    }

    /// Reads only these entries of an archive: each path names a file or a directory, or is a glob. It is
    /// an error if one of them matches nothing.
    pub fn only(mut self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.settings.only = paths.into_iter().map(Into::into).collect();
        self
    }

    /// Sets the encoding of the names in a `.zip` that does not state it. Without this, it is guessed.
    pub fn zip_names(mut self, encoding: NameEncoding) -> Self {
        self.settings.names = Some(encoding);
        self
    }

    /// Looks at the first bytes.
    pub(super) fn recognize(self) -> Result<(Contents<'a>, Settings)> {
        let Self { source, suffix, settings } = self;
        let (head, source) = source.peek(&settings.cancel).map_err(Error::reading)?;
        let ends_as_zip = || matches!(&source, Source::File { file, .. } if zip::ends(file));
        let magic = match Magic::of(&head) {
            // A file whose start is damaged must not pass for text. Its reader says what is wrong with it.
            Magic::Unknown if suffix == "huf" => Magic::Huf { directory: false },
            // A launcher may stand in front of a zip, but any file may happen to end with one.
            Magic::Unknown if (suffix == "zip" || !settings.only.is_empty()) && ends_as_zip() => Magic::Zip,
            magic => magic,
        };
        let contents = match magic {
            Magic::Huf { directory: true } => Contents::HufArchive(source),
            Magic::Huf { directory: false } => Contents::Huf(source),
            Magic::Gzip | Magic::Foreign(_) | Magic::Unreadable { .. } => Contents::Compressed(source),
            Magic::Zip => {
                let (names, options) = (settings.names, settings.options.clone());
                let reading = Reading { names, options, ..Reading::default() };
                let zip = source.into_file().and_then(|file| Zip::open_with(file, &reading));
                Contents::Zip(zip.map_err(Error::reading)?)
            }
            Magic::Unknown => Contents::Plain(source),
        };
        if !settings.only.is_empty() && !matches!(contents, Contents::HufArchive(_) | Contents::Zip(_)) {
            return Err(Error::NotArchive);
        }
        Ok((contents, settings))
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Settings { options, threads, only, .. } = &self.settings;
        f.debug_struct("Input")
            .field("options", options)
            .field("threads", threads)
            .field("only", only)
            .finish_non_exhaustive()
    }
}

/// An input whose format is known.
pub enum Contents<'a> {
    Plain(Source<'a>),
    /// One stream of another compressor.
    Compressed(Source<'a>),
    Huf(Source<'a>),
    HufArchive(Source<'a>),
    Zip(Zip),
}

pub enum Source<'a> {
    /// A regular file that is read from its start.
    File {
        file: File,
        len: u64,
    },
    Stream(Box<dyn Read + Send + 'a>),
}

impl Source<'_> {
    /// The first bytes, and a source that still has them.
    fn peek(mut self, cancel: &Stop) -> io::Result<(Vec<u8>, Self)> {
        let (mut head, mut len) = (vec![0; Magic::LEN], 0);
        // A short line of text is no magic number, and its writer may be waiting for the answer.
        while len < Magic::LEN && !(head[..len].ends_with(b"\n") && head[..len].iter().all(is_text)) {
            match cancel.watch(&mut self).read(&mut head[len..]) {
                Ok(0) => {
                    // A terminal says only once that its input has ended.
                    self = Self::Stream(Box::new(io::empty()));
                    break;
                }
                Ok(read) => len += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        head.truncate(len);
        let source = match self {
            Self::File { mut file, len } => file.rewind().map(|()| Self::File { file, len })?,
            Self::Stream(rest) => Self::Stream(Box::new(io::Cursor::new(head.clone()).chain(rest))),
        };
        Ok((head, source))
    }

    fn into_file(self) -> io::Result<File> {
        match self {
            Self::File { file, .. } => Ok(file),
            Self::Stream(mut stream) => {
                let mut copy = tempfile::tempfile()?;
                io::copy(&mut stream, &mut copy).map(|_| copy)
            }
        }
    }
}

fn is_text(byte: &u8) -> bool {
    byte.is_ascii_graphic() || byte.is_ascii_whitespace()
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File { file, .. } => file.read(buffer),
            Self::Stream(stream) => stream.read(buffer),
        }
    }
}

impl Skip for Source<'_> {
    fn skip(&mut self, wanted: u64) -> io::Result<u64> {
        let Self::File { file, len } = self else { return Ok(0) };
        let start = file.stream_position()?;
        let skipped = wanted.min(len.saturating_sub(start));
        file.seek(SeekFrom::Start(start + skipped)).map(|_| skipped)
    }
}
