//! Bodies of both `matches` models, coded or as their bare strings.

#![no_main]

use huff::internals::copy::{Batch, Copier, SLACK};
use huff::internals::{Buffer, ModelId};
use huff_fuzz::{assemble, check_body, pieces, split_size};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((size, rest)) = split_size(input) else { return };
    let pieces = pieces(rest);
    check_body(ModelId::Matches, &full_form(&pieces), size);
    check_body(ModelId::FirstMatches, &assemble(&pieces), size);
    assert_eq!(copy_tightly(rest, size, 0x00), copy_tightly(rest, size, 0xFF));
});

/// The first piece as it is, three whole strings, sized ones, and the last piece as the bits.
fn full_form(pieces: &[&[u8]]) -> Vec<u8> {
    let [first, strings @ .., bits] = pieces else { return pieces.concat() };
    let mut body = Buffer::default();
    body.extend_from_slice(first);
    for (k, string) in strings.iter().enumerate() {
        body.push_varint((string.len() as u64) << u32::from(k < 3));
        if let Some(last) = string.len().checked_sub(1) {
            body.push_varint(4 * last as u64);
            body.extend_from_slice(string);
        }
    }
    [&body, *bits].concat()
}

/// The copy loops alone, on sequences of three bytes each, with no more margin than they ask for.
fn copy_tightly(input: &[u8], size: usize, fill: u8) -> Option<Vec<u8>> {
    let literals = [input, &[fill; SLACK]].concat();
    let (mut literals, mut out) = (&literals[..], vec![fill; size + SLACK]);
    let mut copier = Copier::new(&mut out);
    for (number, sequences) in input.as_chunks::<3>().0.chunks(8).enumerate() {
        let mut batch = Batch::of(sequences.len());
        for (k, sequence) in sequences.iter().enumerate() {
            [batch.runs[k], batch.lengths[k], batch.distances[k]] = sequence.map(u32::from);
        }
        match number % 3 {
            0 => copier.append_plain(&batch, &mut literals),
            1 => copier.append_differences(&batch, &mut literals),
            _ => copier.append_by_context(&batch, |before, _| !before),
        }
        .ok()?;
    }
    let written = size - copier.rest().1.len();
    out.truncate(written);
    Some(out)
}
