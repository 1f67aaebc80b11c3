//! Choosing between `words` and `matches`, and among the parsers of `matches`.

use super::{Chooser, SHORT, WORDS_FROM_LEVEL, writer};
use crate::code::log2;
use crate::model::{Coded, ModelId, Plan, probe, words};

/// The size of the sample on which models and parsers compete.
const AUDITION: usize = 128 << 10;
/// A larger vocabulary is no language's, and would take much memory.
const MOST_ENTRIES: usize = 1 << 18;

impl Chooser {
    /// `words` or `matches`.
    pub(super) fn prose(&mut self, plan: &Plan, stretch: &[u8], out: &mut Coded) {
        let start = out.mark();
        // What `matches` is expected to take at best. For a short stretch it is quicker to see.
        let mut rival = 0.0;
        if stretch.len() > 2 * AUDITION {
            let sample: Vec<u8> = probe::pieces(stretch, 4, AUDITION / 4).flatten().copied().collect();
            let by_words = out.trial(|out| self.words(plan, &sample, MOST_ENTRIES, out)) as f32;
            let by_matches = out.trial(|out| self.parse(plan, 3, &sample, out)) as f32;
            // Words are slower to restore, so only the high levels follow up a close case.
            if by_words > by_matches * if plan.level > WORDS_FROM_LEVEL { 1.15 } else { 1.0 } {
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

    /// The level's parse, or a lower level's if that is smaller.
    ///
    /// On very regular data, such as counters, a simpler parser may fall into a better pattern than a
    /// cleverer one. Where that is quick, all are tried. Elsewhere the other kinds compete on a sample first.
    pub(super) fn matches(&mut self, plan: &Plan, block: &[u8], out: &mut Coded) {
        let (start, level) = (out.mark(), effort(plan.level, block.len()));
        self.parse(plan, level, block, out);
        let mut rivals: Vec<u32> = (2..plan.level).map(|lower| effort(lower, block.len())).collect();
        rivals.dedup();
        rivals.retain(|&rival| rival != level);
        if 64 * out.size_since(start) > block.len() && block.len() > AUDITION {
            rivals.retain(|&rival| level >= 5 && [3, 4, 6, 7].contains(&rival));
            let sample = &block[block.len() / 2..][..(block.len() / 64).max(AUDITION / 4)];
            let mut size = |level| out.trial(|out| self.parse(plan, level, sample, out));
            let own = if rivals.is_empty() { 0 } else { size(level) };
            rivals.retain(|&rival| size(rival) < own - own / 256);
        }
        for rival in rivals {
            out.keep_smaller(start, |out| self.parse(plan, rival, block, out));
        }
    }

    /// What `matches` would take if it found no more in `stretch` than in a sample.
    pub(super) fn sampled_matches(&mut self, plan: &Plan, stretch: &[u8], out: &mut Coded) -> f32 {
        let sample: Vec<u8> = probe::pieces(stretch, 16, AUDITION / 16).flatten().copied().collect();
        out.trial(|out| self.parse(plan, plan.level, &sample, out)) as f32 * stretch.len() as f32
            / sample.len() as f32
    }

    fn parse(&mut self, plan: &Plan, level: u32, block: &[u8], out: &mut Coded) {
        let writer = &mut writer(&Plan { level: plan.level.max(2), ..*plan }, &mut self.sections);
        out.push(block.len(), ModelId::Matches, |body| self.matcher.encode_at(writer, level, block, body));
    }

    /// The block is stored if it has more than `most_entries`.
    pub(super) fn words(&mut self, plan: &Plan, block: &[u8], most_entries: usize, out: &mut Coded) {
        let writer = &mut writer(&Plan { level: plan.level.max(2), ..*plan }, &mut self.sections);
        out.push(block.len(), ModelId::Words, |body| words::encode(writer, block, most_entries, body));
    }
}

/// The level at which a block of `len` bytes is parsed. A short one is soon done whatever the effort.
fn effort(level: u32, len: usize) -> u32 {
    if len <= SHORT || (len <= AUDITION && level >= 3) { level.max(6) } else { level }
}
