//! The one estimate of what `matches` makes of a stretch.
//!
//! A sample is coded, which shows what near repeats save. It cannot show far ones, so the share of the
//! stretch that repeats only from afar is taken off.

use super::landmarks::Landmarks;
use super::{Matcher, Search};
use crate::buffer::Buffer;
use crate::model::sample::{self, LEAST_SAMPLED};
use crate::model::strings::StringWriter;
use crate::model::{Coders, Estimate};

/// Where matches cover all of the sample, a repeat counts if it would take this many bytes there: shorter
/// ones are no better than the matches that the sample has. Where they cover nothing, any repeat counts.
const LEAST_REPEAT: f32 = 14.0;
/// The shortest repeat that the quick searches find from afar, and the longest that is worth hashing.
const SHORTEST_KEY: usize = 8;
const LONGEST_KEY: usize = 512;
/// With all of a stretch to look back on, matches get longer: to about this share of the sample's size.
const LONG_MEMORY: f32 = 0.8;
/// The doubt where matches cover nothing, and what is added where they cover all.
const LEAST_DOUBT: f32 = 0.02;
const DOUBT: f32 = 0.1;
/// A quick search of a sample says less of a deep one, whose offer gets a second estimate before it is coded.
const DOUBT_OF_DEPTH: f32 = 0.12;
/// On very regular text, a deep search gains this much more than usual.
const DOUBT_OF_SEARCH: f32 = 0.25;

#[derive(Default)]
pub struct Estimator {
    sample: Vec<u8>,
    body: Buffer,
    landmarks: Landmarks,
}

/// What the quick search has made of some bytes.
struct Trial {
    /// The coded size, as a share of theirs.
    ratio: f32,
    /// The share of them that matches cover.
    covered: f32,
}

impl Trial {
    fn of(writer: &mut StringWriter, matcher: &mut Matcher, bytes: &[u8], body: &mut Buffer) -> Self {
        body.clear();
        matcher.encode(writer, Search::QUICK, bytes, body);
        let len = bytes.len() as f32;
        Self { ratio: body.len() as f32 / len, covered: 1.0 - matcher.literals() as f32 / len }
    }

    /// The ratio if matches took only this `share`. Nothing helps where there are none.
    fn scaled(&self, share: f32) -> f32 {
        self.ratio * (1.0 - self.covered * (1.0 - share))
    }
}

impl Estimator {
    pub fn estimate(
        &mut self,
        writer: &mut StringWriter,
        matcher: &mut Matcher,
        search: Search,
        stretch: &[u8],
    ) -> Estimate {
        let settings = search.settings();
        if stretch.len() <= LEAST_SAMPLED {
            return Estimate::unsampled(stretch.len(), settings.cycles_per_byte);
        }
        sample::gather(stretch, &mut self.sample);
        let trial = Trial::of(writer, matcher, &self.sample, &mut self.body);

        let key = ((trial.covered * LEAST_REPEAT / trial.ratio) as usize).clamp(SHORTEST_KEY, LONGEST_KEY);
        let new_share = writer.kernel.run(
            #[inline(always)]
            || self.landmarks.new_share(stretch, &self.sample, key),
        );
        let size = trial.scaled(LONG_MEMORY * settings.size) * new_share * stretch.len() as f32;
        let doubt = if settings.thorough { DOUBT + DOUBT_OF_DEPTH } else { DOUBT };
        Estimate::new(size, stretch.len(), LEAST_DOUBT + trial.covered * doubt, settings.cycles_per_byte)
    }
}

/// The estimate with all of `stretch` for the sample, which leaves in doubt only what the level's search gains.
pub fn from_all(coders: &mut Coders, stretch: &[u8]) -> Estimate {
    let (settings, len) = (coders.level.search.settings(), stretch.len() as f32);
    let trial = Trial::of(&mut coders.writer, coders.matcher, stretch, &mut Buffer::default());
    Estimate {
        size: trial.scaled(settings.size) * len,
        least: trial.scaled(settings.size * (1.0 - DOUBT_OF_SEARCH)) * len,
        cycles: settings.cycles_per_byte * len,
    }
}
