//! Bodies of `sqlite` blocks against the second decoder, and any bytes through the model and back.

#![no_main]

use huff::internals::{Choice, ModelId};
use huff_fuzz::{check_body, check_round_trip, split_size};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((size, rest)) = split_size(input) else { return };
    check_body(ModelId::Sqlite, rest, size);
    check_round_trip(Choice::Sqlite, rest);
});
