//! Raw DEFLATE, by `flate2`.

use flate2::{Decompress, FlushDecompress, Status};

use super::{Engine, Flaw, Step};

pub struct Deflate(Decompress);

impl Default for Deflate {
    fn default() -> Self {
        Self(Decompress::new(false))
    }
}

impl Deflate {
    /// Makes ready for the middle of a stream, whose matches may reach into `history`.
    pub fn resume_after(&mut self, history: &[u8]) -> Result<(), Flaw> {
        self.reset();
        if !history.is_empty() {
            self.0.set_dictionary(history).map_err(Flaw::damaged)?;
        }
        Ok(())
    }
}

impl Engine for Deflate {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let (taken, made) = (self.0.total_in(), self.0.total_out());
        let end = match self.0.decompress(input, output, FlushDecompress::None) {
            Ok(status) => (status == Status::StreamEnd).then_some(Ok(())),
            Err(error) => Some(Err(Flaw::damaged(error.message().unwrap_or("invalid deflate data")))),
        };
        Step { taken: (self.0.total_in() - taken) as usize, made: (self.0.total_out() - made) as usize, end }
    }

    fn reset(&mut self) {
        self.0.reset(false);
    }
}
