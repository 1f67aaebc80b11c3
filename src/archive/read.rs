//! An archive of either format, open to be listed, read and unpacked.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::entry::{Entry, Kind, key};
use super::entry_reader::EntryReader;
use super::error::{Error, Result};
use super::huf::{self, Catalog};
use super::namesakes::Namesakes;
use super::options::{Format, UnpackOptions};
use super::tree::Destination;
use super::zip::{self, NameEncoding, Zip};
use super::{Report, Watch};
use crate::formats::magic::Magic;
use crate::formats::zip::ReadAt;
use crate::options::DecodeOptions;
use crate::source::{Seeking, Sequential};
use crate::system::permissions::Access;

/// A `.zip`, or the `.huf` of a directory, in a file. Threads can share it.
pub struct Archive {
    contents: Contents,
    /// Who can read the file.
    access: Access,
}

enum Contents {
    Huf { file: Shared, options: DecodeOptions, catalog: OnceLock<Catalog> },
    Zip(Zip),
}

const UNWATCHED: Watch = &|_| Ok(());

impl Archive {
    /// Opens the archive at `path`, whose format is told by its bytes.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_file(File::open(path)?, &DecodeOptions::new())
    }

    /// Takes a regular file. The `options` give a `.huf` its base and its limit on memory.
    pub fn from_file(file: File, options: &DecodeOptions) -> Result<Self> {
        Self::new(file, options, None)
    }

    /// Like [`from_file`](Self::from_file), but names in a `.zip` that do not say which encoding they
    /// are in have this one. Otherwise it is guessed.
    pub fn with_name_encoding(file: File, options: &DecodeOptions, names: NameEncoding) -> Result<Self> {
        Self::new(file, options, Some(names))
    }

    fn new(file: File, options: &DecodeOptions, names: Option<NameEncoding>) -> Result<Self> {
        let (access, options) = (Access::fresh().narrowed_by(&file)?, options.clone());
        let contents = match format_of(&file)? {
            Format::Huf => Contents::Huf { file: Shared::new(file), options, catalog: OnceLock::new() },
            Format::Zip => {
                Contents::Zip(Zip::open_with(file, &zip::Reading { names, options, is_lenient: false })?)
            }
        };
        Ok(Self { contents, access })
    }

    /// Which of the two it is.
    pub fn format(&self) -> Format {
        match self.contents {
            Contents::Huf { .. } => Format::Huf,
            Contents::Zip(_) => Format::Zip,
        }
    }

    /// The entries in the order of the archive, without those that a later namesake supersedes.
    ///
    /// A `.huf` without an index, as level 1 and releases up to 1.1.0 write it, is decoded for this once.
    pub fn entries(&self) -> Result<Vec<Entry>> {
        Ok(self.current()?.into_iter().map(|(_, entry)| entry.clone()).collect())
    }

    /// The contents of the file at `path`, or of the one that it is a hard link to. Only the blocks that
    /// they lie in are decoded.
    pub fn reader(&self, path: impl AsRef<Path>) -> Result<EntryReader> {
        let path = path.as_ref();
        let found = self.current()?.into_iter().find(|(_, entry)| key(&entry.path) == key(path));
        let (number, entry) = found.ok_or_else(|| Error::NoEntry { path: path.into() })?;
        let expect_file = |entry: &Entry| match entry.kind {
            Kind::File { .. } => Ok(()),
            _ => Err(Error::RefusedEntry { path: path.into(), reason: "is not a regular file".into() }),
        };
        match &self.contents {
            Contents::Huf { file, options, catalog } => {
                let listed = cached(catalog, file, options, 1, UNWATCHED)?.resolve(number);
                expect_file(&listed.entry)?;
                EntryReader::of_huf(file.clone(), options, listed)
            }
            Contents::Zip(zip) => {
                expect_file(entry).and_then(|()| Ok(EntryReader::of_zip(zip.read(number)?)))
            }
        }
    }

    /// Makes `destination` a copy of the archive's root, or fails and leaves it as it was.
    ///
    /// Nothing is written outside it, whatever the archive says.
    pub fn unpack(&self, destination: impl AsRef<Path>, options: &UnpackOptions) -> Result<Report> {
        self.unpack_to(&options.destination(destination.as_ref(), &self.access), &|done| {
            options.progress.tell(done)
        })
    }

    /// Decodes and checks everything, and writes nothing. Of the `options` only threads and progress count.
    pub fn test(&self, options: &UnpackOptions) -> Result<()> {
        let (threads, watch) = (options.threads, &|done| options.progress.tell(done));
        match &self.contents {
            Contents::Huf { file, options, .. } => {
                huf::test(Seeking::new(file.clone())?, options, threads, watch).map(drop)
            }
            Contents::Zip(zip) => Ok(zip.test(threads, watch)?),
        }
    }

    pub(crate) fn unpack_to(&self, to: &Destination, watch: Watch) -> Result<Report> {
        match &self.contents {
            Contents::Huf { file, options, .. } if to.only.is_empty() => {
                huf::unpack(Seeking::new(file.clone())?, options, to, watch)
            }
            Contents::Huf { file, options, catalog } => {
                let catalog = cached(catalog, file, options, to.threads, watch)?;
                huf::unpack_part(Seeking::new(file.clone())?, catalog, options, to, watch)
            }
            Contents::Zip(zip) => Ok(Report { warnings: zip.unpack(to, watch)?, totals: zip.totals() }),
        }
    }

    /// The entries that are not superseded, each with its number.
    fn current(&self) -> Result<Vec<(usize, &Entry)>> {
        match &self.contents {
            Contents::Huf { file, options, catalog } => {
                Ok(cached(catalog, file, options, 1, UNWATCHED)?.current().collect())
            }
            Contents::Zip(zip) => {
                let mut namesakes = Namesakes::default();
                zip.entries().for_each(|entry| namesakes.add(&entry.path));
                let all = zip.entries().enumerate();
                Ok(all.filter(|(number, entry)| namesakes.is_current(*number, &entry.path)).collect())
            }
        }
    }
}

impl std::fmt::Debug for Archive {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Archive").field("format", &self.format()).finish_non_exhaustive()
    }
}

fn cached<'a>(
    cache: &'a OnceLock<Catalog>,
    file: &Shared,
    options: &DecodeOptions,
    threads: usize,
    watch: Watch,
) -> Result<&'a Catalog> {
    if let Some(catalog) = cache.get() {
        return Ok(catalog);
    }
    let catalog = Catalog::read(file.clone(), options, threads, watch)?;
    Ok(cache.get_or_init(|| catalog))
}

/// Like [`Archive::unpack`], for a `.huf` that can be read only once, as from a pipe or a socket.
///
/// A `.zip` cannot be read that way, since its list of entries comes last.
pub fn unpack_stream(
    mut source: impl Read + Send,
    destination: impl AsRef<Path>,
    decoding: &DecodeOptions,
    options: &UnpackOptions,
) -> Result<Report> {
    let mut head = Vec::new();
    source.by_ref().take(Magic::LEN as u64).read_to_end(&mut head)?;
    if Magic::of(&head) == (Magic::Huf { directory: false }) {
        return Err(Error::NotArchive);
    }
    let (source, access) = (Sequential(head.as_slice().chain(source)), Access::fresh());
    huf::unpack(source, decoding, &options.destination(destination.as_ref(), &access), &|done| {
        options.progress.tell(done)
    })
}

impl UnpackOptions {
    fn destination<'a>(&'a self, path: &'a Path, access: &'a Access) -> Destination<'a> {
        let Self { ref only, replace, preserve, threads, .. } = *self;
        Destination { path, force: replace, only, preserve, threads, access, staged: |_| {} }
    }
}

pub(super) fn format_of(mut file: &File) -> Result<Format> {
    let mut head = Vec::new();
    file.rewind().and_then(|()| file.take(Magic::LEN as u64).read_to_end(&mut head))?;
    match Magic::of(&head) {
        Magic::Huf { directory: true } => Ok(Format::Huf),
        Magic::Zip => Ok(Format::Zip),
        // A launcher may stand in front.
        Magic::Unknown if zip::ends(file) => Ok(Format::Zip),
        _ => Err(Error::NotArchive),
    }
}

/// A file with a position of its own, so that its clones can be read side by side.
#[derive(Clone)]
pub(super) struct Shared {
    file: Arc<File>,
    position: u64,
}

impl Shared {
    fn new(file: File) -> Self {
        Self { file: Arc::new(file), position: 0 }
    }
}

impl Read for Shared {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read_at(buffer, self.position).inspect(|&len| self.position += len as u64)
    }
}

impl Seek for Shared {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.file.metadata()?.len().checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
