//! Where samples are taken. Models that sample the same places err alike, which keeps their offers comparable.

use std::ops::Range;

/// Up to this size a sample would be much of a stretch, and coding all of it tells more.
pub const LEAST_SAMPLED: usize = 128 << 10;

/// Up to `count` pieces of up to `len` bytes, from all over `stretch`.
pub fn pieces(stretch: &[u8], count: usize, len: usize) -> impl Iterator<Item = &[u8]> {
    stretch.chunks(stretch.len().div_ceil(count).max(len)).map(move |part| &part[..part.len().min(len)])
}

/// A sample that is coded as if it were a block has this many pieces of about this size.
const PIECES: usize = 8;
const PIECE: usize = 3 << 10;
const GOLDEN_RATIO: f32 = 1.618_034;

/// The places of the sample of a `stretch` that is longer than [`LEAST_SAMPLED`]: one in each of its equal
/// parts. In text they are whole lines.
pub fn places(stretch: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let part = stretch.len() / PIECES;
    let next_line =
        |at: usize| memchr::memchr(b'\n', &stretch[at..at + PIECE / 2]).map_or(at, |gap| at + gap + 1);
    (0..PIECES).map(move |number| {
        // Steps of the golden ratio never fall in with a period of the data, such as a scan's slices.
        let phase = (0.5 + number as f32 * GOLDEN_RATIO).fract();
        let start = next_line(number * part + (phase * (part - 2 * PIECE) as f32) as usize);
        start..next_line(start + PIECE)
    })
}

/// Makes `sample` the bytes at the [`places`] of `stretch`.
pub fn gather(stretch: &[u8], sample: &mut Vec<u8>) {
    sample.clear();
    places(stretch).for_each(|place| sample.extend(&stretch[place]));
}
