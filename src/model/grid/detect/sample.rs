//! What a layout would cost, judged by a few short pieces.

use std::ops::Range;

use crate::kernel::Kernel;
use crate::kernel::grid::predict::Strides;
use crate::model::grid::layout::Layout;

/// How many points of a piece are priced, and how many before them its predictors need.
const PRICED: usize = 32;
const ORDERS: usize = 3;
const PIECE: usize = ORDERS + PRICED;
/// The entropy of a residual is about its length, this many bits more unless it is zero, and a share of its scale.
const BITS_BEYOND_LENGTH: f32 = 1.8;
const BITS_OF_SCALE: f32 = 0.25;
/// A block has few enough values for a dictionary if one in so many recurs from one piece to another.
const RECURS_ONE_IN: usize = 128;
/// However far apart two values are, their ranks differ by about this many bits at most.
const MOST_RANK_BITS: u32 = 12;
/// Among a piece of random values, two are so close by chance that each seems to take this many bits as a rank.
const BITS_OF_SCATTERED: f32 = 10.5;

/// Values are kept at the top of 64 bits, where their differences wrap as they do at their own width.
type Piece = [u64; PIECE];

/// The pieces of `bytes` that start near `places`.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub kernel: Kernel,
    pub bytes: &'a [u8],
    pub places: &'a [usize],
    /// Smaller points than this get several pieces at each place, so that all layouts are priced on the same bytes.
    pub point_size: usize,
}

impl<'a> Sample<'a> {
    pub fn new(kernel: Kernel, bytes: &'a [u8], places: &'a [usize]) -> Self {
        Self { kernel, bytes, places, point_size: 1 }
    }

    /// An element, at the top of 64 bits.
    #[inline(always)]
    pub fn value(&self, layout: &Layout, point: usize, channel: usize) -> u64 {
        let (at, unused) =
            (layout.head + (point * layout.channels + channel) * layout.width, unused_bits(layout));
        // The stretch's last few elements only read as zeros here.
        let word = self.bytes[at..].first_chunk().copied().unwrap_or_default();
        if layout.big_endian {
            u64::from_be_bytes(word) >> unused << unused
        } else {
            u64::from_le_bytes(word) << unused
        }
    }

    fn piece(&self, layout: &Layout, start: usize, channel: usize) -> Piece {
        let mut piece: Piece = std::array::from_fn(|k| self.value(layout, start + k, channel));
        if layout.is_dependent(channel) {
            piece = minus(piece, self.piece(layout, start, layout.reference));
        }
        piece
    }

    /// The first point of each piece.
    fn starts(&self, layout: &Layout) -> impl Iterator<Item = usize> {
        let (size, last) = (layout.point_size(), layout.points(self.bytes.len()).checked_sub(PIECE));
        let pieces = 0..self.point_size.div_ceil(size);
        let starts =
            self.places.iter().flat_map(move |place| pieces.clone().map(move |k| place / size + k * PIECE));
        starts.filter_map(move |start| Some(start.min(last?)))
    }

    /// What all channels take, in bits for each byte.
    pub fn cost(&self, layout: &Layout) -> f32 {
        (0..layout.channels).map(|channel| self.channel_cost(layout, channel)).sum::<f32>()
            / layout.channels as f32
    }

    /// What one channel takes, in bits for each of its bytes.
    pub fn channel_cost(&self, layout: &Layout, channel: usize) -> f32 {
        let (mut bits, mut priced) = (0.0, 0);
        for start in self.starts(layout) {
            let plain = || self.piece_cost(layout, start, channel, unused_bits(layout)..u64::BITS);
            let ranked = || {
                let unrelated = self.piece(&Layout { dependents: 0, ..*layout }, start, channel);
                let step_bits = least_step(unrelated).checked_ilog2()?;
                let cost = self.piece_cost(layout, start, channel, step_bits..step_bits + MOST_RANK_BITS);
                (cost < BITS_OF_SCATTERED * PRICED as f32).then_some(cost)
            };
            bits += layout.ranked.then(ranked).flatten().unwrap_or_else(plain);
            priced += PRICED * layout.width;
        }
        if priced == 0 { 8.0 } else { bits / priced as f32 }
    }

    /// The bits of one piece under its best predictor, if only the `priced` bits of a residual count.
    fn piece_cost(&self, layout: &Layout, start: usize, channel: usize, priced: Range<u32>) -> f32 {
        let price = |piece: Piece| {
            self.kernel.run(
                #[inline(always)]
                || least_bits(piece, &priced),
            )
        };
        let back = |distance: usize| self.piece(layout, start - distance, channel);
        let (here, Strides { row, layer }) = (back(0), layout.strides());
        let mut least = price(here).min((8 * layout.width * PRICED) as f32);
        if (1..=start).contains(&row) {
            let down = minus(here, back(row));
            least = least.min(price(down));
            if layer > 0 && layer + row <= start {
                least = least.min(price(minus(down, minus(back(layer), back(layer + row)))));
            }
        }
        least
    }

    /// Whether the block seems to have few enough values for a dictionary, and gaps between them.
    pub fn has_few_values(&self, layout: &Layout) -> bool {
        let mut sightings = Vec::new();
        for (number, start) in self.starts(layout).enumerate() {
            let values = (0..layout.channels).flat_map(|channel| self.piece(layout, start, channel));
            sightings.extend(values.map(|value| (value, number)));
        }
        sightings.sort_unstable();
        sightings.dedup();
        let recurring = sightings.chunk_by(|a, b| a.0 == b.0).filter(|pieces| pieces.len() > 1).count();
        // Without gaps, a value's successor turns up at least as often as the value does again.
        let adjacent = sightings.windows(2).filter(|pair| pair[1].0 - pair[0].0 == 1 << unused_bits(layout));
        recurring > sightings.len() / RECURS_ONE_IN && 2 * adjacent.count() < recurring
    }
}

fn minus(a: Piece, b: Piece) -> Piece {
    std::array::from_fn(|k| a[k].wrapping_sub(b[k]))
}

fn unused_bits(layout: &Layout) -> u32 {
    64 - 8 * layout.width as u32
}

/// The least difference between two unequal values, or 0. It is about the step from one rank to the next.
fn least_step(mut piece: Piece) -> u64 {
    piece.sort_unstable();
    piece.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > 0).min().unwrap_or(0)
}

/// What `piece` takes under the best order of differences, if only the `priced` bits of a residual count.
#[inline(always)]
fn least_bits(mut piece: Piece, priced: &Range<u32>) -> f32 {
    let mut least = bits(&piece, priced);
    for _ in 0..ORDERS {
        let before = piece;
        (1..PIECE).for_each(|k| piece[k] = before[k].wrapping_sub(before[k - 1]));
        least = least.min(bits(&piece, priced));
    }
    least
}

#[inline(always)]
fn bits(residuals: &Piece, priced: &Range<u32>) -> f32 {
    let (mut lengths, mut nonzero) = (0, 0);
    for residual in &residuals[ORDERS..] {
        let size = residual.cast_signed().unsigned_abs() >> priced.start;
        lengths += (u64::BITS - size.leading_zeros()).min(priced.end - priced.start);
        nonzero += u32::from(size > 0);
    }
    let scale = if nonzero > 0 { BITS_OF_SCALE * PRICED as f32 } else { 0.0 };
    // A size lacks the sign.
    lengths as f32 + (1.0 + BITS_BEYOND_LENGTH) * nonzero as f32 + scale
}
