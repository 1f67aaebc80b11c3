//! Times one coder on one file, section by section.
//!
//! A pass goes through the whole file, so a section's input comes from wherever the file lies and
//! its output goes to a buffer that is reused, as in the product. Each section keeps its best time
//! over the passes, which leaves out interruptions.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use huff::internals::Buffer;

use super::coders::Coder;
use crate::kernel::{SECTION, SLACK};

#[derive(Clone)]
pub struct Timing {
    /// The size of all sections when coded.
    pub size: usize,
    encode: Vec<Duration>,
    decode: Vec<Duration>,
}

/// The memory that all coders work in, so that none is luckier with its addresses.
#[derive(Default)]
pub struct Buffers {
    section: Buffer,
    file: Buffer,
}

impl Timing {
    pub fn new(file: &[u8]) -> Self {
        let unknown = vec![Duration::MAX; file.len().div_ceil(SECTION)];
        Self { size: 0, encode: unknown.clone(), decode: unknown }
    }

    /// Encodes `file`, decodes it and compares.
    pub fn pass(&mut self, coder: &mut dyn Coder, file: &[u8], buffers: &mut Buffers) -> Result<()> {
        let mut spans = Vec::new();
        buffers.file.clear();
        for (section, best) in file.chunks(SECTION).zip(&mut self.encode) {
            buffers.section.clear();
            keep_best(best, || coder.encode(section, &mut buffers.section))?;
            spans.push((buffers.file.len(), buffers.section.len()));
            buffers.file.extend_from_slice(&buffers.section);
        }
        self.size = buffers.file.len();
        for ((section, best), (start, len)) in file.chunks(SECTION).zip(&mut self.decode).zip(spans) {
            let out = buffers.section.reuse(section.len() + SLACK);
            // Leftovers must not pass for output.
            out.fill(!section[0]);
            keep_best(best, || coder.decode(&buffers.file[start..], len, out))?;
            ensure!(out.starts_with(section), "a section does not come back as it was");
        }
        Ok(())
    }

    /// The better of two timings of one format, section by section.
    pub fn best_of(&self, other: &Self) -> Self {
        let best = |a: &[Duration], b: &[Duration]| a.iter().zip(b).map(|(&a, &b)| a.min(b)).collect();
        Self {
            size: self.size,
            encode: best(&self.encode, &other.encode),
            decode: best(&self.decode, &other.decode),
        }
    }

    pub fn encode_seconds(&self) -> f64 {
        self.encode.iter().sum::<Duration>().as_secs_f64()
    }

    pub fn decode_seconds(&self) -> f64 {
        self.decode.iter().sum::<Duration>().as_secs_f64()
    }
}

fn keep_best(best: &mut Duration, work: impl FnOnce() -> Result<()>) -> Result<()> {
    let start = Instant::now();
    work()?;
    *best = start.elapsed().min(*best);
    Ok(())
}
