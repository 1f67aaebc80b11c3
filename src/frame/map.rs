//! Where a seekable file has its frames and blocks, learnt by hopping from header to header.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use super::FrameReader;
use super::layout::{Block, Event, FrameKind, Header, MAX_MARK, Tally, Walk};
use super::restorer::{Job, admit};
use crate::buffer::Buffer;
use crate::error::{Error, Fingerprint, Result, damage};
use crate::options::DecodeOptions;
use crate::source::Seeking;

/// A frame of content.
#[derive(Debug, Clone)]
pub struct FrameSpan {
    /// Its part of the content of all frames.
    pub content: Range<u64>,
    #[cfg(feature = "archive")]
    pub directory: bool,
    pub base: Option<Fingerprint>,
    /// The numbers of its blocks in [`Map::blocks`].
    pub(super) blocks: Range<usize>,
    has_index: bool,
}

#[cfg(feature = "archive")]
impl FrameSpan {
    /// Whether an index frame follows it.
    pub fn has_index(&self) -> bool {
        self.has_index
    }
}

/// Enough to read a block's header again.
struct Entry {
    /// Where it starts in the content of all frames.
    position: u64,
    /// Where its header is in the file.
    offset: u64,
    /// How much its frame's earlier blocks hold.
    place: u64,
    /// Where its frame starts in the file.
    frame_start: u64,
    header: Header,
    /// How many blocks came before, those of indexes too.
    blocks_before: u64,
}

pub struct Map {
    pub frames: Vec<FrameSpan>,
    blocks: Vec<Entry>,
    /// The size of the content.
    pub len: u64,
    /// Where the last frame ends in the file, and what it holds.
    pub end: (u64, FrameKind),
}

impl Map {
    /// Checks all the framing of `source`, from its start. It decodes nothing.
    pub fn new(source: impl Read + Seek) -> Result<Self> {
        let mut reader = FrameReader::with_indexes(Seeking::new(source).map_err(Error::Read)?);
        let mut map = Self { frames: Vec::new(), blocks: Vec::new(), len: 0, end: (0, FrameKind::File) };
        let (mut opened, mut scrap) = (None, Buffer::default());
        while let Some(event) = reader.next_event()? {
            match event {
                Event::Frame { .. } => opened = reader.frame().map(|frame| (frame.base, map.blocks.len())),
                Event::Block(block) if block.is_index() => reader.skip_body(&block, &mut scrap)?,
                Event::Block(block) => {
                    let frame_start = reader.frame().map_or(0, |frame| frame.start);
                    let Block { offset, place, header, number, .. } = block;
                    map.blocks.push(Entry {
                        position: map.len,
                        offset,
                        place,
                        frame_start,
                        header,
                        blocks_before: number - 1,
                    });
                    map.len += block.len as u64;
                    reader.skip_body(&block, &mut scrap)?;
                }
                Event::End => {
                    let (base, first_block) = opened.take().expect("a frame starts before it ends");
                    map.close_frame(reader.kind(), base, first_block..map.blocks.len());
                    map.end = (reader.offset(), reader.kind());
                }
            }
        }
        Ok(map)
    }

    fn close_frame(&mut self, kind: FrameKind, base: Option<Fingerprint>, blocks: Range<usize>) {
        match (kind, self.frames.last_mut()) {
            (FrameKind::Index, Some(last)) if self.end.1 == FrameKind::Directory => last.has_index = true,
            (FrameKind::Index, _) => {}
            (_, last) => {
                let content = last.map_or(0, |last| last.content.end)..self.len;
                self.frames.push(FrameSpan {
                    content,
                    #[cfg(feature = "archive")]
                    directory: kind == FrameKind::Directory,
                    base,
                    blocks,
                    has_index: false,
                });
            }
        }
    }

    /// The number of the block that holds the byte at `position`, and all that it holds.
    pub fn locate(&self, position: u64) -> Option<(usize, Range<u64>)> {
        if position >= self.len {
            return None;
        }
        let next = self.blocks.partition_point(|entry| entry.position <= position);
        let end = self.blocks.get(next).map_or(self.len, |entry| entry.position);
        Some((next - 1, self.blocks[next - 1].position..end))
    }

    /// The frame that has block `number`, which is one of content.
    pub fn frame_of(&self, number: usize) -> &FrameSpan {
        &self.frames[self.frames.partition_point(|frame| frame.blocks.start <= number) - 1]
    }

    /// Makes `job` that of block `number`.
    pub fn load(
        &self,
        number: usize,
        source: &mut (impl Read + Seek),
        options: &DecodeOptions,
        job: &mut Job,
    ) -> Result<()> {
        let entry = &self.blocks[number];
        let base = self.frame_of(number).base;
        let frame = Tally { base, ..Tally::midway(entry.header, entry.frame_start, entry.place) };
        let mut walk =
            Walk { offset: entry.offset, frame: Some(frame), blocks: entry.blocks_before, ended: None };

        let mut mark = Vec::with_capacity(MAX_MARK);
        source.seek(SeekFrom::Start(entry.offset)).map_err(Error::Read)?;
        source.take(MAX_MARK as u64).read_to_end(&mut mark).map_err(Error::Read)?;
        let Event::Block(block) = walk.step(&mark)? else {
            return Err(Error::DamagedEnd { offset: entry.offset, reason: "the file has changed".into() });
        };
        let mapped_len = self.blocks.get(number + 1).map_or(self.len, |next| next.position) - entry.position;
        if block.len as u64 != mapped_len {
            return Err(block.damaged(damage!("the file has changed")));
        }
        admit(&block, options)?;
        source.seek(SeekFrom::Start(walk.offset - block.body_len as u64)).map_err(Error::Read)?;
        source.read_exact(job.body.reuse(block.body_len)).map_err(Error::Read)?;
        job.block = block;
        Ok(())
    }
}
