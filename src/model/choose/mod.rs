//! Choosing models for a chunk of input. Samples decide, and only close cases are coded twice.

mod plan;
mod repeats;

use super::matches::Matcher;
use super::planes::{self, Finding, Layout};
use super::records::{Coders, Outcome, Recorder};
use super::strings::StringWriter;
use super::{Choice, Coded, MAX_BLOCK, ModelId, Plan, classic, probe, words};
use crate::buffer::Buffer;
use crate::section::{SectionWriter, Splitting};

/// The size of `bytes` and `planes` blocks. With its coded form it stays in a core's L2 cache.
const SMALL_BLOCK: usize = 512 << 10;
/// Up to this size, starting takes longer than coding.
const SHORT: usize = 4 << 10;
const WORDS_FROM_LEVEL: u32 = 6;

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
                let writer = &mut writer(&Plan { level: plan.level.max(2), ..*plan }, &mut self.sections);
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
        // For a short file the look for an array is much of the work, and plain text is none.
        let is_short_text = chunk.len() <= SHORT && chunk.iter().all(|byte| (b'\t'..0x7F).contains(byte));
        let detect = |block| if is_short_text { None } else { planes::detect(plan.kernel, block) };
        let findings: Vec<_> = chunk.chunks(SMALL_BLOCK).map(detect).collect();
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
        let estimate = |(block, finding): (&[u8], &Option<Finding>)| match finding {
            Some(found) => found.bits_per_byte / 8.0 * block.len() as f32,
            None => probe::least_size(plan.kernel, block),
        };
        let plainly: f32 = stretch.chunks(SMALL_BLOCK).zip(findings).map(estimate).sum();
        // The quickest search finds little in an array that a sample does not show.
        let is_array = stretch.len() >= SMALL_BLOCK && findings.iter().all(Option::is_some);
        if plan.level == 2
            && is_array
            && !dense(&findings[0])
            && plainly < self.sampled_matches(plan, stretch, out)
        {
            return self.small_blocks(plan, stretch, findings, out);
        }
        // A deep search, a vocabulary and a table of rows would together pass a thread's share of memory.
        let is_heavy = plan.level >= WORDS_FROM_LEVEL && stretch.len() > MAX_BLOCK / 4;
        if is_heavy {
            self.recorder = Recorder::default();
        }
        if plan.level >= WORDS_FROM_LEVEL && words::looks_like_prose(stretch) {
            self.prose(plan, stretch, out);
        } else {
            self.matches(plan, stretch, out);
        }
        if is_heavy && plan.level > WORDS_FROM_LEVEL {
            self.matcher = Matcher::default();
        }
        // A sample can be a tenth off, and far more where planes are sparse: it counts a bit for each byte.
        let is_sparse = findings.iter().flatten().any(|found| found.bits_per_byte < 2.0);
        if is_sparse || 0.9 * plainly < out.size_since(start) as f32 {
            out.keep_smaller(start, |out| self.small_blocks(plan, stretch, findings, out));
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
}

/// Whether a block is an array whose elements are mostly noise.
fn dense(finding: &Option<Finding>) -> bool {
    finding.is_some_and(|found| found.clear && found.bits_per_byte > 4.5)
}

fn writer<'a>(plan: &Plan, sections: &'a mut SectionWriter) -> StringWriter<'a> {
    let splitting = match plan.level {
        1 => Splitting::Quick,
        2..=5 => Splitting::Fine,
        _ => Splitting::Finer,
    };
    StringWriter { kernel: plan.kernel, splitting, sections }
}
