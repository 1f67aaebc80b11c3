//! Gathering the facts about a compressed file, with as little decoding as they allow.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;

use super::Args;
use crate::archive::{Entry, Lister, huf};
use crate::buffer::Buffer;
use crate::cli::files::input::Input;
use crate::cli::format::Format;
use crate::cli::message::{blame_archive, blame_entries, blame_frame};
use crate::cli::restore::Restore;
use crate::error::{Error, Fingerprint};
use crate::frame::{Event, FrameReader, Restorer, Totals};
use crate::model::ModelId;
use crate::options::DecodeOptions;

pub struct Summary {
    /// `-` for standard input.
    pub path: PathBuf,
    pub format: Format,
    pub totals: Totals,
    pub is_directory: bool,
    /// `None` unless the format is `.huf`.
    pub frames: Option<Frames>,
}

#[derive(Default)]
pub struct Frames {
    pub count: u64,
    /// How many blocks each model has.
    pub models: BTreeMap<ModelId, u64>,
    /// What they need to be restored, each once.
    pub bases: Vec<Fingerprint>,
}

impl Frames {
    pub fn blocks(&self) -> u64 {
        self.models.values().sum()
    }
}

impl Summary {
    /// Reads `input` to its end, and gives each entry of a directory to `each`.
    pub fn read(
        input: &mut Input,
        args: &Args,
        mut each: impl FnMut(&Entry) -> io::Result<()> + Send,
    ) -> Result<Self> {
        let name = input.name.clone();
        let format = Format::of(input, args.format)?;
        let restore =
            Restore { names: args.names.encoding, ..Restore::new(input, format, args.allowance, None)? };
        let is_directory = restore.holds_directory(input)? || format == Format::Zip;
        let (totals, frames) = if restore.format == Format::Huf {
            if is_directory && needs_base(input)? {
                input.make_seekable()?;
            }
            // An index comes after its stream, so only a file lets us hop to it.
            let file = if is_directory { input.regular_file() } else { None };
            let lister = (is_directory && file.is_none()).then(|| Lister::new(|entry| each(&entry)));
            let (totals, frames) =
                walk(input, &restore.options, lister).map_err(|error| blame_frame(error, &name, &name))?;
            if let Some(file) = file {
                huf::list(file, &restore.options, 1, &|_| Ok(()), |listed| each(&listed.entry))
                    .map_err(|error| blame_entries(error, &name, &name))?;
            }
            (totals, Some(frames))
        } else if format == Format::Zip {
            let zip = restore.open_zip(input)?;
            zip.entries().try_for_each(each).map_err(blame_archive(&name))?;
            (zip.totals(), None)
        } else {
            // Only decoding tells the size: gzip states that of the last member, modulo 4 GiB.
            (restore.run(input, io::sink(), &name)?.totals, None)
        };
        let path = input.path.clone().unwrap_or_else(|| "-".into());
        Ok(Self { path, format: restore.format, totals, is_directory, frames })
    }
}

/// Whether only the index of `input` can be read without its base.
fn needs_base(input: &mut Input) -> Result<bool> {
    /// More than any frame's header takes.
    const HEAD: usize = 64;
    let mut reader = FrameReader::new(input.peek(HEAD)?);
    Ok(reader.next_event().is_ok() && reader.frame().is_some_and(|frame| frame.base.is_some()))
}

/// Hops from header to header. Blocks are decoded only for a `lister`.
fn walk<F>(
    input: &mut Input,
    options: &DecodeOptions,
    mut lister: Option<Lister<F>>,
) -> Result<(Totals, Frames), Error>
where
    F: FnMut(Entry) -> io::Result<()>,
{
    let (mut restorer, mut body) = (Restorer::new(options)?, Buffer::default());
    let (mut original, mut frames) = (0, Frames::default());
    let mut reader = FrameReader::new(input);
    while let Some(event) = reader.next_event()? {
        let Event::Block(block) = event else {
            frames.count += u64::from(event == Event::End);
            continue;
        };
        frames
            .bases
            .extend(reader.frame().and_then(|frame| frame.base).filter(|base| !frames.bases.contains(base)));
        original += block.len as u64;
        *frames.models.entry(block.model).or_default() += 1;
        if let Some(lister) = &mut lister {
            restorer.read(&mut reader, &block)?;
            lister.write_all(restorer.restore(&block)?).map_err(Error::Write)?;
        } else {
            reader.skip_body(&block, &mut body)?;
        }
    }
    lister.map_or(Ok(()), Lister::finish).map_err(Error::Write)?;
    Ok((Totals { original, compressed: reader.offset() }, frames))
}
