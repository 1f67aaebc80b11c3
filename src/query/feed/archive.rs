//! The files in a `.huf` archive.
//!
//! A worker examines each block of the tar stream as it is, headers and all. The consumer gets only the
//! parts that are contents.

use std::fs::File;
use std::io::{self, Seek};
use std::ops::Range;

use super::blocks::{ALL, each_block};
use super::files::Files;
use super::{Consumer, Piece, Worker};
use crate::archive::{Catalog, Entry, Kind, Only, Parser, Visitor, key};
use crate::error::{Error, Result};
use crate::frame::{Reader, parts};
use crate::query::input::{Settings, Source};

pub fn read<W: Worker>(
    mut source: Source,
    settings: &Settings,
    worker: &W,
    files: &mut Files<impl Consumer<Found = W::Found>>,
) -> Result<()> {
    let Route { ranges, mut parser, mut only } =
        Route::through(&mut source, settings).map_err(Error::Read)?;
    each_block(source, &ranges, settings, worker, true, |view, examined| {
        let (position, len) = (view.position(), view.block().len);
        if parser.pass_contents(len as u64) {
            return examined.pass_on(view, files);
        }
        files.summary.blocks_restored += 1;
        let text = view.text()?;
        let mut entries = Entries { files, only: &mut only, block: examined.piece(text) };
        parts(&ranges, position, len)
            .try_for_each(|part| parser.push(&text[part], &mut entries))
            .map_err(Error::Read)
    })?;
    parser.finish().and_then(|()| only.check()).map_err(Error::Read)
}

/// What is to be read of the tar stream.
struct Route {
    ranges: Vec<Range<u64>>,
    parser: Parser,
    /// The entries that are wanted of those in the ranges.
    only: Only,
}

impl Route {
    fn through(source: &mut Source, settings: &Settings) -> io::Result<Self> {
        let mut only = Only::new(&settings.only)?;
        let catalog = match source {
            Source::File { file, .. } => catalog(file, settings)?,
            Source::Stream(_) => None,
        };
        let Some(catalog) = catalog else {
            return Ok(Self { ranges: vec![ALL], parser: Parser::new(), only });
        };
        let choice = catalog.choose(&mut only, false)?;
        Ok(Self { ranges: choice.ranges(), parser: Parser::of_chosen(choice.chosen), only: Only::new(&[])? })
    }
}

/// The list of entries, if it lets blocks be skipped, or if some entries may have been superseded.
fn catalog(file: &mut File, settings: &Settings) -> io::Result<Option<Catalog>> {
    // Of a file that is cut short, the entries before the cut are still read.
    let is_needed =
        Reader::with_options(&mut *file, &settings.options).is_ok_and(|reader| match reader.frames() {
            [frame] => frame.has_index() && !settings.only.is_empty(),
            _ => true,
        });
    let read = || Catalog::read(&mut *file, &settings.options, settings.threads(), &|_| Ok(()));
    let catalog = is_needed.then(read).transpose()?;
    file.rewind().map(|()| catalog)
}

/// Passes on the chosen files in one block of a tar stream.
struct Entries<'a, 'b, C: Consumer> {
    files: &'a mut Files<'b, C>,
    only: &'a mut Only,
    block: Piece<'a, C::Found>,
}

impl<'a, C: Consumer> Visitor<'a> for Entries<'a, '_, C> {
    fn begin(&mut self, Entry { path, kind, .. }: Entry) -> io::Result<()> {
        match kind {
            _ if !self.only.select(key(&path)) => {}
            Kind::File { .. } => self.files.begin(Some(&path)),
            Kind::HardLink { target } if !self.only.wants(key(&target)) => {
                return Err(io::Error::other(format!(
                    "the entry {path:?} is a hard link; ask for {target:?}"
                )));
            }
            _ => {}
        }
        Ok(())
    }

    fn contents(&mut self, bytes: &'a [u8]) -> io::Result<()> {
        let start = bytes.as_ptr().addr() - self.block.text.as_ptr().addr();
        Ok(self.files.text(self.block.part(start..start + bytes.len()))?)
    }

    fn end(&mut self) -> io::Result<()> {
        Ok(self.files.end()?)
    }
}
