//! Whether a stretch is rows, what its columns would take, and the blocks that it is cut into.

use super::encode::Encoder;
use super::split::{Dialect, Region, Rows, regions};
use crate::buffer::Buffer;
use crate::kernel::Kernel;
use crate::model::sample::{self, LEAST_SAMPLED};
use crate::model::{Coded, Coders, Estimate, Model, ModelId, Offer, last_row_end};

/// A shorter block cannot pay for its columns.
const LEAST_BLOCK: usize = 2 << 10;
/// A longer one gains little, and its columns no longer fit the caches.
const MOST_BLOCK: usize = 4 << 20;
/// The last block may be longer by this much, which is what the one before can give up to end with a row.
const SLACK: usize = MOST_BLOCK / 8;
/// Rows must be one part in this many of a stretch, since all the rest is copied twice on its way.
const LEAST_PARTS: usize = 8;
/// What a whole stretch usually takes, as a share of what its sample promises. Rows gain most, since
/// their templates, dictionaries and trees are paid for once. The rest gains little: rows cut it up.
const SHARE_OF_ROWS: f32 = 0.62;
const SHARE_OF_REST: f32 = 0.95;
/// The doubt about the rows. Nothing surprising can be done with the rest.
const DOUBT: f32 = 0.2;
const CYCLES_PER_BYTE: f32 = 8.0;
const CYCLES_PER_VALUE: f32 = 40.0;

/// The encoder's scratch space, reused from block to block.
#[derive(Default)]
pub struct Recorder {
    rows: Rows,
    encoder: Encoder,
    sample: Vec<u8>,
    scrap: Buffer,
}

impl Model for Recorder {
    type Layout = Vec<Region>;

    const SPANS_FILES: bool = true;

    fn offer(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Offer<Self::Layout>> {
        if stretch.len() < LEAST_BLOCK {
            return None;
        }
        let regions = regions(stretch);
        let rows_len: usize = regions.iter().map(|region| region.range.len()).sum();
        if rows_len <= stretch.len() / LEAST_PARTS {
            return None;
        }
        let estimate = if stretch.len() <= LEAST_SAMPLED {
            Estimate::unsampled(stretch.len(), CYCLES_PER_BYTE)
        } else {
            self.estimate(coders, stretch, &regions)
        };
        Some(Offer { layout: regions, estimate })
    }

    fn encode(
        &mut self,
        coders: &mut Coders,
        regions: Option<&Self::Layout>,
        stretch: &[u8],
        out: &mut Coded,
    ) {
        let whole = [Region { range: 0..stretch.len(), dialect: Dialect::ANY }];
        let regions = regions.map_or(&whole[..], Vec::as_slice);
        let mut start = 0;
        while start < stretch.len() {
            let end = start + block_len(&stretch[start..]);
            let len = self.split(coders.writer.kernel, &stretch[..end], start, regions);
            out.push(len, ModelId::Records, |body| {
                self.encoder.encode(coders, &stretch[start..start + len], &mut self.rows, body);
            });
            start += len;
        }
    }

    fn force(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded) {
        let regions = Some(regions(stretch)).filter(|regions| !regions.is_empty());
        self.encode(coders, regions.as_ref(), stretch, out);
    }
}

impl Recorder {
    /// Codes a sample of `stretch` as if it were a block.
    fn estimate(&mut self, coders: &mut Coders, stretch: &[u8], regions: &[Region]) -> Estimate {
        let mut sample = std::mem::take(&mut self.sample);
        sample::gather(stretch, &mut sample);
        let len = self.split(coders.writer.kernel, &sample, 0, &regions_in_sample(stretch, regions));
        self.scrap.clear();
        self.encoder.encode(&mut coders.for_sample(), &sample[..len], &mut self.rows, &mut self.scrap);
        self.sample = sample;

        let search = coders.level.search.settings();
        let rest = self.rows.rest_len as f32 / len as f32;
        let values_per_byte = self.rows.values as f32 / len as f32;
        let cycles = CYCLES_PER_BYTE + CYCLES_PER_VALUE * values_per_byte + rest * search.cycles_per_byte;
        // A few rows among much else are mostly many small tables, which gain little from being long.
        let weight_of_rows = (1.0 - rest) * (1.0 - rest);
        let share = weight_of_rows * SHARE_OF_ROWS + (1.0 - weight_of_rows) * SHARE_OF_REST * search.size;
        let size = share * self.scrap.len() as f32 / len as f32 * stretch.len() as f32;
        Estimate::new(size, stretch.len(), weight_of_rows * DOUBT, cycles)
    }

    /// Finds the rows from `start` on, and returns the length of the block that they make.
    fn split(&mut self, kernel: Kernel, stretch: &[u8], start: usize, regions: &[Region]) -> usize {
        let block = &stretch[start..];
        self.rows.start(block.len());
        for Region { range, dialect } in regions {
            let range = range.start.saturating_sub(start)..range.end.saturating_sub(start).min(block.len());
            if !range.is_empty() && !self.rows.is_full() {
                dialect.split(kernel, block, range, &mut self.rows);
            }
        }
        self.rows.early_end().unwrap_or(block.len())
    }
}

/// How much of `left` the next block gets: an even share, to the end of a row.
fn block_len(left: &[u8]) -> usize {
    if left.len() <= MOST_BLOCK + SLACK {
        return left.len();
    }
    let even_len = left.len().div_ceil(left.len().div_ceil(MOST_BLOCK));
    last_row_end(&left[..even_len]).unwrap_or(even_len)
}

/// Where the `regions` of `stretch` lie in its sample.
fn regions_in_sample(stretch: &[u8], regions: &[Region]) -> Vec<Region> {
    let (mut moved, mut piece_start) = (Vec::new(), 0);
    for place in sample::places(stretch) {
        let in_sample = |at: usize| piece_start + at.clamp(place.start, place.end) - place.start;
        let parts = regions.iter().map(|region| Region {
            range: in_sample(region.range.start)..in_sample(region.range.end),
            dialect: region.dialect,
        });
        moved.extend(parts.filter(|part| !part.range.is_empty()));
        piece_start += place.len();
    }
    moved
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_stretch_becomes_two_blocks_of_whole_rows() {
        let rows = b"12,\"two\nlines\"\n".repeat(2 * MOST_BLOCK / 15);
        let first = block_len(&rows[..rows.len() - 15]);
        assert_eq!(first % 15, 0);
        assert!(first.abs_diff(MOST_BLOCK) < 64);
        assert_eq!(block_len(&rows[first..]), rows.len() - first);
    }
}
