//! What is done to a frame's chunks in order, before any thread codes them: where each ends, and its far copies.

use super::chunk::{Chunk, Setup};
use super::layout::Header;
use super::long::{BaseFinder, Finder};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::model::{Choice, last_row_end};
use crate::options::Options;
use crate::source::Base;

/// Binary chunks end at multiples of this in the stream, which no element and no database page straddles.
const ALIGNMENT: u64 = 64 << 10;
/// This much at the end of a chunk tells whether it is text. An array of noise has a zero byte in less.
const TEXT_SAMPLE: usize = 4 << 10;

pub struct Intake {
    setup: Setup,
    /// Whether chunks end with a row. Version 1 has blocks of one size, on which its salvage relies.
    cuts_rows: bool,
    /// How much input the earlier chunks hold.
    place: u64,
    /// What was cut off the last chunk, and starts the next.
    rest: Buffer,
    finder: Option<Finder>,
    base: Option<BaseFinder>,
}

impl Intake {
    pub fn new(options: &Options) -> Result<Self> {
        let (plan, header) = (options.plan()?, Header::of(options));
        let base = options.base.as_ref();
        Ok(Self {
            cuts_rows: header.version > 1
                && !matches!(plan.choice, Choice::Bytes | Choice::Planes | Choice::Classic(_)),
            place: 0,
            rest: Buffer::default(),
            finder: options.window().map(|window| Finder::new(window, plan.chunk_size())),
            base: base.map(|base| BaseFinder::new(base.first())).transpose()?,
            setup: Setup { plan, header, base: base.map(Base::fingerprint), verify: options.verify },
        })
    }

    /// Gets ready for another frame.
    pub fn restart(&mut self) {
        self.place = 0;
        self.rest.clear();
        self.finder.iter_mut().for_each(Finder::restart);
        self.base.iter_mut().for_each(BaseFinder::restart);
    }

    /// The size up to which a chunk is to be filled.
    pub fn chunk_size(&self) -> usize {
        self.setup.plan.chunk_size()
    }

    /// Whether input is waiting for the next chunk.
    pub fn has_rest(&self) -> bool {
        !self.rest.is_empty()
    }

    /// Makes `chunk` the start of the next one.
    pub fn start(&mut self, chunk: &mut Chunk) {
        chunk.input.clear_for(if self.rest.is_empty() { 0 } else { self.chunk_size() });
        chunk.input.extend_from_slice(&self.rest);
        self.rest.clear();
    }

    /// Makes `chunk`, which is not empty, ready to be coded. If it is full, its end may go to the next one.
    pub fn close(&mut self, chunk: &mut Chunk, input_has_ended: bool) -> Result<()> {
        if self.cuts_rows && chunk.input.len() == self.chunk_size() {
            let end = best_end(&chunk.input, self.place);
            self.rest.extend_from_slice(&chunk.input[end..]);
            chunk.input.truncate(end);
        }
        chunk.setup = Some(self.setup);
        chunk.place = self.place;
        chunk.is_last = input_has_ended && self.rest.is_empty();
        self.place += chunk.input.len() as u64;

        chunk.coding.copies.clear();
        if let Some(finder) = &mut self.finder {
            finder.find(&chunk.input, &mut chunk.coding.copies);
        }
        if let Some(base) = &mut self.base {
            base.find(&chunk.input, chunk.place, &mut chunk.coding.copies)?;
        }
        Ok(())
    }
}

/// Where to end a full `chunk` that starts at `place`: text after its last row, and all else aligned.
fn best_end(chunk: &[u8], place: u64) -> usize {
    let is_text = !chunk[chunk.len() - TEXT_SAMPLE..].iter().any(|&byte| is_binary(byte));
    let past_alignment = (place + chunk.len() as u64) % ALIGNMENT;
    is_text.then(|| last_row_end(chunk)).flatten().unwrap_or(chunk.len() - past_alignment as usize)
}

/// Whether text hardly ever has `byte`. Some tables are separated by the bytes 1 to 3, and logs have escapes.
fn is_binary(byte: u8) -> bool {
    matches!(byte, 0 | 4..=6 | 0x0E..=0x1A)
}

#[cfg(test)]
mod tests {
    use crate::frame::FrameReader;
    use crate::samples::{Random, log};
    use crate::{Options, compress_stream, compress_with};

    /// Where the blocks of `input` end.
    fn ends(input: &[u8]) -> Vec<usize> {
        let options = Options::new().level(2);
        let (packed, mut streamed) = (compress_with(input, &options).unwrap(), Vec::new());
        compress_stream(input, &mut streamed, &options, 2).unwrap();
        assert!(packed == streamed);
        let mut frames = FrameReader::new(&packed[..]);
        std::iter::from_fn(|| frames.next_block().unwrap())
            .map(|block| block.place as usize + block.len)
            .collect()
    }

    #[test]
    fn text_is_cut_after_a_row_even_if_it_just_fills_a_chunk() {
        let text = log(5 << 20);
        for len in [2 << 20, text.len()] {
            let ends = ends(&text[..len]);
            let (last, others) = ends.split_last().unwrap();
            assert!(*last == len && !others.is_empty() && others.iter().all(|&end| text[end - 1] == b'\n'));
        }
    }

    #[test]
    fn binary_data_is_aligned_again_after_text() {
        let input = [log(3 << 20), Random::new(1).bytes(3 << 20)].concat();
        let ends = ends(&input);
        assert!(!ends[0].is_multiple_of(64 << 10) && ends.contains(&((4 << 20) - (64 << 10))), "{ends:?}");
    }
}
