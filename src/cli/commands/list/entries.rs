//! The printed entries of an archive, which wait until its summary is known and all namesakes are.

use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};

use tempfile::SpooledTempFile;

use super::Style;
use crate::archive::{Entry, Namesakes};
use crate::system::disk;

/// Beyond this size they wait in a file without a name.
const IN_MEMORY: usize = 16 << 20;
const BUFFER: usize = 64 << 10;

pub struct Entries {
    /// For each entry its path and its text, each ended by a zero byte.
    spool: BufWriter<SpooledTempFile>,
    namesakes: Namesakes,
}

impl Entries {
    pub fn new() -> Self {
        let spool = BufWriter::with_capacity(BUFFER, tempfile::spooled_tempfile(IN_MEMORY));
        Self { spool, namesakes: Namesakes::default() }
    }

    pub fn add(&mut self, entry: &Entry, style: &mut dyn Style) -> io::Result<()> {
        self.namesakes.add(entry.path());
        self.spool.write_all(&disk::path_to_bytes(entry.path()))?;
        self.spool.write_all(&[0])?;
        style.entry(&mut self.spool, entry)?;
        self.spool.write_all(&[0])
    }

    /// Ends the adding. Unless `shows_superseded`, only the last of namesakes will be printed.
    pub fn finish(self, shows_superseded: bool) -> io::Result<Texts> {
        let mut spool = self.spool.into_inner().map_err(io::IntoInnerError::into_error)?;
        spool.rewind()?;
        let namesakes = if shows_superseded { Namesakes::default() } else { self.namesakes };
        Ok(Texts { spool: BufReader::with_capacity(BUFFER, spool), namesakes })
    }
}

pub struct Texts {
    spool: BufReader<SpooledTempFile>,
    namesakes: Namesakes,
}

impl Texts {
    /// Writes the entries, with `separator` between them.
    pub fn print(mut self, out: &mut dyn Write, separator: &str) -> io::Result<()> {
        let (mut path, mut text, mut before) = (Vec::new(), Vec::new(), "");
        let mut number = 0;
        while self.next_field(&mut path)? && self.next_field(&mut text)? {
            if self.namesakes.is_current(number, &disk::path_from_bytes(&path)) {
                out.write_all(std::mem::replace(&mut before, separator).as_bytes())?;
                out.write_all(&text)?;
            }
            number += 1;
        }
        Ok(())
    }

    fn next_field(&mut self, field: &mut Vec<u8>) -> io::Result<bool> {
        field.clear();
        self.spool.read_until(0, field)?;
        Ok(field.pop().is_some())
    }
}
