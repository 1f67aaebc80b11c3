//! A `.zip` that stands for a single file or stream, as a `.gz` does.

use std::fs::Metadata;
use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};

use filetime::FileTime;

use super::cut::{Cutter, Supply};
use super::open::{Item, Zip};
use super::pack::Packing;
use super::plan::plan_all;
use crate::archive::entry::{Attributes, Entry, Kind};
use crate::archive::error::Error as ArchiveError;
use crate::archive::tree::Only;
use crate::error::{Error, Result};
use crate::frame::Totals;
use crate::source::Stop;

/// The time of a stream, which has none: the earliest that every reader can show, 2 January 1980.
const NO_TIME: i64 = 315_619_200;
const NO_MODE: u32 = 0o644;

impl Packing {
    /// Packs all of `source` as one file, with the time of its `original` and its `mode` if it has them.
    pub fn pack_one(
        self,
        source: impl Read + Send,
        name: &Path,
        original: Option<&Metadata>,
        mode: Option<u32>,
        sink: impl Write + Send,
    ) -> Result<Totals> {
        let modified =
            original.map_or(FileTime::from_unix_time(NO_TIME, 0), FileTime::from_last_modification_time);
        let attributes = Attributes { mode: mode.unwrap_or(NO_MODE), modified };
        let entry =
            Entry::new(name.into(), Kind::File { size: original.map_or(0, Metadata::len) }, attributes);
        let stop = Stop::default();
        let mut cutter = Cutter::new(One { entry: Some(entry), contents: stop.watch(source) });
        self.write(&mut cutter, sink, &stop, &|_| Ok(()))
    }
}

impl Zip {
    /// The one entry, if there is nothing but a file.
    pub fn lone_file(&self) -> Option<&Entry> {
        match &self.items[..] {
            [Item { entry, .. }] if matches!(entry.kind, Kind::File { .. }) => Some(entry),
            _ => None,
        }
    }

    /// Writes the one file that there is, or that `only` asks for, to `sink`. Its checksum comes last, so
    /// after an error `sink` may hold wrong bytes.
    pub fn copy_file(&self, only: &[PathBuf], mut sink: impl Write) -> Result<Totals> {
        let mut reader = self.one_file(only).and_then(|number| self.read(number)).map_err(Error::Read)?;
        let mut original = 0;
        while let bytes @ [_, ..] = reader.fill_buf().map_err(Error::Read)? {
            sink.write_all(bytes).map_err(Error::Write)?;
            let len = bytes.len();
            reader.consume(len);
            original += len as u64;
        }
        sink.flush().map_err(Error::Write)?;
        Ok(Totals { original, ..self.totals() })
    }

    fn one_file(&self, only: &[PathBuf]) -> io::Result<usize> {
        let (mut only, mut plan) = (Only::new(only)?, plan_all(&self.items)?);
        plan.iter().for_each(|planned| only.foresee(&planned.place));
        plan.retain(|planned| only.select(&planned.place) && planned.is_file());
        only.check()?;
        match &plan[..] {
            [planned] => Ok(planned.number),
            _ => Err(ArchiveError::NotOneFile { count: plan.len() }.into()),
        }
    }
}

struct One<R> {
    entry: Option<Entry>,
    contents: R,
}

impl<R: Read> Read for One<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.contents.read(buffer)
    }
}

impl<R: Read + Send> Supply for One<R> {
    fn next_entry(&mut self) -> io::Result<Option<Entry>> {
        Ok(self.entry.take())
    }
}
