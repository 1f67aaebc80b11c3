//! Gathering the facts about a compressed file, with as little decoding as they allow.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;

use crate::archive::{Entry, Lister};
use crate::buffer::Buffer;
use crate::cli::files::input::Input;
use crate::cli::format::Format;
use crate::cli::message::{blame_archive, blame_frame};
use crate::cli::options::sizes::Allowance;

use crate::cli::restore::Restore;
use crate::error::Error;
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
        format: Option<Format>,
        allowance: Allowance,
        each: impl FnMut(Entry) -> io::Result<()>,
    ) -> Result<Self> {
        let name = input.name.clone();
        let format = Format::of(input, format)?;
        let restore = Restore::new(input, format, allowance, None)?;
        let is_directory = restore.holds_directory(input)? || format == Format::Zip;
        let (totals, frames) = if restore.format == Format::Huf {
            let lister = is_directory.then(|| Lister::new(each));
            let (totals, frames) =
                walk(input, &restore.options, lister).map_err(|error| blame_frame(error, &name, &name))?;
            (totals, Some(frames))
        } else if format == Format::Zip {
            let zip = input.open_zip()?;
            zip.entries().cloned().try_for_each(each).map_err(blame_archive(&name))?;
            (zip.totals(), None)
        } else {
            // Only decoding tells the size: gzip states that of the last member, modulo 4 GiB.
            (restore.run(input, io::sink(), &name)?.totals, None)
        };
        let path = input.path.clone().unwrap_or_else(|| "-".into());
        Ok(Self { path, format: restore.format, totals, is_directory, frames })
    }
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
