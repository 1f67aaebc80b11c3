//! Finding a grid's layout from its bytes, in steps that each cost more than the last.
//!
//! 1. `period`: how many bytes make a point. Most stretches are no grid, and end here.
//! 2. Every way to read a point as elements is priced on a `sample`.
//! 3. `row` proposes sizes of row and of layer, which are priced too.
//! 4. So is taking one channel away from the others.

mod parts;
mod period;
mod row;
mod sample;

pub use parts::parts;

use super::layout::{Layout, MAX_RELATED, WIDTHS};
use crate::kernel::Kernel;
use sample::Sample;

/// A shorter stretch cannot pay for the trees of its contexts.
const LEAST_STRETCH: usize = 4 << 10;
/// How many places give the estimate. Of the lively ones, so many choose among layouts, and rows.
const PLACES: usize = 96;
const LAYOUT_PLACES: usize = 16;
const ROW_PLACES: usize = 32;
/// A place with so many times fewer changes than another counts as background.
const CALMER: u8 = 4;
/// A sample has at most one place for so many bytes, so that its time stays in proportion.
const BYTES_A_PLACE: usize = 1 << 10;
/// Large points have many readings and many channels, so fewer places price them: about this many bytes a point.
const BYTES_OF_POINTS: usize = 64;
/// A layout with one more feature must cost at most this share, since a sample can mislead.
const MUST_REACH: f32 = 0.98;
/// Reading an element, or a channel, as several must do better still.
const SPLIT_MUST_REACH: f32 = 0.93;
/// Ranks take time, and their dictionary takes room.
const RANKS_MUST_REACH: f32 = 0.85;

#[derive(Debug, Clone, Copy)]
pub struct Finding {
    pub layout: Layout,
    pub bits_per_byte: f32,
}

const NOTHING: Finding = Finding { layout: Layout::ANY, bits_per_byte: f32::MAX };

pub fn find(kernel: Kernel, bytes: &[u8]) -> Option<Finding> {
    if bytes.len() < LEAST_STRETCH {
        return None;
    }
    let everywhere = places(bytes.len());
    let piece =
        |place: usize| bytes[place..].first_chunk::<{ period::SPAN }>().expect("a place before the end");
    if period::is_text(everywhere.iter().take(LAYOUT_PLACES).map(|&place| piece(place))) {
        return None;
    }
    let lively = lively(&everywhere, |place| changes(piece(place)));
    let some = |count: usize| Sample::new(kernel, bytes, &lively[..count.min(lively.len())]);
    let pieces: Vec<_> = some(LAYOUT_PLACES).places.iter().map(|&place| piece(place)).collect();
    let period = period::find(kernel, &pieces)?;

    let readings = readings(some((BYTES_OF_POINTS / period.size).clamp(2, LAYOUT_PLACES)), period.size);
    let sample = some((2 * BYTES_OF_POINTS / period.size).clamp(4, ROW_PLACES));
    let sample = Sample { point_size: period.size, ..sample };
    let mut best = elements(sample, readings);
    if best.bits_per_byte >= period.entropy {
        return None;
    }
    let rows = row::rows(some(ROW_PLACES), &best.layout).into_iter();
    best = improve(sample, best, rows.map(|row| Layout { row, ..best.layout }));
    best = related(sample, best);
    if best.layout.channels == 1 && best.layout.width <= size_of::<u16>() {
        best = hidden_channels(sample, best);
    }
    if best.layout.row > 0 {
        // Along a row alone, noisy low bytes may have seemed to belong to either neighbour.
        best = improve(sample, best, byte_orders(best.layout));
        let layers = row::layers(some(ROW_PLACES), &best.layout).into_iter();
        best = improve(sample, best, layers.map(|layer| Layout { layer, ..best.layout }));
    }
    if let layer @ 1.. = best.layout.layer {
        // A row up or down, the layer before looks much the same.
        best = cheapest(sample, [layer, layer - 1, layer + 1].map(|layer| Layout { layer, ..best.layout }));
    }
    Some(price(Sample::new(kernel, bytes, &everywhere), best.layout))
}

/// Places in `len` bytes, of which any first few are spread evenly, and which never fall in step with rows.
fn places(len: usize) -> Vec<usize> {
    const GOLDEN_RATIO: u32 = 0x9E37_79B9;
    let place = |k: u32| {
        ((u64::from(k.wrapping_mul(GOLDEN_RATIO)) * (len - period::SPAN) as u64) >> u32::BITS) as usize
    };
    (1..).map(place).take(PLACES.min(len / BYTES_A_PLACE)).collect()
}

/// The first few `places` that are not far calmer than the liveliest. A background says nothing of the layout.
fn lively(places: &[usize], changes: impl Fn(usize) -> u8) -> Vec<usize> {
    let changes: Vec<u8> = places.iter().map(|&place| changes(place)).collect();
    let least = changes.iter().max().map_or(0, |most| most / CALMER);
    let lively = places.iter().zip(changes).filter(|&(_, changes)| changes > least);
    lively.map(|(&place, _)| place).take(ROW_PLACES).collect()
}

/// How many bytes differ from their counterpart in a later point.
fn changes(piece: &[u8; period::SPAN]) -> u8 {
    /// A multiple of the common sizes of a point.
    const DISTANCE: usize = 24;
    piece.iter().zip(&piece[DISTANCE..]).map(|(a, b)| u8::from(a != b)).sum()
}

fn price(sample: Sample, layout: Layout) -> Finding {
    Finding { layout, bits_per_byte: sample.cost(&layout) }
}

/// The cheapest of `layouts`, of which the earlier wins a tie. If there are none, it is too dear to matter.
fn cheapest(sample: Sample, layouts: impl IntoIterator<Item = Layout>) -> Finding {
    let priced = layouts.into_iter().map(|layout| price(sample, layout));
    priced.min_by(|a, b| a.bits_per_byte.total_cmp(&b.bits_per_byte)).unwrap_or(NOTHING)
}

/// For each width that divides `point_size`, the byte order and the head that suit it best.
fn readings(sample: Sample, point_size: usize) -> impl DoubleEndedIterator<Item = Layout> {
    WIDTHS.into_iter().filter(move |&width| point_size.is_multiple_of(width)).map(move |width| {
        let plain = Layout { width, channels: point_size / width, ..Layout::ANY };

        cheapest(sample, byte_orders(plain)).layout
    })
}

/// `layout` in each byte order, from each byte of an element.
fn byte_orders(layout: Layout) -> impl Iterator<Item = Layout> {
    let orders = [false, true].into_iter().take(layout.width);
    orders
        .flat_map(move |big_endian| (0..layout.width).map(move |head| Layout { big_endian, head, ..layout }))
}

/// The best of `readings`, as they are or as ranks. The bytes of any element also pass for channels, at
/// nearly the same price, so a narrower reading must be clearly better.
fn elements(sample: Sample, readings: impl DoubleEndedIterator<Item = Layout>) -> Finding {
    let mut best = NOTHING;
    for layout in readings.rev() {
        let found = with_ranks(sample, fewest_channels(sample, layout));
        if found.bits_per_byte < SPLIT_MUST_REACH * best.bits_per_byte {
            best = found;
        }
    }
    best
}

/// Any multiple of the true period is a period too.
fn fewest_channels(sample: Sample, layout: Layout) -> Finding {
    let divisors = (2..=layout.channels).filter(|&channels| layout.channels.is_multiple_of(channels));
    let single = price(sample, Layout { channels: 1, ..layout });
    improve(sample, single, divisors.map(|channels| Layout { channels, ..layout }))
}

fn with_ranks(sample: Sample, plain: Finding) -> Finding {
    if !Layout::may_rank(plain.layout.width) || !sample.has_few_values(&plain.layout) {
        return plain;
    }
    // Low bytes that are always zero pass for the next element's high ones, which hides a float's sign.
    let orders = || byte_orders(Layout { ranked: true, ..plain.layout });
    let aligned = cheapest(sample, orders().filter(|layout| layout.head == 0));
    let ranked = improve(sample, aligned, orders().filter(|layout| layout.head > 0));
    if ranked.bits_per_byte < RANKS_MUST_REACH * plain.bits_per_byte { ranked } else { plain }
}

/// The cheapest of `layouts`, which have one more feature, if it is clearly cheaper than `best`.
fn improve(sample: Sample, best: Finding, layouts: impl Iterator<Item = Layout>) -> Finding {
    let rival = cheapest(sample, layouts);
    if rival.bits_per_byte < MUST_REACH * best.bits_per_byte { rival } else { best }
}

/// Tries each channel as the reference of those that gain by it.
fn related(sample: Sample, found: Finding) -> Finding {
    let (Layout { width, head, .. }, channels) = (found.layout, 0..found.layout.channels);
    if !(2..=MAX_RELATED).contains(&channels.len()) {
        return found;
    }
    // Only their relation shows which channel is a point's first.
    let all_related = Layout { reference: 0, dependents: (1 << channels.len()) - 2, ..found.layout };
    let turns = channels.clone().map(|first| Layout { head: head % width + first * width, ..all_related });
    let apart = Layout { dependents: 0, ..cheapest(sample, turns).layout };
    let alone: Vec<f32> = channels.clone().map(|channel| sample.channel_cost(&apart, channel)).collect();
    let mut best = found;
    for reference in channels.clone() {
        let (mut layout, mut sum) = (Layout { reference, ..apart }, alone[reference]);
        for channel in channels.clone().filter(|&channel| channel != reference) {
            let dependent = Layout { dependents: layout.dependents | 1 << channel, ..layout };
            let cost = sample.channel_cost(&dependent, channel);
            if cost < alone[channel] {
                layout = dependent;
            }
            sum += cost.min(alone[channel]);
        }
        let bits_per_byte = sum / apart.channels as f32;
        if bits_per_byte < best.bits_per_byte {
            best = Finding { layout, bits_per_byte };
        }
    }
    best
}

/// Stereo sound and pale pictures pass for one channel, since theirs are so much alike.
fn hidden_channels(sample: Sample, found: Finding) -> Finding {
    let mut best = found;
    for channels in [2, 3].into_iter().filter(|&channels| found.layout.row.is_multiple_of(channels)) {
        let layout = Layout { channels, row: found.layout.row / channels, ..found.layout };
        let wider = Sample {
            places: &sample.places[..sample.places.len() / 2],
            point_size: layout.point_size(),
            ..sample
        };
        let apart = related(wider, price(wider, layout));
        if apart.bits_per_byte < SPLIT_MUST_REACH * wider.cost(&best.layout) {
            best = price(sample, apart.layout);
        }
    }
    best
}
