//! zstd by `zrip`, xz by `lzma-rust2`, and bzip2.

use std::io::{self, ErrorKind};

use lzma_rust2::{Action, StreamResult, XzStream};
use zrip_core::DecompressError;
use zrip_decode::push::{PushDecoder, Status};

use super::{Engine, Flaw, Step};
use crate::error::Error;

pub(super) fn window_too_large(window: u64, limit: u64) -> Flaw {
    Flaw::Other(Error::WindowTooLarge { window, limit })
}

/// One frame, which may be a skippable one.
pub struct Zstd {
    decoder: PushDecoder,
    window_limit: u64,
}

impl Zstd {
    pub fn new(window_limit: u64) -> Self {
        Self { decoder: PushDecoder::new().max_window(window_limit), window_limit }
    }
}

impl Engine for Zstd {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        match self.decoder.decode(input, output) {
            Ok(progress) => {
                let end = (progress.status == Status::Finished).then_some(Ok(()));
                Step { taken: progress.consumed, made: progress.produced, end }
            }
            Err(DecompressError::WindowTooLarge { requested, .. }) => {
                Step::failed(window_too_large(requested, self.window_limit))
            }
            Err(DecompressError::DictRequired | DecompressError::DictMismatch { .. }) => {
                let reason = "was written with a zstd dictionary, which huff cannot use; try zstd -D";
                Step::failed(io::Error::new(ErrorKind::Unsupported, reason).into())
            }
            Err(error) => Step::failed(Flaw::damaged(error)),
        }
    }

    fn reset(&mut self) {
        self.decoder.reset();
    }
}

/// One stream, of any number of blocks.
pub struct Xz {
    decoder: XzStream,
    window_limit: u64,
}

impl Xz {
    /// What `lzma-rust2` counts besides the window, in KiB.
    const OVERHEAD: u32 = 40;

    pub fn new(window_limit: u64) -> Self {
        let memory_limit = (window_limit >> 10) as u32 + Self::OVERHEAD;
        Self { decoder: XzStream::new_mem_limit(false, memory_limit), window_limit }
    }
}

impl Engine for Xz {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let result = self.decoder.process(input, output, Action::Run);
        match self.decoder.memory_usage() {
            Some(needed) if result.is_err() && needed > self.decoder.mem_limit() => {
                Step::failed(window_too_large(u64::from(needed - Self::OVERHEAD) << 10, self.window_limit))
            }
            _ => lzma_step(result),
        }
    }

    fn reset(&mut self) {
        *self = Self::new(self.window_limit);
    }
}

pub(super) fn lzma_step(result: io::Result<StreamResult>) -> Step {
    match result {
        Ok(StreamResult { bytes_consumed: taken, bytes_produced: made, status }) => {
            Step { taken, made, end: (status == lzma_rust2::Status::StreamEnd).then_some(Ok(())) }
        }
        Err(error) => Step::failed(match error.kind() {
            ErrorKind::OutOfMemory => error.into(),
            _ => Flaw::damaged(error),
        }),
    }
}

pub struct Bzip2(bzip2::Decompress);

impl Default for Bzip2 {
    fn default() -> Self {
        Self(bzip2::Decompress::new(false))
    }
}

impl Engine for Bzip2 {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let (taken, made) = (self.0.total_in(), self.0.total_out());
        let end = match self.0.decompress(input, output) {
            Ok(bzip2::Status::StreamEnd) => Some(Ok(())),
            Ok(bzip2::Status::MemNeeded) => Some(Err(io::Error::from(ErrorKind::OutOfMemory).into())),
            Ok(_) => None,
            Err(bzip2::Error::DataMagic) => Some(Err(Flaw::damaged("no magic number"))),
            Err(_) => Some(Err(Flaw::damaged("a block is invalid, or fails its checksum"))),
        };
        Step { taken: (self.0.total_in() - taken) as usize, made: (self.0.total_out() - made) as usize, end }
    }

    fn reset(&mut self) {
        *self = Self::default();
    }
}
