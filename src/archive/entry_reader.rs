//! One file of an archive as a reader.

use std::io::{self, BufRead, Read, Seek, SeekFrom};

use super::error::Result;
use super::read::Shared;
use super::tar::header;
use super::tar::{Chosen, Each, Listed, Parser};
use super::zip::FileReader;
use crate::frame::Reader;
use crate::options::DecodeOptions;

/// The contents of one entry, from [`Archive::reader`](super::Archive::reader). It may outlive the archive.
///
/// Bytes from a `.huf` have passed their checksum. That of a `.zip` comes last, so its bytes are sound
/// only once the end has been read. An `io::Error` converts back to the [`Error`](super::Error) in it.
pub struct EntryReader(Box<dyn BufRead + Send>);

impl EntryReader {
    pub(super) fn of_zip(reader: FileReader) -> Self {
        Self(Box::new(reader))
    }

    /// Holds the headers in the place of `listed` against it, and stops before the contents.
    pub(super) fn of_huf(file: Shared, options: &DecodeOptions, listed: &Listed) -> Result<Self> {
        let Listed { entry, range } = listed;
        let mut reader = Reader::with_options(file, options)?;
        reader.seek(SeekFrom::Start(range.start))?;
        let padded = entry.size().saturating_add(header::padding(entry.size()) as u64);
        let mut part = reader.take((range.end - range.start).saturating_sub(padded));
        let mut parser = Parser::of_chosen(vec![Chosen::as_listed(listed)]);
        while let bytes @ [_, ..] = part.fill_buf()? {
            parser.push(bytes, &mut Each(|_| Ok(())))?;
            let len = bytes.len();
            part.consume(len);
        }
        parser.finish()?;
        part.set_limit(entry.size());
        Ok(Self(Box::new(part)))
    }
}

impl Read for EntryReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl BufRead for EntryReader {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.0.fill_buf()
    }

    fn consume(&mut self, len: usize) {
        self.0.consume(len);
    }
}

impl std::fmt::Debug for EntryReader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("EntryReader").finish_non_exhaustive()
    }
}
