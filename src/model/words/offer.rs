//! Whether a stretch is prose, and what `words` would make of it.

use super::encode::encode;
use crate::buffer::Buffer;
use crate::code::log2;
use crate::model::sample::{self, LEAST_SAMPLED};
use crate::model::tokens::tokens;
use crate::model::{Coded, Coders, Estimate, Model, ModelId, Offer};

/// A larger vocabulary is no language's, and would take much memory.
const MOST_ENTRIES: usize = 1 << 18;
/// Prose has a single space in at most this many bytes.
const BYTES_PER_SPACE: usize = 40;
/// The sample is this many pieces of this size. A smaller one would be nearly all vocabulary.
const PIECES: usize = 4;
const PIECE: usize = LEAST_SAMPLED / PIECES;
/// Each doubling of the text spreads the vocabulary wider, which saves about this share.
const SAVING_PER_DOUBLING: f32 = 0.04;
const DOUBT: f32 = 0.1;
const CYCLES_PER_BYTE: f32 = 30.0;

#[derive(Default)]
pub struct Encoder;

impl Model for Encoder {
    type Layout = ();

    const SPANS_FILES: bool = true;

    fn offer(&mut self, coders: &mut Coders, stretch: &[u8]) -> Option<Offer<()>> {
        if !looks_like_prose(stretch) {
            return None;
        }
        if stretch.len() <= 2 * LEAST_SAMPLED {
            return Some(Offer { layout: (), estimate: Estimate::unsampled(stretch.len(), CYCLES_PER_BYTE) });
        }
        let sample = sample::pieces(stretch, PIECES, PIECE).collect::<Vec<_>>().concat();
        let mut body = Buffer::default();
        encode(&mut coders.writer, &sample, MOST_ENTRIES, &mut body);
        let scale = stretch.len() as f32 / sample.len() as f32;
        let size = body.len() as f32 * scale * (1.0 - SAVING_PER_DOUBLING * log2(scale));
        Some(Offer { layout: (), estimate: Estimate::new(size, stretch.len(), DOUBT, CYCLES_PER_BYTE) })
    }

    fn encode(&mut self, coders: &mut Coders, _: Option<&()>, stretch: &[u8], out: &mut Coded) {
        out.push(stretch.len(), ModelId::Words, |body| {
            encode(&mut coders.writer, stretch, MOST_ENTRIES, body)
        });
    }

    fn force(&mut self, coders: &mut Coders, stretch: &[u8], out: &mut Coded) {
        out.push(stretch.len(), ModelId::Words, |body| encode(&mut coders.writer, stretch, usize::MAX, body));
    }
}

/// Whether samples from all over `stretch` are mostly words with single spaces between them.
fn looks_like_prose(stretch: &[u8]) -> bool {
    let (mut sampled, mut in_words, mut spaces) = (0, 0, 0);
    for piece in sample::pieces(stretch, 16, 512) {
        sampled += piece.len();
        for token in tokens(piece) {
            in_words += if token.is_word { token.bytes.len() } else { 0 };
            spaces += usize::from(token.bytes == b" ");
        }
    }
    2 * in_words > sampled && BYTES_PER_SPACE * spaces > sampled
}
