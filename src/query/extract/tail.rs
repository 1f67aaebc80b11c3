//! The last lines: from the end where the input allows it, and else by reading all of it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use memchr::{memchr, memchr_iter, memrchr};

use crate::frame::{FrameReader, Reader};
use crate::query::feed::{Consumer, Flow, Piece, feed};
use crate::query::input::{Contents, Settings, Source};
use crate::query::last::LastRows;
use crate::query::{Error, MAX_LINE, Result, Summary, lines};

/// How much of a plain file is read at a time.
const STEP: u64 = 128 << 10;

/// Writes the last `count` lines of each file of `contents`.
pub fn write(
    contents: Contents,
    settings: &Settings,
    count: u64,
    sink: impl Write + Send,
) -> Result<Summary> {
    match contents {
        Contents::Plain(Source::File { mut file, len }) => {
            from_end(&mut file, len, |_, end| end.saturating_sub(STEP), count, sink)?;
            Ok(Summary::default())
        }
        Contents::Huf(Source::File { file, .. }) if !has_window(&file)? => {
            let mut reader = Reader::with_options(file, &settings.options)?;
            let block_start =
                |reader: &Reader<_>, end| reader.block_range(end - 1).map_or(0, |block| block.start);
            let len = reader.len();
            from_end(&mut reader, len, block_start, count, sink)?;
            Ok(Summary { blocks_restored: reader.blocks_decoded(), ..Summary::default() })
        }
        _ => feed(contents, settings, &(), &mut Tail { count, last: None, line_len: 0, sink }),
    }
}

/// Whether the blocks of `file` copy from earlier ones. Each step back would then decode it from its start.
fn has_window(mut file: &File) -> Result<bool> {
    let first = FrameReader::new(file).next_block()?;
    file.rewind().map_err(Error::reading)?;
    Ok(first.is_some_and(|block| block.window() > 0))
}

/// Steps back through the `len` bytes of `source` until it has seen enough lines, and then writes forwards.
/// `step_back` says where the step starts that ends at a place.
fn from_end<R: Read + Seek>(
    source: &mut R,
    len: u64,
    step_back: impl Fn(&R, u64) -> u64,
    count: u64,
    mut sink: impl Write,
) -> Result<()> {
    // The last step is kept, so that lines that cross into it from the one before cost no third block.
    let (mut last, mut step) = (Vec::new(), Vec::new());
    let (mut start, mut missing) = (len, count);
    while missing > 0 && start > 0 {
        let end = start;
        start = step_back(source, end);
        let text = if end == len { &mut last } else { &mut step };
        read_at(source, start, end - start, text).map_err(Error::reading)?;
        // The last byte ends the last line, whatever it is.
        let searched = &text[..text.len() - usize::from(end == len)];
        let feeds = memchr_iter(b'\n', searched).rev().zip(1..=missing).last();
        if let Some((at, seen)) = feeds {
            missing -= seen;
            start += if missing == 0 { at as u64 + 1 } else { 0 };
        }
    }
    let last_start = len - last.len() as u64;
    while start < last_start {
        let wanted = STEP.min(last_start - start);
        read_at(source, start, wanted, &mut step).map_err(Error::reading)?;
        sink.write_all(&step).map_err(Error::writing)?;
        start += wanted;
    }
    sink.write_all(&last[(start - last_start) as usize..]).map_err(Error::writing)
}

fn read_at(source: &mut (impl Read + Seek), start: u64, len: u64, text: &mut Vec<u8>) -> io::Result<()> {
    text.resize(len as usize, 0);
    source.seek(SeekFrom::Start(start))?;
    source.read_exact(text)
}

struct Tail<W> {
    count: u64,
    last: Option<LastRows>,
    /// How much has come since the last line feed.
    line_len: usize,
    sink: W,
}

impl<W: Write + Send> Consumer for Tail<W> {
    type Found = ();

    fn begin(&mut self, _: Option<&Path>) {
        (self.last, self.line_len) = (None, 0);
    }

    fn text(&mut self, Piece { text, .. }: Piece<()>) -> Result<Flow> {
        if self.line_len + memchr(b'\n', text).unwrap_or(text.len()) > MAX_LINE {
            return Err(Error::LineTooLong);
        }
        self.line_len = memrchr(b'\n', text).map_or(self.line_len + text.len(), |at| text.len() - at - 1);
        self.last.get_or_insert_with(|| LastRows::new(self.count)).push(text, lines::count(text));
        Ok(Flow::More)
    }

    fn end(&mut self, _: bool) -> Result<Flow> {
        if let Some(last) = self.last.take() {
            last.write(lines::ends, &mut self.sink).map_err(Error::writing)?;
        }
        Ok(Flow::More)
    }
}
