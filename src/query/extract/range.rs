//! A range of bytes.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use crate::frame::{Restored, restore_ranges};
use crate::query::feed::{Consumer, Flow, Piece, feed};
use crate::query::input::{Contents, Settings, Source};
use crate::query::{Error, Result, Summary};
use crate::source::Skip;

/// Writes `range` of each file of `contents`.
pub fn write(
    mut contents: Contents,
    settings: &Settings,
    range: Range<u64>,
    sink: impl Write + Send,
) -> Result<Summary> {
    let range = range.start..range.end.max(range.start);
    let skipped = match &mut contents {
        Contents::Huf(source) => return of_blocks(source, settings, range, sink),
        Contents::Plain(source) => source.skip(range.start).map_err(Error::reading)?,
        _ => 0,
    };
    let range = range.start - skipped..range.end - skipped;
    feed(contents, settings, &(), &mut Bytes { range, position: 0, sink })
}

/// Decodes only the blocks that hold `range`.
fn of_blocks(
    source: &mut Source,
    settings: &Settings,
    range: Range<u64>,
    mut sink: impl Write + Send,
) -> Result<Summary> {
    let (source, mut summary) = (settings.cancel.watch(source), Summary::default());
    restore_ranges(source, &[range], &settings.options, settings.threads(), |restored| {
        let Restored::Content(bytes) = restored else { return Ok(()) };
        summary.blocks_restored += 1;
        sink.write_all(bytes)
    })?;
    Ok(summary)
}

struct Bytes<W> {
    range: Range<u64>,
    /// How much of the current file is behind us.
    position: u64,
    sink: W,
}

impl<W: Write + Send> Consumer for Bytes<W> {
    type Found = ();

    fn begin(&mut self, _: Option<&Path>) {
        self.position = 0;
    }

    fn text(&mut self, Piece { text, .. }: Piece<()>) -> Result<Flow> {
        let within = |at: u64| at.saturating_sub(self.position).min(text.len() as u64) as usize;
        self.sink
            .write_all(&text[within(self.range.start)..within(self.range.end)])
            .map_err(Error::writing)?;
        self.position += text.len() as u64;
        Ok(if self.position < self.range.end { Flow::More } else { Flow::NextFile })
    }

    fn end(&mut self, _: bool) -> Result<Flow> {
        Ok(Flow::More)
    }
}
