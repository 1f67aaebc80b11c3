//! Deflating a piece and, if that is asked for, inflating it again before anyone writes it.

use super::{Deflater, HISTORY, Piece};
use crate::buffer::Buffer;
use crate::error::{Error, Result};
use crate::formats::engine::{Deflate, Engine};
use crate::kernel::Kernel;

/// A last block that holds nothing.
const EMPTY_STREAM: [u8; 2] = [3, 0];

#[derive(Clone, Copy)]
pub struct Settings {
    level: u32,
    verify: bool,
    kernel: Kernel,
}

impl Settings {
    pub fn new(level: u32, verify: bool) -> Result<Self> {
        match level {
            1..=9 => Ok(Self { level, verify, kernel: Kernel::current() }),
            _ => Err(Error::InvalidOption(format!("level {level} is not from 1 to 9"))),
        }
    }
}

/// A thread's memory for both.
#[derive(Default)]
pub struct Coder {
    deflater: Deflater,
    inflater: Option<Deflate>,
    restored: Buffer,
}

impl Coder {
    /// Appends `piece`, which starts at `offset` in the original, to `out`.
    pub fn code(&mut self, piece: Piece, offset: u64, settings: Settings, out: &mut Buffer) -> Result<()> {
        let start = out.len();
        self.deflater.deflate(piece, settings.level, settings.kernel, out);
        #[cfg(test)]
        fault::strike(offset, &mut out[start..]);
        if settings.verify && !self.restores(&out[start..], piece) {
            return Err(Error::Unverified { offset });
        }
        Ok(())
    }

    /// Whether `deflated` gives `piece`, and then either ends or lets the next piece start a block.
    fn restores(&mut self, deflated: &[u8], piece: Piece) -> bool {
        let inflater = self.inflater.get_or_insert_default();
        if inflater.resume_after(&piece.history[piece.history.len().saturating_sub(HISTORY)..]).is_err() {
            return false;
        }
        // The byte to spare shows a stream that gives too much.
        let restored = self.restored.reuse(piece.bytes.len() + 1);
        let mut step = inflater.step(deflated, restored);
        if step.taken < deflated.len() || restored[..step.made] != *piece.bytes {
            return false;
        }
        if !piece.last {
            step = inflater.step(&EMPTY_STREAM, restored);
            if step.taken < EMPTY_STREAM.len() || step.made > 0 {
                return false;
            }
        }
        matches!(step.end, Some(Ok(())))
    }
}

/// Makes the coder go wrong, on the calling thread, so that tests can show that this is noticed.
#[cfg(test)]
pub mod fault {
    use std::cell::Cell;

    thread_local!(static FAULT: Cell<Option<(u64, usize)>> = const { Cell::new(None) });

    /// Runs `work` while `bit` is flipped in the coded form of the piece at `offset`.
    pub fn with<T>(offset: u64, bit: usize, work: impl FnOnce() -> T) -> T {
        FAULT.set(Some((offset, bit)));
        let result = work();
        FAULT.set(None);
        result
    }

    pub(super) fn strike(offset: u64, deflated: &mut [u8]) {
        if let Some((_, bit)) = FAULT.get().filter(|&(at, _)| at == offset) {
            deflated[bit / 8] ^= 1 << (bit % 8);
        }
    }
}
