//! Choosing models for a chunk of input, by trying those that its level allows.

use super::matches::{Matcher, Parser};
use super::planes::{self, Finding, Layout};
use super::strings::StringWriter;
use super::{Choice, Coded, ModelId, Plan, classic, words};
use crate::buffer::Buffer;
use crate::kernel::Kernel;
use crate::section::{SectionWriter, Splitting};

/// The size of `bytes` and `planes` blocks. With its coded form it stays in a core's L2 cache.
const SMALL_BLOCK: usize = 512 << 10;
/// The size of `matches` and `words` blocks, which gain from a long memory.
const LARGE_BLOCK: usize = 4 << 20;
const WORDS_FROM_LEVEL: u32 = 6;
/// A block that codes to no more than this is short or very repetitive, and quick to parse again.
const SMALL_RESULT: usize = 64 << 10;
/// The size of the sample on which parsers compete.
const AUDITION: usize = 128 << 10;

impl Plan {
    /// How much input is coded at a time.
    pub fn chunk_size(&self) -> usize {
        match self.choice {
            Choice::Classic(_) => classic::BLOCK_SIZE,
            Choice::Auto if self.level == 1 => SMALL_BLOCK,
            Choice::Bytes | Choice::Planes => SMALL_BLOCK,
            Choice::Auto | Choice::Matches | Choice::Words => LARGE_BLOCK,
        }
    }
}

/// One thread's scratch space for encoding, reused from chunk to chunk.
#[derive(Default)]
pub struct Chooser {
    sections: SectionWriter,
    planes: Buffer,
    matcher: Matcher,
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
            Choice::Words => self.words(plan, chunk, out),
            Choice::Classic(choices) => {
                out.push(chunk.len(), ModelId::Classic, |body| classic::encode(choices, chunk, body))
            }
        }
    }

    /// Cuts `chunk` where dense arrays begin and end, since no one model suits them and their neighbours.
    fn stretches(&mut self, plan: &Plan, chunk: &[u8], out: &mut Coded) {
        let findings: Vec<_> =
            chunk.chunks(SMALL_BLOCK).map(|block| planes::detect(plan.kernel, block)).collect();
        let dense =
            |finding: &Option<Finding>| finding.is_some_and(|found| found.clear && found.bits_per_byte > 4.5);
        let mut rest = chunk;
        for findings in findings.chunk_by(|a, b| dense(a) == dense(b)) {
            let stretch;
            (stretch, rest) = rest.split_at(rest.len().min(findings.len() * SMALL_BLOCK));
            self.stretch(plan, stretch, findings, out);
        }
    }

    /// The smallest of `matches`, `words`, and what level 1 would write.
    fn stretch(&mut self, plan: &Plan, stretch: &[u8], findings: &[Option<Finding>], out: &mut Coded) {
        let start = out.mark();
        if plan.level >= WORDS_FROM_LEVEL && words::looks_like_prose(stretch) {
            // A quick parse sets the pace. Where words take under this share of it, the search of the
            // levels so far will not catch up, and is spared.
            let (level, percent) = if plan.level == WORDS_FROM_LEVEL { (3, 85) } else { (5, 90) };
            self.matches(&Plan { level, ..*plan }, stretch, out);
            let by_matches = out.size_since(start);
            out.keep_smaller(start, |out| self.words(plan, stretch, out));
            if out.size_since(start) > by_matches * percent / 100 {
                out.keep_smaller(start, |out| self.matches(plan, stretch, out));
            }
        } else {
            self.matches(plan, stretch, out);
        }
        if findings.iter().any(Option::is_some) || may_beat(plan.kernel, stretch, out.size_since(start)) {
            let plan = Plan { level: 1, ..*plan };
            let blocks = stretch.chunks(SMALL_BLOCK).zip(findings);
            out.keep_smaller(start, |out| {
                blocks.for_each(|(block, &found)| self.small_block(&plan, block, found, out))
            });
        }
    }

    /// What level 1 writes: `planes` where they were found, else `bytes`.
    fn small_block(&mut self, plan: &Plan, block: &[u8], finding: Option<Finding>, out: &mut Coded) {
        let Some(Finding { layout, clear, .. }) = finding else { return self.bytes(plan, block, out) };
        let start = out.mark();
        self.planes(plan, layout, block, out);
        // In a short block the planes' extra trees can eat any gain, and trying costs little.
        let size = out.size_since(start);
        if (!clear || block.len() < SMALL_BLOCK / 2) && may_beat(plan.kernel, block, size) {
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
    /// On some data, such as columns of digits, a simpler parser beats a cleverer one. Where the
    /// result is small, all are tried. Elsewhere the best of each other kind competes on a sample first.
    fn matches(&mut self, plan: &Plan, block: &[u8], out: &mut Coded) {
        let (start, (parser, lower)) = (out.mark(), Parser::of_level(plan.level));
        self.parse(plan, parser, block, out);
        let mut rivals = lower.to_vec();
        if out.size_since(start) > SMALL_RESULT && !lower.is_empty() {
            let len = block.len().min(AUDITION);
            let sample = &block[(block.len() - len) / 2..][..len];
            let size = self.parsed_size(plan, parser, sample, out);
            rivals.reverse();
            rivals.dedup_by(|a, b| a.same_kind(b));
            rivals.retain(|rival| {
                !rival.same_kind(&parser) && self.parsed_size(plan, *rival, sample, out) < size
            });
        }
        for rival in rivals {
            out.keep_smaller(start, |out| self.parse(plan, rival, block, out));
        }
    }

    fn parse(&mut self, plan: &Plan, parser: Parser, block: &[u8], out: &mut Coded) {
        let writer = &mut writer(plan, &mut self.sections);
        out.push(block.len(), ModelId::Matches, |body| self.matcher.encode(writer, parser, block, body));
    }

    /// The size of a parse. `out` only lends its room.
    fn parsed_size(&mut self, plan: &Plan, parser: Parser, block: &[u8], out: &mut Coded) -> usize {
        let start = out.mark();
        self.parse(plan, parser, block, out);
        let size = out.size_since(start);
        out.rewind(start);
        size
    }

    fn words(&mut self, plan: &Plan, block: &[u8], out: &mut Coded) {
        out.push(block.len(), ModelId::Words, |body| {
            words::encode(&mut writer(plan, &mut self.sections), block, body)
        });
    }
}

fn writer<'a>(plan: &Plan, sections: &'a mut SectionWriter) -> StringWriter<'a> {
    let splitting = if plan.level == 1 { Splitting::Quick } else { Splitting::Fine };
    StringWriter { kernel: plan.kernel, splitting, sections }
}

/// Whether the entropy of `stretch` leaves the `bytes` model a chance to take less than `size` bytes.
fn may_beat(kernel: Kernel, stretch: &[u8], size: usize) -> bool {
    let mut bits = 0.0;
    stretch.chunks(32 << 10).all(|piece| {
        let counts = kernel.count(piece);
        bits += if counts.distinct() > 1 { counts.estimated_bits() } else { 0.0 };
        bits < 8.0 * size as f32
    })
}
