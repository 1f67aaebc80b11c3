//! `.huf` files, block by block.

use std::ops::{ControlFlow, Range};

use super::files::Files;
use super::{Consumer, Flow, Piece, Taken, Worker};
use crate::error::Result;
use crate::frame::{BlockView, scan_ranges};
use crate::kernel::Kernel;
use crate::model::ModelId;
use crate::model::records::{Block, Decoder};
use crate::query::input::{Settings, Source};

pub const ALL: Range<u64> = 0..u64::MAX;

/// What every header of a tar stream says.
const TAR_MAGIC: &[u8] = b"ustar";

/// What a worker has made of a block.
#[derive(Default)]
pub struct Examined<F> {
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

    pub fn piece<'a>(&'a self, text: &'a [u8]) -> Piece<'a, F> {
        if self.is_from_columns { Piece::unexamined(text) } else { Piece::examined(text, &self.found) }
    }

    /// Passes on a block that lies within one file.
    pub fn pass_on(
        &mut self,
        view: &mut BlockView,
        files: &mut Files<impl Consumer<Found = F>>,
    ) -> Result<()> {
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
    each_block(source, &[ALL], settings, worker, false, |view, examined| examined.pass_on(view, files))?;
    Ok(files.end()?)
}

/// Shows `each` the blocks that hold `ranges` of the content, in order.
pub fn each_block<W: Worker>(
    source: Source,
    ranges: &[Range<u64>],
    settings: &Settings,
    worker: &W,
    is_tar: bool,
    mut each: impl FnMut(&mut BlockView, &mut Examined<W::Found>) -> Result<()> + Send,
) -> Result<()> {
    scan_ranges(
        settings.cancel.watch(source),
        ranges,
        &settings.options,
        settings.threads(),
        |view, decoder, examined: &mut Examined<_>| examined.examine(view, decoder, worker, is_tar),
        |view, examined| each(view, examined).map(ControlFlow::Continue),
    )
}
