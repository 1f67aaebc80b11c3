//! Gathering the facts about a compressed file, with as little decoding as they allow.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;

use crate::archive::{Entry, Lister};
use crate::buffer::Buffer;
use crate::cli::files::input::Input;
use crate::cli::format::Format;
use crate::cli::message::blame;
use crate::cli::restore::Restore;
use crate::error::Error;
use crate::frame::{Event, FrameReader, Totals};
use crate::kernel::Kernel;
use crate::model::{ModelId, Workspace};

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
        each: impl FnMut(Entry) -> io::Result<()>,
    ) -> Result<Self> {
        let name = input.name.clone();
        let restore = Restore { format: Format::of(input, format)?, range: None, threads: 1 };
        let is_directory = restore.holds_directory(input)?;
        let (totals, frames) = if restore.format == Format::Huf {
            let lister = is_directory.then(|| Lister::new(each));
            let (totals, frames) = walk(input, lister).map_err(|error| blame(error, &name, &name))?;
            (totals, Some(frames))
        } else {
            // Only decoding tells the size: gzip states that of the last member, modulo 4 GiB.
            (restore.run(input, io::sink(), &name)?.totals, None)
        };
        let path = input.path.clone().unwrap_or_else(|| "-".into());
        Ok(Self { path, format: restore.format, totals, is_directory, frames })
    }
}

/// Hops from header to header. Blocks are decoded only for a `lister`.
fn walk<F>(input: &mut Input, mut lister: Option<Lister<F>>) -> Result<(Totals, Frames), Error>
where
    F: FnMut(Entry) -> io::Result<()>,
{
    let (kernel, mut workspace) = (Kernel::current(), Workspace::default());
    let (mut body, mut restored) = (Buffer::default(), Buffer::default());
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
            reader.read_body(&block, &mut body)?;
            block.decode(kernel, &mut workspace, &mut body, &mut restored)?;
            lister.write_all(&restored).map_err(Error::Write)?;
        } else {
            reader.skip_body(&block, &mut body)?;
        }
    }
    lister.map_or(Ok(()), Lister::finish).map_err(Error::Write)?;
    Ok((Totals { original, compressed: reader.offset() }, frames))
}
