//! `.huf` files, block by block.

use std::io;
use std::ops::ControlFlow;

use super::files::Files;
use super::{Consumer, Flow, Piece, Taken, Worker};
use crate::archive::{Entry, Kind, Only, Parser, Visitor};
use crate::error::{Error, Result};
use crate::frame::{BlockView, scan};
use crate::kernel::Kernel;
use crate::model::ModelId;
use crate::model::records::{Block, Decoder};
use crate::query::input::{Settings, Source};

/// What every header of a tar stream says.
const TAR_MAGIC: &[u8] = b"ustar";

/// What a worker has made of a block.
#[derive(Default)]
struct Examined<F> {
    found: F,
    /// Whether that is from the block's columns, and not from its text.
    is_from_columns: bool,
}

/// The columns of a block that has them, under a checksum of their own, and has not been restored anyway.
pub fn open_columns<'a>(view: &'a BlockView, decoder: &'a mut Decoder) -> Result<Option<Block<'a>>> {
    let header = view.block();
    let body = view.body().filter(|_| header.model == ModelId::Records && header.window() == 0);
    let opened = body.map(|body| decoder.open(Kernel::current(), body, header.len));
    opened.transpose().map_err(|damage| header.damaged(damage))
}

impl<F> Examined<F> {
    fn examine(
        &mut self,
        view: &mut BlockView,
        decoder: &mut Decoder,
        worker: &impl Worker<Found = F>,
        is_tar: bool,
    ) -> Result<()> {
        self.is_from_columns = false;
        if worker.wants_columns()
            && let Some(mut block) = open_columns(view, decoder)?
        {
            let damaged = |damage| view.block().damaged(damage);
            let may_have_header = is_tar && block.may_hold(&[TAR_MAGIC]).map_err(damaged)?;
            self.is_from_columns =
                !may_have_header && worker.examine_columns(&mut block, &mut self.found).map_err(damaged)?;
        }
        if !self.is_from_columns {
            worker.examine(view.text()?, &mut self.found);
        }
        Ok(())
    }

    fn piece<'a>(&'a self, text: &'a [u8]) -> Piece<'a, F> {
        if self.is_from_columns { Piece::unexamined(text) } else { Piece::examined(text, &self.found) }
    }

    /// Passes on a block that lies within one file.
    fn pass_on(&mut self, view: &mut BlockView, files: &mut Files<impl Consumer<Found = F>>) -> Result<()> {
        let mut taken = Taken::Bytes(0);
        if self.is_from_columns {
            taken = Taken::All;
            files.step(|consumer| {
                taken = consumer.columns(view, &mut self.found)?;
                Ok(Flow::More)
            })?;
        }
        let Taken::Bytes(start) = taken else {
            files.summary.blocks_spared += 1;
            return Ok(());
        };
        files.summary.blocks_restored += 1;
        let text = view.text()?;
        Ok(files.text(self.piece(text).part(start.min(text.len())..text.len()))?)
    }
}

pub fn file<W: Worker>(
    source: Source,
    settings: &Settings,
    worker: &W,
    files: &mut Files<impl Consumer<Found = W::Found>>,
) -> Result<()> {
    files.begin(None);
    each_block(source, settings, worker, false, |view, examined| examined.pass_on(view, files))?;
    Ok(files.end()?)
}

fn each_block<W: Worker>(
    source: Source,
    settings: &Settings,
    worker: &W,
    is_tar: bool,
    mut each: impl FnMut(&mut BlockView, &mut Examined<W::Found>) -> Result<()> + Send,
) -> Result<()> {
    scan(
        settings.cancel.watch(source),
        &settings.options,
        settings.threads(),
        |view, decoder, examined: &mut Examined<_>| examined.examine(view, decoder, worker, is_tar),
        |view, examined| each(view, examined).map(ControlFlow::Continue),
    )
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
    each_block(source, settings, worker, true, |view, examined| {
        if parser.pass_contents(view.block().len as u64) {
            return examined.pass_on(view, files);
        }
        files.summary.blocks_restored += 1;
        let block = examined.piece(view.text()?);
        parser.push(block.text, &mut Entries { files, only: &mut only, block }).map_err(Error::Read)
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
