//! Reads single files of a `.zip`.

use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use super::open::Zip;
use crate::archive::error::{Error, refusal};
use crate::formats::zip::{Contents, Fault, Member};

impl Zip {
    /// Reads the entry that has this `number` among the [entries](Self::entries).
    pub fn read(&self, number: usize) -> io::Result<FileReader> {
        let (item, mut contents) = (&self.items[number], self.contents());
        let path = item.entry.path.clone();
        contents.start(&item.member).map_err(|fault| blame(&path, fault))?;
        Ok(FileReader { contents, path, failure: None })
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
    Error::DamagedEntry { path: path.into(), reason }.into()
}
