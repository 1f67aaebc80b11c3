//! Whether a block is rows, and whether its columns beat the search for repeats without running that.

use super::QUICK_LEVEL;
use super::encode::{Coders, Encoder};
use super::far::FarRepeats;
use super::split::{Dialect, Region, Table, regions};
use crate::buffer::Buffer;
use crate::model::{Coded, ModelId};

/// A shorter block cannot pay for its columns.
const LEAST_BLOCK: usize = 2 << 10;
/// A longer one gains little, and its columns no longer fit the caches.
const MOST_BLOCK: usize = 4 << 20;
/// Up to this size, trying both models in full takes no time worth saving.
const SMALL_BLOCK: usize = 128 << 10;
/// The sample on which the two models meet is this many pieces of this size, or of this many long lines.
const PIECES: usize = 2;
const PIECE: usize = 12 << 10;
const PIECE_LINES: usize = 64;
/// How many places are checked for repeats that no sample shows.
const PROBES: usize = 192;
/// How many bytes the rows must save for each byte beside them that is no row.
const REST_TOLL: f32 = 0.01;

/// The encoder's scratch space, reused from block to block.
#[derive(Default)]
pub struct Recorder {
    table: Table,
    encoder: Encoder,
    sample: Vec<u8>,
    scrap: Buffer,
    far: FarRepeats,
}

/// What [`Recorder::attempt`] did.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// It added nothing.
    NoRows,
    /// It added a block, which the other models may beat.
    Close,
    /// It added a block, and the others need not try.
    Clear,
}

impl Recorder {
    /// Adds `stretch` to `out` in this model, whatever it holds.
    pub fn force(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded) {
        let mut regions = regions(stretch);
        if regions.is_empty() {
            regions.push(Region { range: 0..stretch.len(), dialect: Dialect::ANY });
        }
        self.blocks(coders, stretch, &regions, out);
    }

    /// Adds `stretch` to `out` if it looks like rows, and a sample of them gains from columns.
    pub fn attempt(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded) -> Outcome {
        let level = coders.level;
        let regions =
            if level < QUICK_LEVEL || stretch.len() < LEAST_BLOCK { Vec::new() } else { regions(stretch) };
        let rows_len: usize = regions.iter().map(|region| region.range.len()).sum();
        if rows_len <= stretch.len() / 8 {
            return Outcome::NoRows;
        }
        if stretch.len() <= SMALL_BLOCK {
            self.blocks(coders, stretch, &regions, out);
            return Outcome::Close;
        }
        let Some(sampled) = self.audition(coders, stretch, &regions, rows_len) else {
            return Outcome::NoRows;
        };
        let start = out.mark();
        let (rest_len, rest_size) = self.blocks(coders, stretch, &regions, out);
        let size = out.size_since(start) as f32;
        let ratio = (size - rest_size as f32) / (stretch.len() - rest_len).max(1) as f32;
        // How far below a quick parse the search of each level may get.
        let reach = match level {
            ..=QUICK_LEVEL => 1.0,
            4..=6 => 0.8,
            _ => 0.68,
        };
        let mut far = || {
            let probes = spread(&regions, rows_len, PROBES).map(|(_, at)| at);
            sampled * self.far.discount(stretch, probes, PIECE, sampled)
        };
        // Far repeats only lower what the sample promises, so what loses to the sample needs no probe.
        let beats = |by_matches: f32| ratio < 0.82 * reach * by_matches;
        // The rest went through the same search as it would have. Higher levels have longer blocks and `words` too.
        let is_clear = (level == QUICK_LEVEL || (rest_size as f32) < 3.0 * (size - rest_size as f32))
            && if regions.iter().all(|region| region.dialect.splitter().keeps_repeats) {
                ratio < sampled && far() > 0.6 * sampled
            } else {
                beats(sampled) && beats(far())
                    || level > QUICK_LEVEL && size < reach * self.quick_size(coders, stretch) as f32
            };
        if is_clear { Outcome::Clear } else { Outcome::Close }
    }

    /// Adds `stretch` as blocks. Returns how many of its bytes are no rows, and how many those take.
    fn blocks(
        &mut self,
        coders: &mut Coders,
        stretch: &[u8],
        regions: &[Region],
        out: &mut Coded,
    ) -> (usize, usize) {
        let (mut start, mut rest_len, mut rest_size) = (0, 0, 0);
        while start < stretch.len() {
            let left = stretch.len() - start;
            let len =
                self.split(&stretch[..start + left.div_ceil(left.div_ceil(MOST_BLOCK))], start, regions);
            out.push(len, ModelId::Records, |body| {
                rest_size += self.encoder.encode(coders, &stretch[start..start + len], &mut self.table, body);
            });
            (start, rest_len) = (start + len, rest_len + self.table.rest_len);
        }
        (rest_len, rest_size)
    }

    /// Fills the table with the rows from `start` on, and returns the length of the block that they make.
    fn split(&mut self, stretch: &[u8], start: usize, regions: &[Region]) -> usize {
        let block = &stretch[start..];
        self.table.start(block.len());
        for Region { range, dialect } in regions {
            let range = range.start.saturating_sub(start)..range.end.saturating_sub(start).min(block.len());
            if !range.is_empty() && !self.table.is_full() {
                dialect.split(block, range, &mut self.table);
            }
        }
        self.table.early_end().unwrap_or(block.len())
    }

    fn quick_size(&mut self, coders: &mut Coders, bytes: &[u8]) -> usize {
        self.scrap.clear();
        coders.matcher.encode_at(coders.writer, QUICK_LEVEL, bytes, &mut self.scrap);
        self.scrap.len()
    }

    /// The share of its size that a sample of the rows takes as matches, if it gains from columns.
    fn audition(
        &mut self,
        coders: &mut Coders,
        block: &[u8],
        regions: &[Region],
        rows_len: usize,
    ) -> Option<f32> {
        let (mut sample, mut pieces) = (std::mem::take(&mut self.sample), Vec::new());
        sample.clear();
        for (first, at) in spread(regions, rows_len, PIECES) {
            // A piece goes on through the next files if they are small.
            let most = &block[at..block.len().min(at + 8 * PIECE)];
            let lines = memchr::memchr_iter(b'\n', most).take(PIECE_LINES).last().unwrap_or(0);
            let goal = sample.len() + PIECE.max(lines);
            for region in &regions[first..] {
                let rest = &block[at.max(region.range.start)..region.range.end];
                let start = sample.len();
                sample.extend(&rest[..rest.len().min(goal - start)]);
                pieces.push(Region { range: start..sample.len(), dialect: region.dialect });
                if sample.len() == goal {
                    break;
                }
            }
        }
        let by_matches = self.quick_size(coders, &sample) as f32;
        let (split, len) = (self.split(&sample, 0, &pieces), sample.len() as f32);
        let splitter = pieces[0].dialect.splitter();
        // The rest is copied twice on its way, so a few rows among it must save more.
        let toll = splitter.toll * self.table.values as f32 / 8.0
            + REST_TOLL * len * (block.len() - rows_len) as f32 / rows_len as f32;
        // Columns gain more from the rest of the block than matches do, unless they are searched alike.
        let bar =
            (by_matches * if splitter.keeps_repeats { 1.05 } else { 0.92 }).min(1.05 * by_matches - toll);
        // Loose slots do not shrink a sample that far, so there is no need to try.
        let is_hopeless = splitter.toll > 0.0 && toll > 0.45 * by_matches;
        self.scrap.clear();
        if !is_hopeless {
            let quick = &mut Coders { writer: coders.writer, matcher: coders.matcher, level: QUICK_LEVEL };
            self.encoder.encode(quick, &sample[..split], &mut self.table, &mut self.scrap);
        }
        self.sample = sample;
        (!is_hopeless && (self.scrap.len() as f32) < bar).then_some(by_matches / len)
    }
}

/// The middles of `count` equal parts of the regions, which have `len` bytes: each one's region and place.
fn spread(regions: &[Region], len: usize, count: usize) -> impl Iterator<Item = (usize, usize)> {
    let (mut region, mut before) = (0, 0);
    (0..count).map(move |part| {
        let offset = len / count * part + len / count / 2;
        while offset >= before + regions[region].range.len() {
            before += regions[region].range.len();
            region += 1;
        }
        (region, regions[region].range.start + offset - before)
    })
}
