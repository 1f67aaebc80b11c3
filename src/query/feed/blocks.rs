//! `.huf` files, block by block.

use std::io;
use std::ops::ControlFlow;

use super::files::Files;
use super::{Consumer, Piece, Worker};
use crate::archive::{Entry, Kind, Only, Parser, Visitor};
use crate::error::{Error, Result};
use crate::frame::{BlockView, scan};
use crate::query::input::{Settings, Source};

pub fn file<W: Worker>(
    source: Source,
    settings: &Settings,
    worker: &W,
    files: &mut Files<impl Consumer<Found = W::Found>>,
) -> Result<()> {
    let work = |view: &mut BlockView, (): &mut (), found: &mut W::Found| {
        worker.examine(view.text()?, found);
        Ok(())
    };
    files.begin(None);
    scan(settings.cancel.watch(source), &settings.options, settings.threads(), work, |view, found| {
        files.summary.blocks_restored += 1;
        files.text(Piece::examined(view.text()?, found))?;
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(files.end()?)
}

/// A worker examines each block of the tar stream as it is, headers and all. The consumer gets only the
/// parts that are contents.
pub fn archive<W: Worker>(
    source: Source,
    settings: &Settings,
    worker: &W,
    files: &mut Files<impl Consumer<Found = W::Found>>,
) -> Result<()> {
    let (mut parser, mut only) = (Parser::new(), Only::new(&settings.only).map_err(Error::Read)?);
    let work = |view: &mut BlockView, (): &mut (), found: &mut W::Found| {
        worker.examine(view.text()?, found);
        Ok(())
    };
    scan(settings.cancel.watch(source), &settings.options, settings.threads(), work, |view, found| {
        files.summary.blocks_restored += 1;
        let block = Piece::examined(view.text()?, found);
        parser.push(block.text, &mut Entries { files, only: &mut only, block }).map_err(Error::Read)?;
        Ok(ControlFlow::Continue(()))
    })?;
    parser.finish().and_then(|()| only.check()).map_err(Error::Read)
}

/// Passes on the chosen files in one block of a tar stream.
struct Entries<'a, 'b, C: Consumer> {
    files: &'a mut Files<'b, C>,
    only: &'a mut Only,
    block: Piece<'a, C::Found>,
}

impl<'a, C: Consumer> Visitor<'a> for Entries<'a, '_, C> {
    fn begin(&mut self, entry: Entry) -> io::Result<()> {
        if self.only.meet(&entry.path, false) && matches!(entry.kind, Kind::File { .. }) {
            self.files.begin(Some(&entry.path));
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
