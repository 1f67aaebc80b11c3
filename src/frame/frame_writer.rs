//! Writing a frame, one coded chunk at a time.

use std::io::{self, ErrorKind, Write};

use super::chunk::{Chunk, Ready};
use super::layout::{Header, MAX_SHORT, Mark, Tally};
use crate::options::Options;
use crate::source::Base;

/// A body of up to this size goes out in one write with its framing.
const SMALL_BODY: usize = 32 << 10;

/// Puts the framing around blocks. Nothing is written before the first block or the end mark.
///
/// Output is first queued and then sent, so that sending can go on after the sink has failed.
pub struct FrameWriter {
    tally: Tally,
    /// The size of the frame, with all that is queued.
    len: u64,
    ended: bool,
    /// All that is queued but large bodies, which stay in their chunk.
    framing: Vec<u8>,
    /// For each large body, where it belongs in `framing`, and the index of its block.
    large: Vec<(usize, usize)>,
    /// How much of the queue the sink has taken.
    sent: usize,
}

impl FrameWriter {
    pub fn new(options: &Options) -> Self {
        let base = options.base.as_ref().map(Base::fingerprint);
        let tally = Tally { base, ..Tally::new(Header::of(options), 0) };
        Self { tally, len: 0, ended: false, framing: Vec::new(), large: Vec::new(), sent: 0 }
    }

    /// The sizes of the input and of the frame so far.
    pub fn sizes(&self) -> (u64, u64) {
        (self.tally.place, self.len)
    }

    /// Queues the blocks of `chunk`. It must be sent before another is queued.
    pub fn queue(&mut self, chunk: &Chunk) {
        let small = chunk.is_last && chunk.input.len() <= MAX_SHORT && chunk.coding.copies.is_empty();
        let short = small && self.may_be_short() && chunk.blocks().count() == 1;
        for (index, block) in chunk.blocks().enumerate() {
            self.queue_header(&block, short);
            self.len += block.sizes.body_len as u64;
            let [coded, list] = block.body;
            if coded.len() <= SMALL_BODY {
                self.framing.extend_from_slice(coded);
            } else {
                self.large.push((self.framing.len(), index));
            }
            self.framing.extend_from_slice(list);
        }
    }

    /// Queues the end mark, unless the frame has its end.
    pub fn queue_end(&mut self) {
        if self.may_be_short() {
            self.queue_header(&Ready::default(), true);
        } else if !self.ended {
            self.open();
            let mark = self.tally.end(self.len);
            self.queue_mark(mark);
            self.ended = true;
        }
    }

    /// Writes what is queued, of which the large bodies are in `chunk`.
    pub fn send(&mut self, chunk: &Chunk, sink: &mut dyn Write) -> io::Result<()> {
        let (mut before, mut from) = (0, 0);
        let mut put = |piece: &[u8]| {
            while let Some(rest @ [_, ..]) = piece.get(self.sent - before..) {
                match sink.write(rest) {
                    Ok(0) => {
                        return Err(io::Error::new(ErrorKind::WriteZero, "failed to write whole buffer"));
                    }
                    Ok(len) => self.sent += len,
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    Err(error) => return Err(error),
                }
            }
            before += piece.len();
            Ok(())
        };
        for &(at, index) in &self.large {
            put(&self.framing[from..at])?;
            put(chunk.blocks().nth(index).expect("the chunk that was queued").body[0])?;
            from = at;
        }
        put(&self.framing[from..])?;
        self.framing.clear();
        self.large.clear();
        self.sent = 0;
        Ok(())
    }

    fn may_be_short(&self) -> bool {
        self.len == 0 && self.tally.header.may_be_shortened()
    }

    fn queue_header(&mut self, block: &Ready, short: bool) {
        if short {
            let header = self.tally.header;
            self.append(|framing| block.sizes.write_short(header, block.crc, framing));
            (self.tally.place, self.ended) = (block.sizes.len as u64, true);
        } else {
            self.open();
            let mark = self.tally.add(block.sizes, block.crc, self.len);
            self.queue_mark(mark);
        }
    }

    fn queue_mark(&mut self, mark: Mark) {
        let version = self.tally.header.version;
        self.append(|framing| mark.write(version, framing));
    }

    fn open(&mut self) {
        if self.len == 0 {
            let Tally { header, base, .. } = self.tally;
            self.append(|framing| header.write(base, framing));
        }
    }

    fn append(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        let before = self.framing.len();
        write(&mut self.framing);
        self.len += (self.framing.len() - before) as u64;
    }
}
