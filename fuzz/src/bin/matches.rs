//! Bodies of both `matches` models, coded or as their bare strings.

#![no_main]

use huff::internals::copy::{Batch, Copier};
use huff::internals::sequences::{SLACK, Strings, rebuild};
use huff::internals::{Buffer, ModelId};
use huff_fuzz::{assemble, check_body, pieces, split_size};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((size, rest)) = split_size(input) else { return };
    let pieces = pieces(rest);
    check_body(ModelId::Matches, &full_form(&pieces), size);
    check_body(ModelId::FirstMatches, &assemble(&pieces), size);
    assert_eq!(copy_tightly(rest, size, 0x00), copy_tightly(rest, size, 0xFF));
    if let Ok(strings) = pieces[1..].try_into() {
        assert_eq!(rebuild_tightly(strings, size, 0x00), rebuild_tightly(strings, size, 0xFF));
    }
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

/// Model 7's copy loops alone, on sequences of three bytes each, with no more margin than they ask for.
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

/// Model 4's copy loop alone. The product's buffers have margins, in which the sanitizer would miss an overrun.
fn rebuild_tightly(strings: [&[u8]; 7], size: usize, fill: u8) -> Option<Vec<u8>> {
    let arena = [strings.concat(), vec![fill; size + SLACK]].concat();
    let mut end = 0;
    let [literals, tokens, runs, lengths, classes, lows, middles] = strings.map(|string| {
        end += string.len();
        end - string.len()..end
    });
    let mut out = vec![fill; size + SLACK];
    rebuild(&arena, &Strings { literals, tokens, runs, lengths, classes, lows, middles }, &mut out).ok()?;
    out.truncate(size);
    Some(out)
}
