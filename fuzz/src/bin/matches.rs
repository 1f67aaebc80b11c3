//! Bodies of `matches` blocks, coded or as their bare strings.

#![no_main]

use huff::internals::ModelId;
use huff::internals::sequences::{SLACK, Strings, rebuild};
use huff_fuzz::{assemble, check_body, pieces, split_size};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((size, rest)) = split_size(input) else { return };
    let pieces = pieces(rest);
    check_body(ModelId::Matches, &assemble(&pieces), size);
    if let Ok(strings) = pieces[1..].try_into() {
        assert_eq!(rebuild_tightly(strings, size, 0x00), rebuild_tightly(strings, size, 0xFF));
    }
});

/// The copy loop alone. The product's buffers have margins, in which the sanitizer would miss an overrun.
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
