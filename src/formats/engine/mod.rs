//! The decoders of other crates, behind one interface, for files and for the entries of a `.zip`.

mod deflate;
#[cfg(feature = "foreign")]
mod foreign;
#[cfg(feature = "archive")]
mod zip_only;

use std::io::{self, BufRead};

pub use deflate::Deflate;
#[cfg(feature = "foreign")]
pub use foreign::{Bzip2, Xz, Zstd};
#[cfg(feature = "archive")]
pub use zip_only::{Deflate64, Lzma};

use crate::error::Error;

/// Why a stream cannot be read. Its caller knows where that happened.
#[derive(Debug)]
pub enum Flaw {
    Truncated,
    /// The rule that it breaks.
    Damaged(String),
    /// A failure of the source, or a limit.
    Other(Error),
}

impl Flaw {
    pub fn damaged(reason: impl ToString) -> Self {
        Self::Damaged(reason.to_string())
    }
}

impl From<io::Error> for Flaw {
    fn from(cause: io::Error) -> Self {
        Self::Other(Error::Read(cause))
    }
}

/// What one call of a decoder has done.
pub struct Step {
    pub taken: usize,
    pub made: usize,
    /// How the stream has ended, once all of its output has been given.
    pub end: Option<Result<(), Flaw>>,
}

impl Step {
    #[cfg(feature = "foreign")]
    fn failed(flaw: Flaw) -> Self {
        Self { taken: 0, made: 0, end: Some(Err(flaw)) }
    }
}

/// Decodes one stream at a time, and takes no byte from beyond its end.
pub trait Engine: Send {
    /// `input` is empty only at the end of the source, and `output` never is.
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step;
    /// Makes ready for another stream.
    fn reset(&mut self);
}

/// An engine that fetches its own input.
pub struct Stream {
    engine: Box<dyn Engine>,
    /// A flaw waits here until the bytes before it have been given.
    end: Option<Result<(), Flaw>>,
}

impl Stream {
    pub fn new(engine: impl Engine + 'static) -> Self {
        Self { engine: Box::new(engine), end: None }
    }

    pub fn reset(&mut self) {
        self.engine.reset();
        self.end = None;
    }

    /// Gives the next bytes, or none at the end of the stream. `output` must not be empty.
    pub fn read(&mut self, input: &mut impl BufRead, output: &mut [u8]) -> Result<usize, Flaw> {
        while self.end.is_none() {
            let waiting = input.fill_buf()?;
            let is_exhausted = waiting.is_empty();
            let Step { taken, made, end } = self.engine.step(waiting, output);
            input.consume(taken);
            self.end = end;
            if made > 0 {
                return Ok(made);
            }
            if taken == 0 && self.end.is_none() {
                return Err(if is_exhausted { Flaw::Truncated } else { Flaw::damaged("it leads nowhere") });
            }
        }
        self.end.replace(Ok(())).transpose().map(|_| 0)
    }
}
