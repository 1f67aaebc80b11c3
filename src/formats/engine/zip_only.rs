//! The methods that only a `.zip` has: Deflate64, and LZMA behind a header of PKWARE's.

use deflate64::InflaterManaged;
use lzma_rust2::{Action, LzmaStream};

use super::foreign::{lzma_step, window_too_large};
use super::{Engine, Flaw, Step};

pub struct Deflate64(Box<InflaterManaged>);

impl Default for Deflate64 {
    fn default() -> Self {
        Self(Box::new(InflaterManaged::new()))
    }
}

impl Engine for Deflate64 {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let result = self.0.inflate(input, output);
        let end = match result.data_error {
            true => Some(Err(Flaw::damaged("invalid Deflate64 data"))),
            false => self.0.finished().then_some(Ok(())),
        };
        Step { taken: result.bytes_consumed, made: result.bytes_written, end }
    }

    fn reset(&mut self) {
        *self = Self::default();
    }
}

pub struct Lzma {
    size: u64,
    has_end_mark: bool,
    window_limit: u64,
    header: Vec<u8>,
    decoder: Option<LzmaStream>,
}

impl Lzma {
    /// The writer's version, the length of the rest, the coder's properties, and the size of its window.
    const HEADER: usize = 9;

    /// For a stream that stands for `size` bytes.
    pub fn new(size: u64, has_end_mark: bool, window_limit: u64) -> Self {
        Self { size, has_end_mark, window_limit, header: Vec::new(), decoder: None }
    }

    fn start(&self) -> Result<LzmaStream, Flaw> {
        let [_, _, 5, 0, properties, a, b, c, d] = self.header[..] else {
            return Err(Flaw::damaged("invalid LZMA header"));
        };
        let window = u64::from(u32::from_le_bytes([a, b, c, d])).min(self.size);
        if window > self.window_limit {
            return Err(window_too_large(window, self.window_limit));
        }
        let size = if self.has_end_mark { u64::MAX } else { self.size };
        LzmaStream::new_with_props(size, properties, window as u32, None).map_err(Flaw::damaged)
    }
}

impl Engine for Lzma {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        if let Some(decoder) = &mut self.decoder {
            let action = if input.is_empty() { Action::Finish } else { Action::Run };
            return lzma_step(decoder.process(input, output, action));
        }
        let taken = input.len().min(Self::HEADER - self.header.len());
        self.header.extend_from_slice(&input[..taken]);
        if self.header.len() == Self::HEADER {
            match self.start() {
                Ok(decoder) => self.decoder = Some(decoder),
                Err(flaw) => return Step::failed(flaw),
            }
        }
        Step { taken, made: 0, end: None }
    }

    fn reset(&mut self) {
        *self = Self::new(self.size, self.has_end_mark, self.window_limit);
    }
}
