//! Strings of sections, in arrays of exactly their size so that the sanitizer sees any overrun.

#![no_main]

use huff::internals::{Cursor, ModelId, decode_string};
use huff_fuzz::{agreed, plain, split_size};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((size, rest)) = split_size(input) else { return };
    let found = agreed(|kernel, fill| {
        let (mut input, mut out) = (Cursor::new(rest), vec![fill; size]);
        decode_string(kernel, &mut input, &mut out).map(|_| (out, input.rest().len()))
    });
    // What follows a string is none of its business, but gives the kernels room to read ahead.
    let string = &rest[..rest.len() - found.as_ref().map_or(0, |&(_, rest)| rest)];
    let expected = plain::Decoder::default().body(ModelId::Bytes as u64, size as u64, string);
    assert_eq!(found.ok().map(|(out, _)| out), expected.ok());
});
