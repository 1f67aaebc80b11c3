//! Finding the size of a row and of a layer: the distances at which the values rise and fall alike.

use std::ops::Range;

use super::sample::Sample;
use crate::model::grid::layout::Layout;

/// The longest row that is looked for, in points. The search takes time in proportion.
const MAX_ROW: usize = 16 << 10;
/// Shorter rows are slow to restore, and are found as channels.
const MIN_ROW: usize = 8;
/// A grid needs so many rows before the one above is worth looking for.
const MIN_ROWS: usize = 8;
/// The same for the rows of a layer. Each is read on its own, so their pattern is shorter.
const MAX_LAYER: usize = 600;
const MIN_LAYERS: usize = 3;
const LAYER_PATTERN: usize = 48;
/// How many points are compared, at how many places, and how many distances each place proposes.
const PATTERN: usize = 256;
const PLACES: usize = 3;
const PROPOSALS: usize = 3;
/// A value is compared with the one this far back, since the one just before differs mostly by noise.
const SLOPE: usize = 2;

/// The lengths of row that are worth pricing.
pub fn rows(sample: Sample, layout: &Layout) -> Vec<usize> {
    let longest = MAX_ROW.min(layout.points(sample.bytes.len()) / MIN_ROWS);
    proposals(sample, layout, longest, |end| {
        let slopes = slopes(sample, layout, end - longest - PATTERN..end);
        let pattern = slopes.last_chunk().expect("a pattern, after the longest row");
        let mut misfits = vec![0; longest + 1];
        sample.kernel.run(
            #[inline(always)]
            || {
                for (slot, earlier) in misfits.iter_mut().zip(slopes.windows(PATTERN).rev()) {
                    *slot = misfit::<PATTERN>(pattern, earlier);
                }
            },
        );
        misfits
    })
}

/// The numbers of rows in a layer that are worth pricing.
pub fn layers(sample: Sample, layout: &Layout) -> Vec<usize> {
    let most = MAX_LAYER.min(layout.points(sample.bytes.len()) / layout.row / MIN_LAYERS);
    proposals(sample, layout, most * layout.row, |end| {
        let back = |rows: usize| end - rows * layout.row;
        let slopes = |rows: usize| slopes(sample, layout, back(rows) - LAYER_PATTERN..back(rows));
        let here = slopes(0);
        let pattern = here.first_chunk().expect("a whole pattern");
        (0..=most).map(|rows| misfit::<LAYER_PATTERN>(pattern, &slopes(rows))).collect()
    })
}

/// The deepest dips in the `misfits` of a few patterns, each with `reach` points before it.
fn proposals(
    sample: Sample,
    layout: &Layout,
    reach: usize,
    misfits: impl Fn(usize) -> Vec<u32>,
) -> Vec<usize> {
    let possible = SLOPE + reach + PATTERN..=layout.points(sample.bytes.len());
    let ends = sample.places.iter().map(|place| place / layout.point_size() + PATTERN / 2);
    let mut proposals = Vec::new();
    for misfits in ends.filter(|end| possible.contains(end)).take(PLACES).map(misfits) {
        let mut best = [(u32::MAX, 0); PROPOSALS];
        for (distance, around) in (1..).zip(misfits.windows(3)).skip(MIN_ROW - 1) {
            if around[1] < best[PROPOSALS - 1].0 && around[1] < around[0] && around[1] <= around[2] {
                best[PROPOSALS - 1] = (around[1], distance);
                best.sort_unstable();
            }
        }
        proposals.extend(best.into_iter().map(|(_, distance)| distance).filter(|&distance| distance > 0));
    }
    proposals.sort_unstable();
    proposals.dedup();
    proposals
}

/// For each of `points`: 0 if the values fall there, 1 if they stay, and 2 if they rise.
fn slopes(sample: Sample, layout: &Layout, points: Range<usize>) -> Vec<u8> {
    let value = |point| sample.value(layout, point, layout.reference);
    let slope = |point| value(point).wrapping_sub(value(point - SLOPE)).cast_signed().signum();
    points.map(|point| (slope(point) + 1) as u8).collect()
}

#[inline(always)]
fn misfit<const LEN: usize>(pattern: &[u8; LEN], other: &[u8]) -> u32 {
    pattern.iter().zip(&other[..LEN]).map(|(&a, &b)| (i32::from(a) - i32::from(b)).unsigned_abs()).sum()
}
