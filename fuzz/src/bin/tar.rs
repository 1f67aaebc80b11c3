//! Tar streams, whole and in pieces. They are only listed: nothing is unpacked.

#![no_main]

use std::io::Write;

use huff::internals::Lister;

const CHECKSUM: std::ops::Range<usize> = 148..156;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut stream = input.to_vec();
    for block in stream.chunks_exact_mut(512) {
        // Any other block keeps its bytes: it may be contents, the end, or a header that is to fail.
        if block[CHECKSUM.start] == b'0' {
            block[CHECKSUM].fill(b' ');
            let sum: u32 = block.iter().map(|&byte| u32::from(byte)).sum();
            block[CHECKSUM].copy_from_slice(format!("{sum:07o}\0").as_bytes());
        }
    }
    let list = |piece_size| {
        let mut entries = Vec::new();
        let mut lister = Lister::new(|entry| {
            entries.push(entry);
            Ok(())
        });
        let written = stream.chunks(piece_size).try_for_each(|piece| lister.write_all(piece));
        let outcome = written.and_then(|()| lister.finish()).map_err(|error| error.to_string());
        (outcome, entries)
    };
    assert_eq!(list(usize::MAX), list(1 + input.first().map_or(0, |&byte| 3 * usize::from(byte))));
});
