//! Any bytes with copies from earlier blocks, in windows small enough for the fuzzer to fill.

#![no_main]

use huff::Options;
use huff_fuzz::{in_small_blocks, plain, stretch};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[level, window, blocks, copies], pattern)) = input.split_first_chunk() else { return };
    let original = stretch(pattern, copies);
    let options = Options::new().level(u32::from(level % 4) + 1).long(1 << (10 + window % 6));
    let mut file = in_small_blocks(&original, 1 + original.len() / (1 + usize::from(blocks % 16)), &options);

    assert!(huff::decompress(&file).unwrap() == original);
    let mut streamed = Vec::new();
    huff::decompress_stream(&file[..], &mut streamed, 1).unwrap();
    assert!(streamed == original);
    assert!(plain::decode_resealed(&mut file).unwrap() == original);
});
