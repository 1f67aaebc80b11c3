//! Reads single files of a `.zip`.

use std::io::{self, BufRead, Read, Write};
use std::path::{Path, PathBuf};

use super::open::Zip;
use super::plan::plan_all;
use crate::archive::entry::Entry;
use crate::archive::error::{Error as ArchiveError, refusal};
use crate::archive::tree::Only;
use crate::error::{Error, Result};
use crate::formats::zip::{Contents, Fault, Member};
use crate::frame::Totals;

impl Zip {
    /// The files that unpacking would make, in the order of the archive, each with its number among
    /// the [entries](Self::entries).
    pub fn files(&self) -> io::Result<Vec<(&Entry, usize)>> {
        let plan = plan_all(&self.items)?;
        let files = plan.iter().filter(|planned| planned.is_file());
        let mut files: Vec<_> = files.map(|planned| (&planned.item.entry, planned.number)).collect();
        files.sort_by_key(|&(_, number)| number);
        Ok(files)
    }

    /// Reads the entry that has this `number` among the [entries](Self::entries).
    pub fn read(&self, number: usize) -> io::Result<FileReader> {
        let (item, mut contents) = (&self.items[number], self.contents());
        let path = item.entry.path.clone();
        contents.start(&item.member).map_err(|fault| blame(&path, fault))?;
        Ok(FileReader { contents, path, failure: None })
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

    pub(super) fn contents(&self) -> Contents {
        Contents::new(&self.source, self.window_limit)
    }
}

/// The contents of one entry. They are sound once the end has been read. After a failure, every read fails.
pub struct FileReader {
    contents: Contents,
    path: PathBuf,
    failure: Option<(io::ErrorKind, String)>,
}

impl BufRead for FileReader {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if let Some((kind, message)) = &self.failure {
            return Err(io::Error::new(*kind, message.clone()));
        }
        let bytes = self.contents.fill().map_err(|fault| blame(&self.path, fault));
        bytes.inspect_err(|error| self.failure = Some((error.kind(), error.to_string())))
    }

    fn consume(&mut self, len: usize) {
        self.contents.consume(len);
    }
}

impl Read for FileReader {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(output)?;
        self.consume(len);
        Ok(len)
    }
}

/// Gives the contents of `member`, which is called `path`, to `each`. They are sound only if this succeeds.
pub(super) fn pour(
    contents: &mut Contents,
    path: &Path,
    member: &Member,
    mut each: impl FnMut(&[u8]) -> io::Result<()>,
) -> io::Result<()> {
    contents.start(member).map_err(|fault| blame(path, fault))?;
    while let bytes @ [_, ..] = contents.fill().map_err(|fault| blame(path, fault))? {
        each(bytes)?;
        let len = bytes.len();
        contents.consume(len);
    }
    Ok(())
}

fn blame(path: &Path, fault: Fault) -> io::Error {
    match fault {
        Fault::Refused(reason) => refusal(path, reason),
        Fault::Damaged(reason) => damage(path, reason),
        Fault::Read(cause) => cause,
    }
}

pub(super) fn damage(path: &Path, reason: String) -> io::Error {
    ArchiveError::DamagedEntry { path: path.into(), reason }.into()
}
