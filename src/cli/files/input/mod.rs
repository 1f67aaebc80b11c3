//! A file, a pipe or standard input: opening it, and looking at it before it is read.

mod origin;
mod reading;

use std::collections::VecDeque;
use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::magic::{self, Magic};
use super::progress::Progress;
use super::target::{self, named};
use crate::archive::zip;
use crate::cli::message::{self, Name};
use crate::error::Error;
use crate::system::streams;

/// An open input. It has no buffer, so read it in large pieces.
pub struct Input {
    pub name: Name,
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    /// As it was when the input was opened. A Windows console has none.
    pub metadata: Option<Metadata>,
    file: File,
    /// Known for a regular file. Those under `/proc` claim 0, which counts as unknown.
    size: Option<u64>,
    /// Bytes that were peeked at, and are still to be read.
    ahead: VecDeque<u8>,
    /// A terminal says only once that its input has ended, and a peek may have heard it.
    has_ended: bool,
    position: u64,
    /// How long a read of an [`impatient`](Self::impatient) input waits.
    patience: Duration,
    progress: Progress,
}

fn open(path: &Path) -> io::Result<File> {
    // A socket cannot be opened by the name of its descriptor.
    let copy = target::duplicate(path)?;
    File::open(path).or_else(|error| copy.ok_or(error))
}

/// The inputs that `paths` stand for, which without any is standard input.
pub fn or_stdin(paths: &[PathBuf]) -> impl Iterator<Item = Option<&Path>> {
    paths.iter().map(|path| Some(path.as_path())).chain(paths.is_empty().then_some(None))
}

impl Input {
    /// Opens `path`. `None` and `-` are standard input.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let path = named(path);
        let name = Name::of(path.unwrap_or("standard input".as_ref()));
        let file = path.map_or_else(|| streams::unbuffered(io::stdin()), open).context(name.clone())?;
        let metadata = streams::metadata(&file).context(name.clone())?;
        if metadata.as_ref().is_some_and(Metadata::is_dir) {
            bail!("{name}: is a directory");
        }
        if metadata.as_ref().is_some_and(streams::is_pipe) {
            streams::widen_pipe(&file);
        }
        let path = path.map(Path::to_owned);
        let size = metadata.as_ref().filter(|file| file.is_file()).map(Metadata::len).filter(|&len| len > 0);
        Ok(Self {
            name,
            path,
            metadata,
            file,
            size,
            ahead: VecDeque::new(),
            has_ended: false,
            position: 0,
            patience: streams::MOMENT,
            progress: Progress::default(),
        })
    }

    /// Like [`open`](Self::open), for bytes that nobody can type.
    pub fn open_compressed(path: Option<&Path>) -> Result<Self> {
        let input = Self::open(path)?;
        if input.file.is_terminal() {
            bail!("{}: compressed data is not read from a terminal; name a file or use a pipe", input.name);
        }
        Ok(input)
    }

    /// The next `len` bytes, or all if there are fewer. They will be read again.
    pub fn peek(&mut self, len: usize) -> Result<&[u8]> {
        let mut head = Vec::with_capacity(len);
        self.take(len as u64).read_to_end(&mut head).context(self.name.clone())?;
        let found = head.len();
        self.position -= found as u64;
        self.has_ended = found < len && self.file.is_terminal();
        head.extend(self.ahead.drain(..));
        self.ahead = head.into();
        Ok(&self.ahead.make_contiguous()[..found])
    }

    pub fn magic(&mut self) -> Result<Magic> {
        self.peek(magic::LEN).map(Magic::of)
    }

    /// Whether this ends as a `.zip` does, which may have anything in front.
    pub fn ends_as_zip(&self) -> bool {
        self.size.is_some() && zip::ends(&self.file)
    }

    /// A second handle on all of the input, to read at any offset. A stream is copied first.
    pub fn whole_file(&mut self) -> Result<File> {
        self.make_seekable()?;
        self.file.try_clone().context(self.name.clone())
    }

    /// A second handle on a regular file, from whose start nothing has been taken. The two share one
    /// position, which is put at the start.
    pub fn regular_file(&mut self) -> Option<File> {
        let is_at_start = self.size.is_some() && self.stream_position().is_ok_and(|position| position == 0);
        is_at_start.then(|| self.file.try_clone().ok())?
    }

    /// The size, where it is known beforehand.
    pub fn size(&self) -> Option<u64> {
        self.size
    }

    /// The size of a stream if it is at most `most`, which takes waiting for that many bytes.
    pub fn size_up_to(&mut self, most: u64) -> Result<Option<u64>> {
        Ok(Some(self.peek(most as usize + 1)?.len() as u64).filter(|&len| len <= most))
    }

    /// Copies what is left of a stream to a file without a name, so that it can be read twice.
    pub fn make_seekable(&mut self) -> Result<()> {
        if self.size.is_some() {
            return Ok(());
        }
        let place = format!("{}: cannot keep a copy of {}", Name::of(std::env::temp_dir()), self.name);
        let mut copy = tempfile::tempfile().context(place.clone())?;
        let start = self.position;
        self.copy_to(&mut copy, &place)?;
        copy.rewind().context(place)?;
        (self.file, self.size, self.position) = (copy, Some(self.position - start), start);
        Ok(())
    }

    /// Copies what is left to `sink`, whose failures are put down to `place`. Returns how much that was.
    pub fn copy_to(&mut self, mut sink: impl Write, place: &impl ToString) -> Result<u64> {
        let (start, mut buffer) = (self.position, vec![0; 256 << 10]);
        while let len @ 1.. = self.read(&mut buffer).context(self.name.clone())? {
            sink.write_all(&buffer[..len]).with_context(|| place.to_string())?;
        }
        Ok(self.position - start)
    }

    /// How many bytes have been read or skipped.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Shows a progress bar from now on, or clears it.
    pub fn show_progress(&mut self, show: bool) {
        self.progress = Progress::when(show, &self.name, self.size);
    }

    /// Words an error of the library, when the only output is standard output.
    pub fn blame(&self, error: Error) -> anyhow::Error {
        message::blame_frame(error, &self.name, &Name::of("standard output"))
    }
}
