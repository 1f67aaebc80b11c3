//! Decompression behind [`Read`] and [`Seek`].

use std::collections::VecDeque;
use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

use super::map::Map;
use super::restorer::{History, Job};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::model::Workspace;
use crate::options::DecodeOptions;

/// No more blocks than this are kept, however small they are, since they are looked through one by one.
const MOST_KEPT: usize = 128;

/// Reads any part of what a seekable `.huf` file stands for, and decodes only the blocks that hold it.
///
/// Opening reads each block's header, a few bytes in every few megabytes, so a file that is cut short is
/// refused at once. A damaged block fails the reads that need it, with an [`io::Error`] that wraps an
/// [`Error`](crate::Error), and no others. The last block is kept, so small reads in order decode each block once.
/// In a frame made with [`Options::long`](crate::Options::long), a block may need all those before it.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let packed = huff::compress(b"go go gophers")?;
/// let mut reader = huff::Reader::new(Cursor::new(packed))?;
/// reader.seek(SeekFrom::End(-7))?;
/// let mut text = String::new();
/// reader.read_to_string(&mut text)?;
/// assert_eq!((text.as_str(), reader.len()), ("gophers", 13));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Reader<R> {
    source: R,
    map: Map,
    position: u64,
    /// Restored blocks and the content that each holds, the one that was used last in front.
    kept: VecDeque<(Range<u64>, Buffer)>,
    /// How many bytes may be kept besides the first of them.
    allowance: usize,
    job: Job,
    workspace: Workspace,
    history: History,
    /// The block that follows what the window holds.
    after_window: Option<usize>,
    blocks_decoded: u64,
}

impl<R: Read + Seek> Reader<R> {
    /// Opens the file that all of `source` is, from its start.
    pub fn new(source: R) -> Result<Self> {
        Self::with_options(source, &DecodeOptions::new())
    }

    /// Like [`new`](Self::new), with the given options.
    pub fn with_options(mut source: R, options: &DecodeOptions) -> Result<Self> {
        let map = Map::new(&mut source)?;
        Ok(Self::from_map(source, map, options, 0))
    }

    /// A reader that keeps up to `allowance` bytes of earlier blocks too.
    pub(super) fn from_map(source: R, map: Map, options: &DecodeOptions, allowance: usize) -> Self {
        Self {
            source,
            map,
            position: 0,
            kept: VecDeque::new(),
            allowance,
            job: Job::default(),
            workspace: Workspace::default(),
            history: History::new(options),
            after_window: None,
            blocks_decoded: 0,
        }
    }

    /// The size of the original data.
    pub fn len(&self) -> u64 {
        self.map.len
    }

    /// Whether the original data is empty.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many times a block has been decoded so far.
    pub fn blocks_decoded(&self) -> u64 {
        self.blocks_decoded
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.source
    }

    /// Gives the source back, at any position.
    pub fn into_inner(self) -> R {
        self.source
    }

    /// The part of the content that lies in one block with the byte at `position`.
    #[cfg(feature = "query")]
    pub(crate) fn block_range(&self, position: u64) -> Option<Range<u64>> {
        self.map.locate(position).map(|(_, range)| range)
    }

    #[cfg(feature = "archive")]
    pub(crate) fn frames(&self) -> &[super::FrameSpan] {
        &self.map.frames
    }

    /// Makes block `number`, which holds `range`, the first of those that are kept.
    fn fetch(&mut self, number: usize, range: Range<u64>) -> Result<()> {
        if let Some(at) = self.kept.iter().position(|(kept, _)| *kept == range) {
            self.kept.make_contiguous()[..=at].rotate_right(1);
            return Ok(());
        }
        self.restore(number)?;
        let mut buffer = Buffer::default();
        while self.kept.len() >= MOST_KEPT || self.kept_size() > self.allowance {
            buffer = self.kept.pop_back().expect("something is kept").1;
        }
        std::mem::swap(&mut buffer, &mut self.job.own);
        self.kept.push_front((range, buffer));
        Ok(())
    }

    fn kept_size(&self) -> usize {
        self.kept.iter().map(|(_, buffer)| buffer.capacity()).sum()
    }

    /// Leaves the checked input of block `number` in the job.
    fn restore(&mut self, number: usize) -> Result<()> {
        self.map.load(number, &mut self.source, &self.history.options, &mut self.job)?;
        let first = self.map.frame_of(number).blocks.start;
        let next = self.after_window.filter(|next| (first..=number).contains(next)).unwrap_or(first);
        if self.job.block.window() == 0 || next == number {
            self.decode_loaded()?;
            return self.complete(number);
        }
        if !self.job.block.has_copies() {
            return self.decode_loaded();
        }
        (next..=number).try_for_each(|number| self.decode(number).and_then(|()| self.complete(number)))
    }

    fn decode(&mut self, number: usize) -> Result<()> {
        self.map.load(number, &mut self.source, &self.history.options, &mut self.job)?;
        self.decode_loaded()
    }

    fn decode_loaded(&mut self) -> Result<()> {
        self.blocks_decoded += 1;
        self.job.decode(&mut self.workspace)
    }

    fn complete(&mut self, number: usize) -> Result<()> {
        self.after_window = None;
        self.job.complete(&mut self.history)?;
        self.after_window = Some(number + 1);
        Ok(())
    }
}

impl<R: Read + Seek> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.kept.front().is_none_or(|(range, _)| !range.contains(&self.position)) {
            let Some((number, range)) = self.map.locate(self.position) else { return Ok(&[]) };
            self.fetch(number, range)?;
        }
        let (range, bytes) = &self.kept[0];
        Ok(&bytes[(self.position - range.start) as usize..])
    }

    fn consume(&mut self, len: usize) {
        self.position = self.position.saturating_add(len as u64);
    }
}

impl<R: Read + Seek> Read for Reader<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if out.is_empty() {
            return Ok(0);
        }
        let len = self.fill_buf()?.read(out)?;
        self.consume(len);
        Ok(len)
    }
}

/// Seeking decodes nothing. As in a file, a position past the end is allowed, and reads there give nothing.
impl<R: Read + Seek> Seek for Reader<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(step) => self.len().checked_add_signed(step),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
        };
        let refusal =
            || io::Error::new(io::ErrorKind::InvalidInput, "a seek to before the start, or too far");
        self.position = position.ok_or_else(refusal)?;
        Ok(self.position)
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("position", &self.position)
            .field("len", &self.map.len)
            .finish_non_exhaustive()
    }
}
