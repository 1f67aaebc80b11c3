//! Any bytes as a `.gz`, whole and in two parts, against `flate2`'s own reader.

#![no_main]

use std::io::Read;

use flate2::bufread::MultiGzDecoder;
use huff::gzip::Decoder;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&cut, file)) = input.split_first() else { return };
    let decode = |cut: usize| {
        let ((head, tail), mut restored) = (file.split_at(cut), Vec::new());
        let mut decoder = Decoder::new(head.chain(tail));
        decoder.read_to_end(&mut restored).map_err(|error| error.to_string())?;
        Ok::<_, String>((decoder.ignored_from(), restored))
    };
    let found = decode(0);
    assert_eq!(decode(file.len() * usize::from(cut) / 255), found);

    // `flate2` takes nothing after the last member, but has given all the members by then.
    let mut expected = Vec::new();
    let is_whole = MultiGzDecoder::new(file).read_to_end(&mut expected).is_ok();
    match found {
        Ok((ignored, restored)) => assert!(restored == expected && (ignored.is_none() || !is_whole)),
        Err(error) => assert!(!is_whole, "{error}"),
    }
});
