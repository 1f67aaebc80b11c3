//! Bodies of both `words` models, coded or as their bare strings.

#![no_main]

use huff::internals::ModelId;
use huff_fuzz::{assemble, check_body, pieces, split_size};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some((size, rest)) = split_size(input) {
        let body = assemble(&pieces(rest));
        check_body(ModelId::Words, &body, size);
        check_body(ModelId::FirstWords, &body, size);
    }
});
