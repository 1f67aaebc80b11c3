//! Where the layout changes within a stretch, as it does from one picture of an archive to the next.

use std::ops::Range;

use super::sample::Sample;
use super::{Finding, ROW_PLACES, find, places};
use crate::kernel::Kernel;
use crate::model::grid::layout::Layout;

/// A stretch is checked for a change of layout in windows of this size.
const WINDOW: usize = 512 << 10;
/// Without rows to check, a window may have another layout if it costs this many times the stretch's mean.
const SUSPICIOUS: f32 = 1.25;
/// The best of more predictors is a little cheaper by chance alone, so rows fit only if they cost this share.
const ROWS_MUST_REACH: f32 = 0.97;
/// At fewer bits for each byte, a window is mostly background, which any layout suits.
const NEGLIGIBLE: f32 = 0.25;
/// A new layout means a new block, so it must cost at most this share.
const CHANGE_MUST_REACH: f32 = 0.92;

/// Cuts `stretch`, for all of which `finding` was made, where its layout changes.
pub fn parts(kernel: Kernel, stretch: &[u8], finding: Finding) -> Vec<(Range<usize>, Layout)> {
    let (mut parts, mut start, mut current) = (Vec::new(), 0, finding);
    let everywhere = places(WINDOW);
    // A stretch of one window has been looked at already.
    let windows = if stretch.len() < 2 * WINDOW { 0 } else { stretch.len() / WINDOW };
    for at in (0..windows).map(|window| window * WINDOW) {
        let layout = current.layout.within(at - start..at - start + WINDOW);
        let window = &stretch[at..at + WINDOW];
        let sample = Sample::new(kernel, window, &everywhere);
        if seems_to_fit(sample, Finding { layout, ..current }) {
            continue;
        }
        // A search takes half as long as coding the window, so one in vain is the last.
        let limit = CHANGE_MUST_REACH * sample.cost(&layout);
        let Some(better) = find(kernel, window).filter(|found| found.bits_per_byte < limit) else { break };
        parts.extend((at > start).then_some((start..at, current.layout)));
        (start, current) = (at, better);
    }
    parts.push((start..stretch.len(), current.layout));
    parts
}

fn seems_to_fit(sample: Sample, Finding { layout, bits_per_byte }: Finding) -> bool {
    let glance = Sample { places: &sample.places[..ROW_PLACES.div_ceil(layout.channels)], ..sample };
    let cost = glance.cost(&layout);
    match layout.row {
        _ if cost < NEGLIGIBLE => true,
        0 => cost < SUSPICIOUS * bits_per_byte,
        _ => cost < ROWS_MUST_REACH * glance.cost(&Layout { row: 0, layer: 0, ..layout }),
    }
}
