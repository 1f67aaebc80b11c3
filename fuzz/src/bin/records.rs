//! Bodies of `records` blocks, coded or with a bare plan and bare pools.

#![no_main]

use huff::internals::ModelId;
use huff_fuzz::{assemble, check_body, pieces, split_size};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((size, rest)) = split_size(input) else { return };
    let [plan, classes, text, after] = pieces(rest)[..] else {
        return check_body(ModelId::Records, rest, size);
    };
    let mut body = Vec::new();
    for string in [plan, classes, text] {
        // A sized string, with the home of sections after its length.
        let sized = assemble(&[&[], string]);
        let length = sized.iter().position(|&byte| byte < 0x80).map_or(0, |last| last + 1);
        body.extend([&sized[..length], &[2][..string.len().min(1)], &sized[length..]].concat());
    }
    check_body(ModelId::Records, &[&body, after].concat(), size);
});
