//! Any bytes as a DEFLATE stream, at every level and in pieces of any size.

#![no_main]

use std::io::Read;

use flate2::bufread::DeflateDecoder;
use huff::internals::Buffer;
use huff::internals::gzip::deflate::{Deflater, Piece};
use huff_fuzz::{agreed, stretch};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[level, pieces, copies], pattern)) = input.split_first_chunk() else { return };
    let original = stretch(pattern, copies);
    let size = 1 + original.len() / (1 + usize::from(pieces % 4));

    // The deflater is used again, so what a run leaves in it must not change the next.
    let mut deflater = Deflater::default();
    let deflated = agreed(|kernel, fill| {
        let mut out = Buffer::default();
        out.spare(original.len() + 4096).fill(fill);
        for start in (0..=original.len()).step_by(size) {
            let (history, rest) = original.split_at(start);
            let piece = Piece { history, bytes: &rest[..size.min(rest.len())], last: rest.len() < size };
            deflater.deflate(piece, u32::from(level % 9) + 1, kernel, &mut out);
        }
        out.to_vec()
    });

    let (mut inflater, mut restored) = (DeflateDecoder::new(&deflated[..]), Vec::new());
    inflater.read_to_end(&mut restored).unwrap();
    assert!(restored == original && inflater.into_inner().is_empty());
});
