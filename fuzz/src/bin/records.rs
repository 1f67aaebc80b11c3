//! Bodies of `records` blocks of both versions, coded or with a bare plan and bare pools.

#![no_main]

use huff::internals::ModelId;
use huff_fuzz::{assemble, check_body, pieces, split_size};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((size, rest)) = split_size(input) else { return };
    let (released, current) = match pieces(rest)[..] {
        [plan, classes, text, after] => {
            // `after` is the extra bits and the long strings. Without the latter, a 0 is an empty directory.
            let body = [&shared([plan, classes, text]), after].concat();
            (body.clone(), [&body[..], &[0]].concat())
        }
        [plan, classes, text, extra_bits, directory, strings] => {
            let start = [&shared([plan, classes, text]), extra_bits].concat();
            ([&start, strings].concat(), [&start, directory, strings].concat())
        }
        // A body as the encoder writes it, whose checksum is made right again.
        _ => (rest.to_vec(), rest.get(4..).unwrap_or_default().to_vec()),
    };
    check_body(ModelId::FirstRecords, &released, size);
    let body = [&crc32fast::hash(&current).to_le_bytes(), &current[..]].concat();
    check_body(ModelId::Records, &body, size);
    huff::internals::check_partial_reading(&body, size);
});

/// The plan and the pools, each as a stored section.
fn shared(strings: [&[u8]; 3]) -> Vec<u8> {
    let mut body = Vec::new();
    for string in strings {
        // A sized string, with the storage of sections after its length.
        let sized = assemble(&[&[], string]);
        let length = sized.iter().position(|&byte| byte < 0x80).map_or(0, |last| last + 1);
        body.extend([&sized[..length], &[2][..string.len().min(1)], &sized[length..]].concat());
    }
    body
}
