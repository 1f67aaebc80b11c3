//! The rows of a file in order: its first lines, and the rows that cross from piece to piece.

use std::io::Write;
use std::mem::take;
use std::path::Path;
use std::sync::Arc;

use super::Request;
use super::cutter::{Cutter, Tally};
use super::delimited::Rows;
use super::layout::{Layout, Sample};
use super::outlet::Outlet;
use super::spelling::Spelling;
use super::worker::{Cut, Cutting};
use crate::buffer::Buffer;
use crate::frame::BlockView;
use crate::model::records::Decoder;
use crate::query::feed::{Consumer, Flow, Piece, Taken, open_columns};
use crate::query::lines::PartialLine;
use crate::query::{Error, MAX_LINE, Result};

pub struct Columns<'a, W> {
    request: &'a Request<'a>,
    worker: &'a Cutting,
    outlet: Outlet<W>,
    /// For the rows that no worker has cut.
    own_cut: Cut,
    file: FileState,
}

/// The text passes through the first four fields in their order.
#[derive(Default)]
struct FileState {
    /// The first bytes, until their spelling is known.
    start: Vec<u8>,
    spelling: Option<Spelling>,
    partial: PartialLine,
    /// The first lines, until the cutter is known.
    sample: Sample,
    cutter: Option<Arc<Cutter>>,
    /// The lines of a row whose quotes are still open.
    open_row: Vec<u8>,
    tally: Tally,
}

impl<'a, W: Write> Columns<'a, W> {
    pub fn new(request: &'a Request<'a>, worker: &'a Cutting, outlet: Outlet<W>) -> Self {
        Self { request, worker, outlet, own_cut: Cut::default(), file: FileState::default() }
    }

    fn bytes(&mut self, piece: Piece<Cut>, is_last: bool) -> Result<()> {
        match &mut self.file.spelling {
            Some(spelling) if spelling.is_usual() => self.usual_text(piece),
            Some(spelling) => {
                let text = spelling.convert(piece.text);
                self.usual_text(Piece::unexamined(&text))
            }
            None => {
                self.file.start.extend_from_slice(piece.text);
                let Some((spelling, mark)) = Spelling::of(&self.file.start, is_last) else { return Ok(()) };
                self.file.spelling = Some(spelling);
                let start = take(&mut self.file.start);
                self.bytes(Piece::unexamined(&start[mark..]), is_last)
            }
        }
    }

    fn usual_text(&mut self, piece: Piece<Cut>) -> Result<()> {
        let mut partial = take(&mut self.file.partial);
        partial.add(piece, |lines| self.whole_lines(lines).map(|()| Flow::More))?;
        self.file.partial = partial;
        Ok(())
    }

    fn whole_lines(&mut self, mut lines: Piece<Cut>) -> Result<()> {
        if self.file.cutter.is_none() {
            let taken = self.file.sample.add(lines.text, self.request);
            if !self.file.sample.is_enough() {
                return Ok(());
            }
            self.settle_layout()?;
            lines = lines.part(taken..lines.text.len());
        }
        let Some(cutter) = self.file.cutter.clone() else { return Ok(()) };
        if let Cutter::Delimited(fields) = &*cutter
            && !self.file.open_row.is_empty()
        {
            let Some(end) = Rows::new(lines.text, fields.separator).end_of_open_row() else {
                return self.extend_open_row(lines.text);
            };
            self.extend_open_row(&lines.text[..end])?;
            let row = take(&mut self.file.open_row);
            self.rows(&cutter, Piece::unexamined(&row))?;
            lines = lines.part(end..lines.text.len());
        }
        self.rows(&cutter, lines)
    }

    fn settle_layout(&mut self) -> Result<()> {
        let sample = take(&mut self.file.sample);
        let Some(Layout { cutter, title, has_headings }) = sample.layout(self.request)? else {
            return Ok(());
        };
        let cutter = Arc::new(cutter);
        self.file.cutter = Some(Arc::clone(&cutter));
        self.worker.set(Some(Arc::clone(&cutter)));
        self.file.tally.rows = title.rows;
        self.outlet.expects_headings = has_headings;
        self.rows(&cutter, Piece::unexamined(&sample.text()[title.len..]))
    }

    /// Takes whole lines, of which the first starts a row.
    fn rows(&mut self, cutter: &Arc<Cutter>, lines: Piece<Cut>) -> Result<()> {
        let (mut own, len) = (take(&mut self.own_cut), lines.text.len());
        let cut = match lines.found {
            Some((cut, start)) if cut.is_of(cutter, Some(start..start + len)) => cut,
            _ => {
                own.cut(cutter, lines.text, 0..len);
                &own
            }
        };
        self.write(cutter, cut)?;
        let rest = &lines.text[cut.len..];
        self.own_cut = own;
        match **cutter {
            Cutter::Json(_) if !rest.is_empty() => {
                Err(self.invalid_row("is not one JSON object on one line"))
            }
            _ => self.extend_open_row(rest),
        }
    }

    /// The cutter, if the next byte of the file starts a row and can be cut as it is.
    fn cutter_at_row_start(&self) -> Option<Arc<Cutter>> {
        let FileState { spelling, partial, open_row, cutter, .. } = &self.file;
        let is_usual = spelling.as_ref().is_some_and(Spelling::is_usual);
        cutter.clone().filter(|_| is_usual && partial.is_empty() && open_row.is_empty())
    }

    /// Does for a block what the worker could not: rebuilds its first rows until they have shown how to
    /// cut it, and then cuts the others into `cut`.
    fn project(&mut self, view: &BlockView, cut: &mut Cut) -> Result<Taken> {
        let mut decoder = Decoder::default();
        let Some(mut block) = open_columns(view, &mut decoder)? else { return Ok(Taken::Bytes(0)) };
        let damaged = |damage| view.block().damaged(damage);
        let (mut first, mut taken, mut text) = (0, 0, Buffer::default());
        while self.file.cutter.is_none() && first < block.rows().len() {
            let end = block.rows().len().min(2 * first + 1);
            text.clear();
            block.write_text(first..end, &mut text).map_err(damaged)?;
            self.bytes(Piece::unexamined(&text), false)?;
            (first, taken) = (end, taken + text.len());
        }
        match self.cutter_at_row_start() {
            Some(cutter) if cut.project(&cutter, &mut block, first).map_err(damaged)? => {
                self.write(&cutter, cut).map(|()| Taken::All)
            }
            _ => Ok(Taken::Bytes(taken)),
        }
    }

    fn write(&mut self, cutter: &Cutter, cut: &Cut) -> Result<()> {
        self.file.tally.add(&cut.tally);
        self.outlet.write(&cut.output, cutter, self.missing_key().is_some()).map_err(Error::writing)
    }

    fn missing_key(&self) -> Option<&str> {
        match self.file.cutter.as_deref()? {
            Cutter::Json(keys) => keys.missing(&self.file.tally.keys),
            Cutter::Delimited(_) => None,
        }
    }

    fn extend_open_row(&mut self, lines: &[u8]) -> Result<()> {
        if self.file.open_row.len() + lines.len() > MAX_LINE {
            let limit = MAX_LINE >> 20;
            return Err(
                self.invalid_row(format!("has a quote that is not closed within the limit of {limit} MiB"))
            );
        }
        self.file.open_row.extend_from_slice(lines);
        Ok(())
    }

    /// An error about the next row.
    fn invalid_row(&self, reason: impl Into<String>) -> Error {
        Error::InvalidRow { row: self.file.tally.rows + 1, reason: reason.into() }
    }
}

impl<W: Write + Send> Consumer for Columns<'_, W> {
    type Found = Cut;

    fn begin(&mut self, _: Option<&Path>) {
        self.file = FileState::default();
        self.worker.set(None);
        self.outlet.begin_file();
    }

    fn text(&mut self, piece: Piece<Cut>) -> Result<Flow> {
        self.bytes(piece, false).map(|()| Flow::More)
    }

    fn columns(&mut self, block: &BlockView, found: &mut Cut) -> Result<Taken> {
        match self.cutter_at_row_start() {
            Some(cutter) if found.is_of(&cutter, None) => self.write(&cutter, found).map(|()| Taken::All),
            None if self.file.cutter.is_some() => Ok(Taken::Bytes(0)),
            _ => self.project(block, found),
        }
    }

    fn end(&mut self, _: bool) -> Result<Flow> {
        self.bytes(Piece::unexamined(&[]), true)?;
        take(&mut self.file.partial).finish(|line| self.whole_lines(line).map(|()| Flow::More))?;
        if self.file.cutter.is_none() {
            self.settle_layout()?;
        }
        if !self.file.open_row.is_empty() {
            return Err(self.invalid_row("has a quote that is never closed"));
        }
        if let Some(name) = self.missing_key() {
            return Err(Error::UnknownColumn { name: name.into(), known: self.file.tally.keys.known() });
        }
        if let Some(cutter) = &self.file.cutter {
            self.outlet.end_file(cutter).map_err(Error::writing)?;
        }
        Ok(Flow::More)
    }
}
