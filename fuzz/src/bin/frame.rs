//! Whole files, with their checksums put right, through every reader of frames.

#![no_main]

use std::io::{Cursor, Read};

use huff::internals::walk_container;
use huff_fuzz::plain;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut file = input.to_vec();
    // Runs can stand for gigabytes, which the second decoder would take minutes over.
    if matches!(huff::decompress_with_limit(&file, 1 << 20), Err(huff::Error::TooLarge { .. })) {
        return;
    }
    let expected = plain::decode_resealed(&mut file);
    let found = huff::decompress(&file);
    assert_eq!(found.as_ref().ok(), expected.as_ref().ok(), "{found:?} against {expected:?}");

    let mut streamed = Vec::new();
    let streamed = huff::decompress_stream(&file[..], &mut streamed, 1).map(|_| streamed);
    assert_eq!(streamed.as_ref().ok(), found.as_ref().ok());

    // A reader decodes no index, so it may take a file that the others refuse.
    let mut read = Vec::new();
    let reader = huff::Reader::new(Cursor::new(&file));
    let is_read = reader.is_ok_and(|reader| reader.take(64 << 20).read_to_end(&mut read).is_ok());
    assert!(found.ok().is_none_or(|found| is_read && found.starts_with(&read)));
    assert!(
        walk_container(&file[..], &huff::DecodeOptions::new(), |_, _| Ok(())).is_ok() || expected.is_err()
    );
});
