//! Writing a string, in parts if that pays.

use super::cluster;
use crate::buffer::Buffer;
use crate::model::strings::{StringWriter, keep_shorter};

/// A shorter string cannot pay for a map.
const WORTH_TRYING: usize = 1024;

/// When to split a string.
#[derive(Clone, Copy)]
pub struct Terms {
    pub most_parts: usize,
    /// How many bytes it must save, since a split string is slower to read.
    pub least_saving: usize,
}

pub fn write_whole(writer: &mut StringWriter, symbols: &[u8], body: &mut Buffer) {
    body.push_varint(2 * symbols.len() as u64);
    writer.bare(symbols, body);
}

/// Appends `symbols`, split by their `contexts` if that meets the `terms`.
pub fn write(
    writer: &mut StringWriter,
    symbols: &[u8],
    contexts: &[u8],
    terms: Terms,
    scratch: &mut Buffer,
    body: &mut Buffer,
) {
    let start = body.len();
    write_whole(writer, symbols, body);
    if symbols.len() < WORTH_TRYING {
        return;
    }
    let most = terms.most_parts.min(2 + (symbols.len() / 64).isqrt() / 2);
    let cluster::Grouping { map, groups, saving } = writer.kernel.run(
        #[inline(always)]
        || cluster::group(symbols, contexts, most),
    );
    if groups < 2 || saving < 8.0 * terms.least_saving as f32 {
        return;
    }

    let mut ends = [0; 256];
    let counts = writer.kernel.count(contexts);
    map.iter().zip(counts.0).for_each(|(&part, count)| ends[usize::from(part) + 1] += count as usize);
    (1..groups).for_each(|part| ends[part] += ends[part - 1]);
    let sorted = scratch.reuse(symbols.len());
    for (&symbol, &context) in symbols.iter().zip(contexts) {
        let end = &mut ends[usize::from(map[usize::from(context)])];
        sorted[*end] = symbol;
        *end += 1;
    }
    let middle = body.len();
    body.push_varint(2 * groups as u64 - 1);
    writer.bare(&map, body);
    ends[..groups].iter().fold(0, |start, &end| {
        writer.sized(&[&sorted[start..end]], body);
        end
    });

    // Sections follow changes by themselves, so some of the estimated gain may have been had already.
    keep_shorter(body, start, middle, terms.least_saving);
}
