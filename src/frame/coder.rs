//! One thread's way from a chunk of input to blocks that may be written.

use std::panic::{RefUnwindSafe, UnwindSafe};

use super::chunk::{Chunk, Coding, Ready, Setup};
use super::layout::Block;
use super::long;
use super::restorer::Job;
use crate::error::{Error, Result};
use crate::model::Workspace;
use crate::section::SectionWriter;

/// Scratch space, reused from chunk to chunk.
#[derive(Default)]
pub struct Coder {
    workspace: Workspace,
    /// For lists of copies.
    sections: SectionWriter,
    rival: Coding,
    /// A block on its way back, to be verified.
    job: Job,
}

// The public types that hold a workspace have these traits, and scratch space carries nothing between blocks.
impl UnwindSafe for Workspace {}
impl RefUnwindSafe for Workspace {}

impl Coder {
    /// For one short frame after another.
    pub fn for_series() -> Self {
        Self { workspace: Workspace::for_series(), ..Self::default() }
    }

    /// Codes `chunk`, and verifies that if its setup says so.
    pub fn encode(chunk: &mut Chunk, coder: &mut Self) -> Result<()> {
        let setup = chunk.setup.expect("a chunk that has been closed");
        #[cfg(test)]
        tests::toggle_fault(chunk);
        chunk.coding.encode(&chunk.input, &setup.plan, &mut coder.workspace);
        #[cfg(test)]
        tests::toggle_fault(chunk);
        chunk.coding.describe_blocks(&chunk.input, &mut coder.sections);
        if setup.base.is_some() {
            coder.try_fewer_copies(chunk, &setup);
        }
        if setup.verify { coder.verify(chunk, &setup) } else { Ok(()) }
    }

    /// Codes `chunk` again without its doubtful copies, if it has any, and keeps the smaller result.
    fn try_fewer_copies(&mut self, chunk: &mut Chunk, setup: &Setup) {
        let Chunk { input, coding, .. } = chunk;
        self.rival.copies.clear();
        self.rival.copies.extend(long::safe_copies(&coding.copies));
        if self.rival.copies.len() < coding.copies.len() {
            self.rival.encode(input, &setup.plan, &mut self.workspace);
            self.rival.describe_blocks(input, &mut self.sections);
            if self.rival.size(input) < coding.size(input) {
                std::mem::swap(coding, &mut self.rival);
            }
        }
    }

    /// Decodes the blocks of `chunk`, and holds them against its input.
    fn verify(&mut self, chunk: &Chunk, setup: &Setup) -> Result<()> {
        let mut verified = 0;
        for ready in chunk.blocks() {
            if !self.restores(chunk, verified, &ready, setup) {
                break;
            }
            verified += ready.sizes.len;
        }
        if verified == chunk.input.len() {
            Ok(())
        } else {
            Err(Error::Unverified { offset: chunk.place + verified as u64 })
        }
    }

    /// Whether `ready` stands for the input of `chunk` from `start` on.
    fn restores(&mut self, chunk: &Chunk, start: usize, ready: &Ready, setup: &Setup) -> bool {
        let job = &mut self.job;
        job.block = Block {
            place: chunk.place + start as u64,
            header: setup.header,
            base: setup.base,
            ..Block::new(ready.sizes, ready.crc)
        };
        job.body.clear();
        ready.body.iter().for_each(|part| job.body.extend_from_slice(part));
        if job.decode_unchecked(&mut self.workspace).is_err() {
            return false;
        }
        // The finder has compared the bytes of each copy, so the list only has to name the same ones.
        let found = &chunk.coding.copies[chunk.coding.copies.partition_point(|copy| copy.at < start)..];
        let input = &chunk.input[start..start + ready.sizes.len];
        let (mut own, mut end) = (&job.own[..], 0);
        for (index, copy) in job.copies.iter().enumerate() {
            let Some(rest) = own.strip_prefix(&input[end..copy.at]) else { return false };
            if found.get(index) != Some(&copy.moved_to(start + copy.at)) {
                return false;
            }
            (own, end) = (rest, copy.at + copy.len);
        }
        *own == input[end..] && crc32fast::hash(input) == ready.crc
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::io::Write;

    use crate::samples::{Random, log};
    use crate::{Encoder, Error, Options, compress_stream, compress_with, decompress};

    thread_local! {
        /// The place of a byte that the encoders of this thread get wrong.
        static FAULT: Cell<Option<u64>> = const { Cell::new(None) };
    }

    pub fn toggle_fault(chunk: &mut super::Chunk) {
        let at = FAULT.get().and_then(|place| place.checked_sub(chunk.place));
        if let Some(byte) = at.and_then(|at| chunk.input.get_mut(at as usize)) {
            *byte ^= 1;
        }
    }

    #[test]
    fn a_fault_in_the_encoder_is_caught_before_its_block_is_written() {
        let input = [log(700_000), Random::new(1).bytes(2000).repeat(9)].concat();
        for options in [Options::new().level(1), Options::new(), Options::new().long(4096)] {
            FAULT.set(None);
            let (sound, verifying) = (compress_with(&input, &options).unwrap(), options.clone().verify(true));
            assert!(compress_with(&input, &verifying).unwrap() == sound);

            FAULT.set(Some(600_000));
            assert!(decompress(&compress_with(&input, &options).unwrap()).is_err());
            assert!(matches!(compress_with(&input, &verifying), Err(Error::Unverified { .. })));
            let mut written = Vec::new();
            let result = compress_stream(&input[..], &mut written, &verifying, 1);
            assert!(matches!(result, Err(Error::Unverified { offset }) if offset <= 600_000));
            assert!(sound.starts_with(&written));

            let mut encoder = Encoder::with_options(Vec::new(), &verifying).unwrap();
            assert!(encoder.write_all(&input).and_then(|()| encoder.flush()).is_err());
            assert!(encoder.finish().is_err());
        }
    }
}
