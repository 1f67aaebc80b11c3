//! Decoding an input of any format into any sink, for `decompress`, `test` and `list`.

use std::io::{self, BufRead, Write};
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Result, bail};

use super::files::input::Input;
use super::files::magic::Magic;
use super::format::Format;
use super::limits::DEFLATE_MEMORY;
use super::message::{Name, blame, blame_archive, blame_frame, blame_layout, say};
use super::options::running::Running;
use super::options::sizes::Allowance;
use crate::archive::zip::{self, NameEncoding, Zip};
use crate::error::Error;
use crate::formats::any::{Codec, Decoder};
use crate::formats::course;
use crate::frame::{HEADER_LEN, Totals, decompress_part, restoring_memory};
use crate::options::DecodeOptions;
use crate::system::signals;

#[derive(Clone)]
pub struct Restore {
    pub format: Format,
    /// The part of the original that is wanted, if not all.
    pub range: Option<Range<u64>>,
    /// The file that is wanted of a `.zip`, if that has several.
    pub only: Vec<PathBuf>,
    /// The encoding of the names in a `.zip`, if it was stated.
    pub names: Option<NameEncoding>,
    pub quiet: bool,
    pub threads: usize,
    pub options: DecodeOptions,
}

pub struct Restored {
    pub totals: Totals,
    /// Where the bytes start that follow gzip data and are no part of it.
    pub ignored_from: Option<u64>,
}

impl From<Totals> for Restored {
    fn from(totals: Totals) -> Self {
        Self { totals, ignored_from: None }
    }
}

impl Restored {
    pub fn report(&self, name: &Name, running: Running) {
        if let Some(offset) = self.ignored_from {
            running.warn(format!("{name}: ignored what follows the gzip data, from offset {offset}"));
        }
    }
}

impl Restore {
    /// For all of `input`. Without `running`, it takes one thread.
    pub fn new(
        input: &mut Input,
        format: Format,
        allowance: Allowance,
        running: Option<Running>,
    ) -> Result<Self> {
        let memory = match format {
            Format::Huf => restoring_memory(input.peek(HEADER_LEN)?),
            _ => DEFLATE_MEMORY,
        };
        let threads = running.map_or(1, |running| running.threads(input.size(), memory));
        let quiet = running.is_some_and(|running| running.quiet);
        Ok(Self {
            format,
            range: None,
            only: Vec::new(),
            names: None,
            quiet,
            threads,
            options: allowance.options(),
        })
    }

    /// Whether `input` restores to the tar stream of a directory.
    pub fn holds_directory(&self, input: &mut Input) -> Result<bool> {
        Ok(self.format == Format::Huf && input.magic()? == Magic::Huf { directory: true })
    }

    /// Reads the directory of a `.zip`, and says what was made of its names.
    pub fn open_zip(&self, input: &mut Input) -> Result<Zip> {
        open_zip(input, &self.zip_reading(), self.quiet)
    }

    pub fn zip_reading(&self) -> zip::Reading {
        zip::Reading { names: self.names, options: self.options.clone(), is_lenient: false }
    }

    /// Decodes `input` into `sink`, whose failures are put down to `sink_name`.
    pub fn run(&self, input: &mut Input, sink: impl Write + Send, sink_name: &Name) -> Result<Restored> {
        let name = input.name.clone();
        let blame = |error| blame(error, &name, sink_name);
        let mut sink = Counted { sink, written: 0 };
        let mut ignored_from = None;
        match (self.format, self.range.clone()) {
            (Format::Huf, range) => {
                let range = range.unwrap_or(0..u64::MAX);
                decompress_part(input.impatient(), &mut sink, range, &self.options, self.threads)
                    .map_err(|error| blame_frame(error, &name, sink_name))?;
            }
            (format, Some(_)) => {
                bail!("{name}: --range needs the blocks of a .huf file, and this is {format}")
            }
            (Format::Gzip, None) => ignored_from = self.copy(Codec::Gzip, input, &mut sink).map_err(blame)?,
            (Format::Foreign(codec), None) => {
                ignored_from = self.copy(codec, input, &mut sink).map_err(blame)?
            }
            (Format::Zip, None) => {
                let totals = self.open_zip(input)?.copy_file(&self.only, sink).map_err(blame)?;
                return Ok(totals.into());
            }
            (Format::Course(layout), None) => {
                input.make_seekable()?;
                course::decompress(layout, &mut *input, &mut sink)
                    .map_err(|error| blame_layout(error, &name, sink_name))?;
            }
        }
        let compressed = ignored_from.unwrap_or(input.position());
        Ok(Restored { totals: Totals { original: sink.written, compressed }, ignored_from })
    }

    /// Decodes a format that is read from front to back. Returns where the bytes start that were ignored.
    fn copy(&self, codec: Codec, input: &mut Input, mut sink: impl Write) -> Result<Option<u64>, Error> {
        let unwrap = |cause: io::Error| cause.downcast().unwrap_or_else(Error::Read);
        let mut decoder = Decoder::of(codec, input, &self.options)?;
        while let bytes @ [_, ..] = decoder.fill_buf().map_err(unwrap)? {
            sink.write_all(bytes).map_err(Error::Write)?;
            let len = bytes.len();
            decoder.consume(len);
        }
        sink.flush().map_err(Error::Write)?;
        Ok(decoder.ignored_from())
    }
}

/// The directory of a `.zip` comes last, so a stream is copied first.
pub fn open_zip(input: &mut Input, reading: &zip::Reading, quiet: bool) -> Result<Zip> {
    let zip = Zip::open_with(input.whole_file()?, reading).map_err(blame_archive(&input.name))?;
    if !quiet {
        remark_on_names(&zip, &input.name);
    }
    Ok(zip)
}

pub fn remark_on_names(zip: &Zip, name: &Name) {
    if let Some(encoding) = zip.guessed_encoding() {
        say(format!("{name}: its names seem to be in {encoding}; if they look wrong, use --names ENCODING"));
    }
    let mut made_relative = zip.made_relative();
    if let Some(first) = made_relative.next() {
        let others = match made_relative.count() {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        say(format!("{name}: dropped the leading slash or drive from {first:?}{others}"));
    }
}

/// Counts what is written. It heeds signals too, since little input can stand for much output.
struct Counted<W> {
    sink: W,
    written: u64,
}

impl<W: Write> Write for Counted<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        signals::check()?;
        self.sink.write(bytes).inspect(|&len| self.written += len as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
