//! Any bytes as zstd, xz or bzip2, whole and in two parts.

#![no_main]

use std::io::Read;

use huff::DecodeOptions;
use huff::any::Decoder;

const STARTS: [&[u8]; 3] = [b"\x28\xB5\x2F\xFD", b"\xFD7zXZ\0", b"BZh11AY&SY"];
/// A few bytes can stand for gigabytes.
const MOST: u64 = 8 << 20;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[format, cut], rest)) = input.split_first_chunk() else { return };
    let file = [STARTS[usize::from(format) % STARTS.len()], rest].concat();
    let decode = |cut: usize| {
        let ((head, tail), mut restored) = (file.split_at(cut), Vec::new());
        let decoder =
            Decoder::with_options(head.chain(tail), &DecodeOptions::new().window_limit(MOST)).unwrap();
        decoder
            .take(MOST)
            .read_to_end(&mut restored)
            .ok()
            .filter(|&len| len < MOST as usize)
            .map(|_| restored)
    };
    assert!(decode(0) == decode(file.len() * usize::from(cut) / 255));
});
