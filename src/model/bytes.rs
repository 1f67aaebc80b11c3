//! The two models that are hardly any: the block as one string, and the block as it is.

use super::{Coded, Coders, Estimate, Model, ModelId, Offer, Outline, sample};
use crate::bits::Cursor;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernel::Kernel;
use crate::section;

/// The size of `bytes` and `planes` blocks. With its coded form it stays in a core's L2 cache.
pub const CACHED_BLOCK: usize = 512 << 10;
/// What takes more bits for each byte than this is mostly noise.
pub const NOISY_BITS: f32 = 4.5;
/// The sample of a block is this many pieces of this size, each counted by itself as a section would be.
const PIECES: usize = 8;
const PIECE: usize = 1 << 10;
/// So few bytes already look more orderly than their source, which leaves little room below the estimate.
const DOUBT: f32 = 0.03;
const CYCLES_PER_BYTE: f32 = 1.0;

#[derive(Default)]
pub struct Encoder;

impl Model for Encoder {
    /// Whether the bytes are mostly noise.
    type Layout = bool;

    fn offer(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Offer<bool>> {
        let size = stretch.chunks(CACHED_BLOCK).map(|block| sampled_size(coders.writer.kernel, block)).sum();
        let is_noisy = 8.0 * size > NOISY_BITS * stretch.len() as f32;
        Some(Offer { layout: is_noisy, estimate: Estimate::new(size, stretch.len(), DOUBT, CYCLES_PER_BYTE) })
    }

    fn encode(&mut self, coders: &mut Coders, is_noisy: Option<&bool>, stretch: &[u8], out: &mut Coded) {
        let writer = &mut coders.plain_writer(stretch.len(), is_noisy == Some(&true));
        for block in stretch.chunks(CACHED_BLOCK) {
            out.push(block.len(), ModelId::Bytes, |body| writer.bare(block, body));
        }
    }

    fn force(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded) {
        self.encode(coders, None, stretch, out);
    }
}

/// About how many bytes `block` takes as one string.
pub fn sampled_size(kernel: Kernel, block: &[u8]) -> f32 {
    let (mut bits, mut sampled) = (0.0, 0);
    for piece in sample::pieces(block, PIECES, PIECE) {
        let counts = kernel.count(piece);
        bits += counts.estimated_bits();
        // A sparse section takes far less than a bit for a byte that is most of it.
        let commonest = counts.0.into_iter().fold(0, u32::max);
        if 2 * commonest > counts.total() {
            bits -= commonest as f32;
        }
        sampled += piece.len();
    }
    bits / 8.0 * block.len() as f32 / sampled as f32
}

pub fn decode(
    kernel: Kernel,
    mut body: Cursor,
    len: usize,
    _: &mut Buffer,
    out: &mut Buffer,
) -> Result<(), Damage> {
    section::decode_string(kernel, &mut body, out.reuse(len))?;
    body.finish()
}

pub fn outline(mut body: Cursor<'_>, len: usize) -> Result<Outline<'_>, Damage> {
    let strings = vec![("bytes".into(), section::parse_string(&mut body, len)?)];
    Ok(Outline { settings: String::new(), strings })
}

pub fn decode_stored(
    _: Kernel,
    mut body: Cursor,
    len: usize,
    _: &mut Buffer,
    out: &mut Buffer,
) -> Result<(), Damage> {
    out.reuse(len).copy_from_slice(body.take(len)?);
    body.finish()
}
