//! Quick looks at a stretch of input, which spare coding it with a model that cannot win.

use crate::kernel::Kernel;
use crate::kernel::matches::window::{hash, word};

/// About what share of `stretch` repeats `KEY` bytes, 8 or more, from earlier in it.
///
/// Only the places of one byte are looked at, so each copy of a repeat is met at the same places.
/// The byte is the one whose share of a sample is nearest to one in 512.
pub fn repeated_share<const KEY: usize>(kernel: Kernel, stretch: &[u8]) -> f32 {
    let sample: Vec<u8> = pieces(stretch, 64, 256).flatten().copied().collect();
    let (counts, wanted) = (kernel.count(&sample), (sample.len() / 512).max(8) as u32);
    let present = (0..=255).filter(|&byte| counts.weight(byte) > 0);
    let landmark = present.min_by_key(|&byte| counts.0[usize::from(byte)].abs_diff(wanted)).unwrap_or(0);

    let log = (stretch.len() / 256).max(1024).ilog2();
    let (mut seen, mut places, mut repeats, mut at) = (vec![0_u16; 1 << log], 0, 0, 0);
    while let Some(gap) = stretch.get(at..).and_then(|rest| memchr::memchr(landmark, rest)) {
        at += gap;
        let mixed = (0..KEY)
            .step_by(8)
            .fold(0, |mixed: u64, k| hash(mixed.rotate_left(29) ^ word(stretch, at + k), 8));
        let check = (mixed >> 24) as u16 | 1;
        repeats += u32::from(std::mem::replace(&mut seen[(mixed >> (64 - log)) as usize], check) == check);
        // The step keeps the work small where the byte is common after all.
        (places, at) = (places + 1, at + 32);
    }
    repeats as f32 / places.max(1) as f32
}

/// Whether the entropy of `block` leaves the `bytes` model a chance to take less than `size` bytes.
pub fn bytes_may_beat(kernel: Kernel, block: &[u8], size: usize) -> bool {
    let mut bits = 0.0;
    block.chunks(32 << 10).all(|piece| {
        let counts = kernel.count(piece);
        bits += if counts.distinct() > 1 { counts.estimated_bits() } else { 0.0 };
        bits < 8.0 * size as f32
    })
}

/// About the least that the `bytes` model can make of `block`, judged by a sample.
pub fn least_size(kernel: Kernel, block: &[u8]) -> f32 {
    let (mut bits, mut sampled) = (0.0, 0);
    for piece in pieces(block, 8, 1024) {
        let counts = kernel.count(piece);
        // A byte that is most of a piece may take far less than a bit.
        let commonest = counts.0.into_iter().fold(0, u32::max);
        bits += counts.estimated_bits() - if 2 * commonest > counts.total() { commonest as f32 } else { 0.0 };
        sampled += piece.len();
    }
    bits / 8.0 * block.len() as f32 / sampled as f32
}

/// Up to `count` pieces of up to `len` bytes, from all over `stretch`.
pub fn pieces(stretch: &[u8], count: usize, len: usize) -> impl Iterator<Item = &[u8]> {
    stretch.chunks(stretch.len().div_ceil(count).max(len)).map(move |part| &part[..part.len().min(len)])
}
