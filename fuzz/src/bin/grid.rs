//! Bodies of `grid` blocks.

#![no_main]

use huff::internals::ModelId;
use huff_fuzz::{check_body, split_size};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some((size, body)) = split_size(input) {
        check_body(ModelId::Grid, body, size);
    }
});
