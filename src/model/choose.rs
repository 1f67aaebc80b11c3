//! Choosing models for a chunk of input. Samples decide, and only close cases are coded twice.

use super::matches::Matcher;
use super::planes::{self, Finding, Layout};
use super::records::{Coders, Outcome, Recorder};
use super::strings::StringWriter;
use super::{Choice, Coded, MAX_BLOCK, ModelId, Plan, classic, probe, words};
use crate::buffer::Buffer;
use crate::code::log2;
use crate::section::{SectionWriter, Splitting};

/// The size of `bytes` and `planes` blocks. With its coded form it stays in a core's L2 cache.
const SMALL_BLOCK: usize = 512 << 10;
const WORDS_FROM_LEVEL: u32 = 6;
/// The size of the sample on which `words` and `matches` compete.
const AUDITION: usize = 128 << 10;
/// A larger vocabulary is no language's, and would take much memory.
const MOST_ENTRIES: usize = 1 << 18;

impl Plan {
    /// How much input is coded at a time. Larger blocks remember more, and smaller ones stay in the cache.
    pub fn chunk_size(&self) -> usize {
        match (self.choice, self.level) {
            (Choice::Classic(_), _) => classic::BLOCK_SIZE,
            (Choice::Bytes | Choice::Planes, _) | (Choice::Auto, 1) => SMALL_BLOCK,
            // Nothing bounds the vocabulary here but the block.
            (Choice::Words, _) => MAX_BLOCK / 2,
            (_, ..=2) => 2048 << 10,
            (_, 3) => 4096 << 10,
            _ => MAX_BLOCK,
        }
    }

    /// An upper estimate of the memory that a [`Workspace`](super::Workspace) takes to encode whole chunks.
    pub fn workspace_memory(&self) -> usize {
        let chunk = self.chunk_size();
        match (self.choice, self.level) {
            (Choice::Bytes | Choice::Planes, _) | (Choice::Auto, 1) => 2 * chunk,
            (Choice::Classic(_) | Choice::Words, _) => 16 * chunk,
            (_, ..=5) => 4 * chunk,
            (_, 6..=8) => 8 * chunk,
            _ => 11 * chunk,
        }
    }
}

/// One thread's scratch space for encoding, reused from chunk to chunk.
#[derive(Default)]
pub struct Chooser {
    sections: SectionWriter,
    planes: Buffer,
    matcher: Matcher,
    recorder: Recorder,
}

impl Chooser {
    /// Makes `out` the blocks of `chunk`, which is not empty.
    pub fn encode(&mut self, plan: &Plan, chunk: &[u8], out: &mut Coded) {
        out.start(chunk.len());
        match plan.choice {
            Choice::Auto if plan.level == 1 => {
                self.small_block(plan, chunk, planes::detect(plan.kernel, chunk), out)
            }
            Choice::Auto => self.stretches(plan, chunk, out),
            Choice::Bytes => self.bytes(plan, chunk, out),
            Choice::Planes => {
                let layout = planes::detect(plan.kernel, chunk).map_or(Layout::ANY, |finding| finding.layout);
                self.planes(plan, layout, chunk, out);
            }
            Choice::Matches => self.matches(plan, chunk, out),
            Choice::Words => self.words(plan, chunk, usize::MAX, out),
            Choice::Records => {
                let writer = &mut writer(&Plan { level: 2, ..*plan }, &mut self.sections);
                self.recorder.force(
                    &mut Coders { writer, matcher: &mut self.matcher, level: plan.level },
                    chunk,
                    out,
                );
            }
            Choice::Classic(choices) => {
                out.push(chunk.len(), ModelId::Classic, |body| classic::encode(choices, chunk, body))
            }
        }
    }

    /// Cuts `chunk` where dense arrays begin and end, since no one model suits them and their neighbours.
    fn stretches(&mut self, plan: &Plan, chunk: &[u8], out: &mut Coded) {
        let findings: Vec<_> =
            chunk.chunks(SMALL_BLOCK).map(|block| planes::detect(plan.kernel, block)).collect();
        let mut rest = chunk;
        for findings in findings.chunk_by(|a, b| dense(a) == dense(b)) {
            let stretch;
            (stretch, rest) = rest.split_at(rest.len().min(findings.len() * SMALL_BLOCK));
            let (start, writer) = (out.mark(), &mut writer(plan, &mut self.sections));
            let coders = &mut Coders { writer, matcher: &mut self.matcher, level: plan.level };
            match self.recorder.attempt(coders, stretch, out) {
                Outcome::NoRows => self.stretch(plan, stretch, findings, out),
                Outcome::Close => out.keep_smaller(start, |out| self.stretch(plan, stretch, findings, out)),
                Outcome::Clear => {}
            }
        }
    }

    /// The best of `matches`, `words`, and what level 1 would write.
    fn stretch(&mut self, plan: &Plan, stretch: &[u8], findings: &[Option<Finding>], out: &mut Coded) {
        let start = out.mark();
        if dense(&findings[0]) && probe::repeated_share::<8>(plan.kernel, stretch) < 0.02 {
            return self.small_blocks(plan, stretch, findings, out);
        }
        if plan.level >= WORDS_FROM_LEVEL && words::looks_like_prose(stretch) {
            self.prose(plan, stretch, out);
        } else {
            self.matches(plan, stretch, out);
        }
        let estimate = |(block, finding): (&[u8], &Option<Finding>)| match finding {
            Some(found) => found.bits_per_byte / 8.0 * block.len() as f32,
            None => probe::least_size(plan.kernel, block),
        };
        // A sample can be a tenth off.
        if 0.9 * stretch.chunks(SMALL_BLOCK).zip(findings).map(estimate).sum::<f32>()
            < out.size_since(start) as f32
        {
            out.keep_smaller(start, |out| self.small_blocks(plan, stretch, findings, out));
        }
    }

    /// `words` or `matches`.
    fn prose(&mut self, plan: &Plan, stretch: &[u8], out: &mut Coded) {
        let start = out.mark();
        // What `matches` is expected to take at best. For a short stretch it is quicker to see.
        let mut rival = 0.0;
        if stretch.len() > 2 * AUDITION {
            let sample: Vec<u8> = probe::pieces(stretch, 4, AUDITION / 4).flatten().copied().collect();
            let by_words = out.trial(|out| self.words(plan, &sample, MOST_ENTRIES, out)) as f32;
            let by_matches = out.trial(|out| self.parse(plan, 3, &sample, out)) as f32;
            if by_words > 1.15 * by_matches {
                return self.matches(plan, stretch, out);
            }
            // The sample shows neither what a longer memory and a better parse gain, which is much the
            // same for all prose, nor the passages that come again.
            let scale = stretch.len() as f32 / sample.len() as f32;
            let gain = (0.92 - 0.025 * log2(scale)) * if plan.level > WORDS_FROM_LEVEL { 0.9 } else { 1.0 };
            rival = by_matches * scale * gain * (1.0 - probe::repeated_share::<32>(plan.kernel, stretch));
        }
        self.words(plan, stretch, MOST_ENTRIES, out);
        if out.size_since(start) as f32 > rival {
            out.keep_smaller(start, |out| self.matches(plan, stretch, out));
        }
    }

    fn small_blocks(&mut self, plan: &Plan, stretch: &[u8], findings: &[Option<Finding>], out: &mut Coded) {
        // Cutting finely pays only in a short stretch, and would make a long array slower than at level 1.
        let plan = Plan { level: if stretch.len() < SMALL_BLOCK { plan.level } else { 1 }, ..*plan };
        for (block, &finding) in stretch.chunks(SMALL_BLOCK).zip(findings) {
            self.small_block(&plan, block, finding, out);
        }
    }

    /// What level 1 writes: `planes` where they were found, else `bytes`.
    fn small_block(&mut self, plan: &Plan, block: &[u8], finding: Option<Finding>, out: &mut Coded) {
        let Some(Finding { layout, clear, .. }) = finding else { return self.bytes(plan, block, out) };
        let start = out.mark();
        self.planes(plan, layout, block, out);
        // In a short block the planes' extra trees can eat any gain, and trying costs little.
        let size = out.size_since(start);
        if (!clear || block.len() < SMALL_BLOCK / 2) && probe::bytes_may_beat(plan.kernel, block, size) {
            // One result at a time, since room for two in every job would double the memory of level 1.
            out.rewind(start);
            self.bytes(plan, block, out);
            if out.size_since(start) >= size {
                out.rewind(start);
                self.planes(plan, layout, block, out);
            }
        }
    }

    fn bytes(&mut self, plan: &Plan, block: &[u8], out: &mut Coded) {
        out.push(block.len(), ModelId::Bytes, |body| writer(plan, &mut self.sections).bare(block, body));
    }

    fn planes(&mut self, plan: &Plan, layout: Layout, block: &[u8], out: &mut Coded) {
        let writer = &mut writer(plan, &mut self.sections);
        out.push(block.len(), ModelId::Planes, |body| {
            planes::encode(writer, layout, block, &mut self.planes, body)
        });
    }

    /// The level's parse, or a lower level's if that is smaller.
    ///
    /// On very regular data, such as counters, a simpler parser may fall into a better pattern than a
    /// cleverer one. Where that is quick, all are tried. Elsewhere the other kinds compete on a sample first.
    fn matches(&mut self, plan: &Plan, block: &[u8], out: &mut Coded) {
        let (start, level) = (out.mark(), effort(plan.level, block.len()));
        self.parse(plan, level, block, out);
        let mut rivals: Vec<u32> = (2..plan.level).map(|lower| effort(lower, block.len())).collect();
        rivals.dedup();
        rivals.retain(|&rival| rival != level);
        if 64 * out.size_since(start) > block.len() && block.len() > AUDITION {
            rivals.retain(|&rival| level >= 5 && [3, 6, 7].contains(&rival));
            let sample = &block[block.len() / 2..][..(block.len() / 64).max(AUDITION / 4)];
            let mut size = |level| out.trial(|out| self.parse(plan, level, sample, out));
            let own = if rivals.is_empty() { 0 } else { size(level) };
            rivals.retain(|&rival| size(rival) < own - own / 256);
        }
        for rival in rivals {
            out.keep_smaller(start, |out| self.parse(plan, rival, block, out));
        }
    }

    fn parse(&mut self, plan: &Plan, level: u32, block: &[u8], out: &mut Coded) {
        let writer = &mut writer(&Plan { level: 2, ..*plan }, &mut self.sections);
        out.push(block.len(), ModelId::Matches, |body| self.matcher.encode_at(writer, level, block, body));
    }

    /// The block is stored if it has more than `most_entries`.
    fn words(&mut self, plan: &Plan, block: &[u8], most_entries: usize, out: &mut Coded) {
        let writer = &mut writer(&Plan { level: 2, ..*plan }, &mut self.sections);
        out.push(block.len(), ModelId::Words, |body| words::encode(writer, block, most_entries, body));
    }
}

/// The level at which a block of `len` bytes is parsed. A short one is soon done whatever the effort.
fn effort(level: u32, len: usize) -> u32 {
    if len <= 4 << 10 || (len <= AUDITION && level >= 3) { level.max(6) } else { level }
}

/// Whether a block is an array whose elements are mostly noise.
fn dense(finding: &Option<Finding>) -> bool {
    finding.is_some_and(|found| found.clear && found.bits_per_byte > 4.5)
}

fn writer<'a>(plan: &Plan, sections: &'a mut SectionWriter) -> StringWriter<'a> {
    let splitting = if plan.level == 1 { Splitting::Quick } else { Splitting::Fine };
    StringWriter { kernel: plan.kernel, splitting, sections }
}
