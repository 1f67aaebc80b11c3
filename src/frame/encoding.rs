//! A frame that is written piece by piece, to a sink that each call is given.

use std::io::{self, Write};

use super::chunk::Chunk;
use super::coder::Coder;
use super::frame_writer::FrameWriter;
use super::intake::Intake;
use crate::error::{Error, Result};
use crate::options::Options;
use crate::pool::{Crew, THREADS_FROM};

/// If the sink would block, any call can be made again. After another failure, every call fails.
pub struct Encoding {
    options: Options,
    intake: Intake,
    crew: Crew<Chunk, Coder>,
    frame: FrameWriter,
    /// The chunk that takes input.
    filling: Option<Chunk>,
    /// The chunk that the sink has not yet taken all of.
    sending: Option<Chunk>,
    spare: Vec<Chunk>,
    finished: bool,
    /// Set when a block has been lost or cut short, after which no frame can be whole.
    broken: bool,
}

impl Encoding {
    pub fn new(options: &Options, threads: usize) -> Result<Self> {
        Ok(Self {
            options: options.clone(),
            intake: Intake::new(options)?,
            crew: Crew::new(threads, Coder::encode),
            frame: FrameWriter::new(options),
            filling: None,
            sending: None,
            spare: Vec::new(),
            finished: false,
            broken: false,
        })
    }

    /// For one frame after another on the caller's thread, where short ones must be quick.
    pub fn for_series(options: &Options) -> Result<Self> {
        let mut encoding = Self::new(options, 1)?;
        encoding.crew.set_scratch(Coder::for_series());
        Ok(encoding)
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Abandons the frame and starts another, with the same scratch space.
    pub fn restart(&mut self) {
        while !self.crew.is_idle() {
            self.spare.extend(self.crew.take().ok().flatten());
        }
        self.spare.extend(self.filling.take().into_iter().chain(self.sending.take()));
        self.intake.restart();
        self.frame = FrameWriter::new(&self.options);
        (self.finished, self.broken) = (false, false);
    }

    /// Takes some of `bytes`, and returns how many.
    pub fn write(&mut self, bytes: &[u8], sink: &mut dyn Write) -> Result<usize> {
        if self.finished {
            return Err(Error::Write(io::Error::other("the frame has been finished")));
        }
        self.guarded(|this| {
            let size = this.intake.chunk_size();
            if this.filling.as_ref().is_some_and(|chunk| chunk.input.len() == size) {
                this.hand_over()?;
            }
            while this.sending.is_some() || this.crew.is_full() {
                this.send_oldest(sink)?;
            }
            let input = &mut this.filling().input;
            let len = bytes.len().min(size - input.len());
            input.extend_from_slice(&bytes[..len]);
            Ok(len)
        })
    }

    /// Sends blocks for all the input so far.
    pub fn drain(&mut self, sink: &mut dyn Write) -> Result<()> {
        self.guarded(|this| {
            while this.filling.is_some() || this.intake.has_rest() {
                while this.crew.is_full() {
                    this.send_oldest(sink)?;
                }
                this.hand_over()?;
            }
            while this.sending.is_some() || !this.crew.is_idle() {
                this.send_oldest(sink)?;
            }
            Ok(())
        })
    }

    /// Sends all that is left, and the end mark.
    pub fn finish(&mut self, sink: &mut dyn Write) -> Result<()> {
        self.finished = true;
        self.drain(sink)?;
        self.frame.queue_end();
        self.guarded(|this| this.frame.send(&Chunk::default(), sink).map_err(Error::Write))
    }

    fn guarded<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.broken {
            let reason = "an earlier write failed, so the frame cannot be completed";
            return Err(Error::Write(io::Error::other(reason)));
        }
        let result = step(self);
        self.broken = match &result {
            Err(Error::Write(error)) => error.kind() != io::ErrorKind::WouldBlock,
            other => other.is_err(),
        };
        result
    }

    fn filling(&mut self) -> &mut Chunk {
        self.filling.get_or_insert_with(|| {
            let mut chunk = self.spare.pop().unwrap_or_default();
            self.intake.start(&mut chunk);
            chunk
        })
    }

    /// Gives the crew the input that has gathered.
    fn hand_over(&mut self) -> Result<()> {
        self.filling();
        let mut chunk = self.filling.take().expect("a chunk has just been started");
        if chunk.input.is_empty() {
            self.spare.push(chunk);
            return Ok(());
        }
        self.intake.close(&mut chunk, self.finished)?;
        let worth_a_thread = !chunk.is_last && chunk.input.len() >= THREADS_FROM / 2;
        self.crew.give(chunk, worth_a_thread);
        Ok(())
    }

    fn send_oldest(&mut self, sink: &mut dyn Write) -> Result<()> {
        if self.sending.is_none() {
            self.sending = self.crew.take()?;
            self.sending.iter().for_each(|chunk| self.frame.queue(chunk));
        }
        if let Some(chunk) = &self.sending {
            self.frame.send(chunk, sink).map_err(Error::Write)?;
        }
        self.spare.extend(self.sending.take());
        Ok(())
    }
}
