//! How much `matches` would gain from long repeats that lie too far apart for a sample to show.

use super::list::List;
use crate::kernel::matches::window::{common_before, common_length};
use crate::kernel::records::scan::padded;

/// Every this many bytes, a place is noted under the hash of what stands there.
const STRIDE: usize = 32;
/// About what a far match takes, in bytes.
const MATCH_SIZE: f32 = 3.0;
/// A repeat is followed no further than this in either direction.
const ENOUGH: usize = 256;

#[derive(Default)]
pub struct FarRepeats {
    places: List<u32>,
}

impl FarRepeats {
    /// The size of `block` as matches, as a share of what it would be if they reached back only by
    /// `near`, where it shrinks to `ratio`. The `probes` are rising places in it.
    pub fn discount(
        &mut self,
        block: &[u8],
        probes: impl Iterator<Item = usize>,
        near: usize,
        ratio: f32,
    ) -> f32 {
        let log = (block.len() / STRIDE).max(1).ilog2() + 1;
        let places = self.places.zeros(1 << log);
        let place = |at: usize| {
            let mix = |hash: u64, word: &[u8; 8]| {
                (hash.rotate_left(29) ^ u64::from_le_bytes(*word)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
            };
            (padded::<24>(block, at).as_chunks().0.iter().fold(0, mix) >> (64 - log)) as usize
        };
        let (mut noted, mut by_near, mut by_any) = (0, f32::MIN_POSITIVE, 0.0);
        for probe in probes {
            while noted + STRIDE <= probe {
                places[place(noted)] = noted as u32;
                noted += STRIDE;
            }
            let (mut nearest, mut longest) = (1, 1);
            for at in probe..block.len().min(probe + STRIDE) {
                let from = places[place(at)] as usize;
                let length = if from < at && nearest < ENOUGH { common(block, at, at - from) } else { 0 };
                longest = longest.max(length);
                nearest = nearest.max(if at - from <= near { length } else { 0 });
            }
            by_near += ratio.min(MATCH_SIZE / nearest as f32);
            by_any += ratio.min(MATCH_SIZE / longest as f32);
        }
        by_any / by_near
    }
}

/// How many bytes around `at` equal those `distance` before them.
fn common(block: &[u8], at: usize, distance: usize) -> usize {
    common_length(&block[..block.len().min(at + ENOUGH)], at, distance)
        + common_before(block, at, distance, at.saturating_sub(ENOUGH))
}
