//! Sections, in arrays of exactly their size so that the sanitizer sees any overrun.

#![no_main]

use huff::internals::{Cursor, MAX_SECTION, ModelId, decode_section};
use huff_fuzz::{agreed, plain};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let size = Cursor::new(input).varint().map_or(1, |start| (start / 4).min(MAX_SECTION as u64) + 1);
    let found = agreed(|kernel, fill| {
        let (mut input, mut out) = (Cursor::new(input), vec![fill; size as usize]);
        decode_section(kernel, &mut input, &mut out).map(|_| (out, input.rest().len()))
    });
    // What follows a section is none of its business, but gives the kernels room to read ahead.
    let section = &input[..input.len() - found.as_ref().map_or(0, |&(_, rest)| rest)];
    let expected = plain::Decoder::default().body(ModelId::Bytes as u64, size, section);
    assert_eq!(found.ok().map(|(out, _)| out), expected.ok());
});
